// Floating-point addition rounds, so a running total would depend on the order of the rows and on rows long gone. Every
// finite number is a whole multiple of 2^-1074, and a bigint adds those without loss.

import type { Aggregate } from './aggregate.js'
import type { Entry } from './entry.js'

const UNIT_EXPONENT = -1074

/** The sum of the entries' amounts, rounded only when it is read. */
export class ExactSum implements Aggregate {
  /** A fast path: counts, and most sums, are of whole numbers, which add exactly as they are while they stay safe. */
  #whole = 0
  #units = 0n
  // These two are counted, because subtraction cannot take them out again. A NaN counts as one of each.
  #infinities = 0
  #negativeInfinities = 0

  add({ item }: Entry): void {
    this.#include(item as number, 1)
  }

  remove({ item }: Entry): void {
    this.#include(item as number, -1)
  }

  clone(): Aggregate {
    const copy = new ExactSum()
    copy.#whole = this.#whole
    copy.#units = this.#units
    copy.#infinities = this.#infinities
    copy.#negativeInfinities = this.#negativeInfinities
    return copy
  }

  emptied(): Aggregate {
    return new ExactSum()
  }

  read(): number {
    if (this.#infinities > 0) return this.#negativeInfinities > 0 ? NaN : Infinity
    if (this.#negativeInfinities > 0) return -Infinity
    return this.#units === 0n ? this.#whole : fromUnits(this.#units + toUnits(this.#whole))
  }

  #include(amount: number, times: 1 | -1): void {
    const whole = this.#whole + amount * times
    if (Number.isSafeInteger(amount) && Number.isSafeInteger(whole)) this.#whole = whole
    else if (Number.isFinite(amount)) this.#units += toUnits(amount * times)
    else {
      if (amount !== -Infinity) this.#infinities += times
      if (amount !== Infinity) this.#negativeInfinities += times
    }
  }
}

const bytes = new DataView(new ArrayBuffer(8))

function toUnits(amount: number): bigint {
  bytes.setFloat64(0, Math.abs(amount))
  const high = bytes.getUint32(0)
  const exponent = high >>> 20
  const fraction = (high & 0xfffff) * 2 ** 32 + bytes.getUint32(4)
  // The exponent 0 marks the smallest numbers, which have no leading 1.
  const units = exponent === 0 ? BigInt(fraction) : BigInt(2 ** 52 + fraction) << BigInt(exponent - 1)
  return amount < 0 ? -units : units
}

function fromUnits(units: bigint): number {
  if (units < 0n) return -fromUnits(-units)
  // Number() rounds correctly but would overflow, so it gets the leading bits, and one more for whether any were cut.
  const cut = Math.max(0, units.toString(16).length * 4 - 64)
  const leading = units >> BigInt(cut)
  const isExact = leading << BigInt(cut) === units
  return Number(isExact ? leading : leading | 1n) * 2 ** (cut + UNIT_EXPONENT)
}
