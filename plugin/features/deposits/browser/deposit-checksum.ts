// SHA-256 (FIPS 180-4). A browser's own takes no stream, and a page on plain HTTP has none.

const BLOCK = 64
const PIECE = BLOCK * 16_384

const primes: number[] = []
for (let number = 2; primes.length < 64; number++)
  if (primes.every((prime) => number % prime)) primes.push(number)
const fraction = (root: number): number => ((root % 1) * 2 ** 32) | 0
const ROUND_CONSTANTS = Int32Array.from(primes, (prime) => fraction(Math.cbrt(prime)))

const rotated = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits))

function addBlocks(state: Int32Array, bytes: DataView): void {
  const words = new Int32Array(64)
  for (let start = 0; start < bytes.byteLength; start += BLOCK) {
    let [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0] = state
    for (let round = 0; round < 64; round++) {
      if (round < 16) {
        words[round] = bytes.getInt32(start + 4 * round)
      } else {
        const far = words[round - 15] as number
        const near = words[round - 2] as number
        words[round] =
          (words[round - 16] as number) +
          (rotated(far, 7) ^ rotated(far, 18) ^ (far >>> 3)) +
          (words[round - 7] as number) +
          (rotated(near, 17) ^ rotated(near, 19) ^ (near >>> 10))
      }
      const added = (ROUND_CONSTANTS[round] as number) + (words[round] as number)
      const first =
        h + (rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25)) + ((e & f) ^ (~e & g)) + added
      const second =
        (rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22)) + ((a & b) ^ (a & c) ^ (b & c))
      h = g
      g = f
      f = e
      e = (d + first) | 0
      d = c
      c = b
      b = a
      a = (first + second) | 0
    }
    state.set([a, b, c, d, e, f, g, h].map((word, index) => word + (state[index] as number)))
  }
}

/** In hexadecimal. */
export async function checksumOf(file: Blob, signal?: AbortSignal): Promise<string> {
  const state = Int32Array.from(primes.slice(0, 8), (prime) => fraction(Math.sqrt(prime)))
  const padding = new DataView(new ArrayBuffer(BLOCK - ((file.size + 8) % BLOCK) + 8))
  padding.setUint8(0, 0x80)
  padding.setBigUint64(padding.byteLength - 8, BigInt(file.size) * 8n)
  const padded = new Blob([file, padding])
  for (let start = 0; start < padded.size; start += PIECE) {
    signal?.throwIfAborted()
    addBlocks(state, new DataView(await padded.slice(start, start + PIECE).arrayBuffer()))
  }
  return [...state].map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('')
}
