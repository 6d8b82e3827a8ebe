/** 128 random bits as hexadecimal digits. `randomUUID` is missing on insecure origins, and all of `crypto` in React Native. */
export function randomId(): string {
  const parts = (globalThis as Partial<typeof globalThis>).crypto?.getRandomValues(new Uint32Array(4))
  return [0, 1, 2, 3]
    .map((at) => ((parts?.[at] ?? Math.random() * 2 ** 32) >>> 0).toString(16).padStart(8, '0'))
    .join('')
}
