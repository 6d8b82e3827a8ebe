// A spy takes the place of a method on its factory. Jest's has no way back to the original, so it is found by searching the
// factories. Only development code calls this, so bundlers drop it from production builds.

interface Spyable {
  readonly binding: { readonly factory: object }
  readonly name: string
}

/** The methods of each factory that is still alive. `creatorOf` is given no store to search. */
let factories: WeakRef<ReadonlyMap<string, Spyable>>[] = []
let pruneAt = 0

export function watchForSpies(methods: ReadonlyMap<string, Spyable>): void {
  if (factories.push(new WeakRef(methods)) < pruneAt) return
  factories = factories.filter((reference) => reference.deref())
  pruneAt = factories.length * 2
}

/** The method in whose place this function stands. */
export function findSpied<Method extends Spyable>(spy: unknown): Method | undefined {
  if (typeof spy !== 'function') return undefined
  for (let index = factories.length - 1; index >= 0; index--) {
    for (const method of factories[index]!.deref()?.values() ?? []) {
      if (Object.getOwnPropertyDescriptor(method.binding.factory, method.name)?.value === spy) return method as Method
    }
  }
  return undefined
}
