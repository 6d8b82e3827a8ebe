// The hook that sends the `import` of React's packages to this folder.
export const isReact = (specifier) => /^(react|react-dom)(\/|$)/.test(specifier)

export const resolve = (specifier, context, next) =>
  next(specifier, isReact(specifier) ? { ...context, parentURL: import.meta.url } : context)
