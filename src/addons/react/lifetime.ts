// An effect for as long as a component is mounted, which neither of React's own is. A passive effect starts after the
// effects of the children, and a layout effect ends whenever a Suspense fallback hides the component. So this one
// starts with the layout effects and ends with the passive ones.

import { useEffect, useImperativeHandle, useState } from 'react'

/** Starts something, and may return what ends it. */
export type Start = () => (() => unknown) | void

/** Runs one thing at a time. Asking again for what is already so does nothing. */
export class Lifetime {
  #start: Start | undefined
  #end: ReturnType<Start> = undefined

  begin(start: Start): void {
    if (start === this.#start) return
    this.end(this.#start)
    // Recorded first, so that a start that throws is not run again.
    this.#start = start
    this.#end = start()
  }

  end(start: Start | undefined): void {
    if (start !== this.#start) return
    const end = this.#end
    this.#start = this.#end = undefined
    if (end) end()
  }
}

export const useLifetime = (): Lifetime => useState(() => new Lifetime())[0]

const ignore = (): void => {}

export function useBeginning(lifetime: Lifetime, start: Start): void {
  // This runs when a layout effect would, and unlike one draws no warning from React 18 on a server.
  useImperativeHandle(ignore, () => lifetime.begin(start), [lifetime, start])
}

export function useEnding(lifetime: Lifetime, start: Start): void {
  useEffect(() => () => lifetime.end(start), [lifetime, start])
}
