// The exact version of everything that a project asks for. To move on, raise a generator's version, and then those that
// its template names.

const common = {
  '@babel/core': '7.29.21',
  '@babel/plugin-proposal-decorators': '7.29.17',
  '@babel/plugin-syntax-decorators': '7.29.17',
  '@babel/preset-env': '7.29.20',
  '@babel/preset-typescript': '7.29.17',
  '@rolldown/plugin-babel': '0.3.2',
  '@sveltejs/vite-plugin-svelte': '7.3.3',
  '@tailwindcss/turbopack': '4.3.5',
  '@tsconfig/svelte': '5.0.9',
  '@types/babel__core': '7.20.5',
  '@types/jest': '30.0.0',
  '@types/node': '26.6.12',
  '@types/react': '19.3.4',
  '@types/react-dom': '19.3.0',
  '@vitejs/plugin-react': '6.3.1',
  '@vitejs/plugin-vue': '6.1.2',
  '@vue/tsconfig': '0.9.1',
  'babel-jest': '30.5.2',
  'babel-plugin-react-compiler': '1.0.0',
  immutable: '5.2.1',
  jest: '30.5.2',
  'jest-environment-jsdom': '30.5.2',
  react: '19.3.1',
  'react-dom': '19.3.1',
  svelte: '5.61.1',
  'svelte-check': '4.8.1',
  tailwindcss: '4.3.5',
  'ts-jest': '29.4.15',
  vite: '8.4.4',
  vue: '3.5.48',
  'vue-tsc': '3.4.4',
}

export const generators = { next: 'create-next-app@16.4.3', vite: 'create-vite@9.4.1' }

/** By the name of the project's folder. A version that a template has pinned itself stays. */
export const versions = {
  next: { ...common, typescript: '5.9.3', '@types/node': '20.19.43' },
  react: { ...common, typescript: '7.0.2' },
  vue: { ...common, typescript: '6.0.3' },
  svelte: { ...common, typescript: '6.0.3' },
  jest: { ...common, typescript: '5.9.3', '@types/node': '20.19.43' },
  'import-map': common,
} satisfies Record<string, Record<string, string>>
