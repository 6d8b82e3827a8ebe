import { ArgumentCache } from '../derived/argument-cache.js'
import { Derivation, type Formula } from '../derived/derivation.js'
import { FieldWatch } from '../derived/field-watch.js'
import { brandOf } from '../drafts/brand.js'
import { checkOptions, isFunction } from '../errors/check-options.js'
import { methodOf } from './binding.js'
import type { ComputedDecorator } from './decorator-types.js'
import type { Member } from './leaf.js'
import { createDecorator, requireParentheses, type Site } from './metadata.js'

/** The options of `@Computed()`. */
export interface ComputedOptions<Value = unknown> {
  /** Whether a new result is as good as the previous one, which is then kept. `shallowEqual` is the usual choice. */
  readonly equals?: ((previous: Value, next: Value) => boolean) | undefined
}

/** Caches a getter, or a method for each list of arguments, until something that it read changes. */
export function Computed(): ComputedDecorator
/** Caches a getter or method, and keeps its previous result for as long as `equals` holds between that and the new one. */
export function Computed<Value = unknown>(options?: ComputedOptions<Value>): ComputedDecorator<Value>
export function Computed(...args: unknown[]): unknown {
  requireParentheses(args)
  const [options = {}] = args as [ComputedOptions?]
  checkOptions('computed', options, { equals: isFunction })
  const { equals } = options
  return createDecorator({
    kind: 'computed',
    attach: (site) => (process.env.NODE_ENV !== 'production' ? cacheAndWatch(site, equals) : cache(site, equals)),
  })
}

/** A method holds on to the results for this many of its latest new arguments, even if nothing else does. */
const SPARED = 8

function cache({ factory, leaf, type, body }: Site, equals: ComputedOptions['equals']): Member {
  const { members, store } = leaf
  const { clock } = store
  const formula: Formula = {
    type,
    clock,
    equals,
    compute: (args) => body.apply(factory, args),
    isReplaced: () => leaf.members !== members,
  }
  const bare = new Derivation(formula, [])
  let byArguments: ArgumentCache<Derivation> | undefined

  return {
    call(args) {
      if (args.length === 0) return bare.read()
      const now = clock.now()
      // A draft changes while it stays the same object, so it is no key.
      if (now === undefined && args.some(brandOf)) return new Derivation(formula, args).read()
      byArguments ??= new ArgumentCache(
        (key) => new Derivation(formula, key),
        (derivation) => derivation.read(),
        SPARED,
      )
      return byArguments.read(args, now)
    },
  }
}

function cacheAndWatch(site: Site, equals: ComputedOptions['equals']): Member {
  const { factory, type, body } = site
  const watch = new FieldWatch(factory, type, (value) => methodOf(value) !== undefined)
  const { call } = cache({ ...site, body: (...args) => watch.during(() => body.apply(factory, args)) }, equals)
  return {
    call(args) {
      watch.check()
      return call(args)
    },
  }
}
