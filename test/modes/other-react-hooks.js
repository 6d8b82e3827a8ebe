// Sends the `import` of React's packages to the folder of the React that TEST_REACT names.
export const folder = new URL(`react-${process.env.TEST_REACT}/`, import.meta.url)

export const isReact = (specifier) => /^(react|react-dom)(\/|$)/.test(specifier)

export const resolve = (specifier, context, next) =>
  next(specifier, isReact(specifier) ? { ...context, parentURL: `${folder}package.json` } : context)
