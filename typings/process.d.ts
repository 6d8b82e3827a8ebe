// The source runs in browsers too, so it compiles without Node's types. Bundlers replace this one expression.
declare const process: { readonly env: { readonly NODE_ENV?: string } }
