// Compiles the library as the build does and, for production, both it and the tests as a user's bundler does.
import { readFile } from 'node:fs/promises'
import { transform } from 'esbuild'

const library = new URL('../../src/', import.meta.url).href
const isProduction = process.env.NODE_ENV === 'production'

const forProduction = {
  target: 'es2020',
  supported: { 'top-level-await': true },
  minify: true,
  define: { 'process.env.NODE_ENV': '"production"' },
}

export async function load(url, context, next) {
  const [, loader] = /^file:.*\.(tsx?)(\?.*)?$/.exec(url) ?? []
  const isLibrary = url.startsWith(library)
  if (!loader || !(isLibrary || isProduction)) return next(url, context)
  const { code } = await transform(await readFile(new URL(url), 'utf8'), {
    loader,
    sourcefile: url,
    sourcemap: 'inline',
    format: 'esm',
    jsx: 'automatic',
    target: 'es2022',
    // Tests check that a message names their classes. The library may rely on no name of its own.
    keepNames: !isLibrary,
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: true, verbatimModuleSyntax: true } },
    ...(isProduction && forProduction),
  })
  return { format: 'module', source: code, shortCircuit: true }
}
