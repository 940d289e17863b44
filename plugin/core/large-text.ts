import { createHash } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { digestOf, finishDigest } from './digest.js'

// A record may have ten megabytes. Each pass over it takes tens of milliseconds, so the host's other
// work gets a turn between two of them.

const LARGE = 500_000

export function isLarge(text: { length: number } | null | undefined): boolean {
  return (text?.length ?? 0) > LARGE
}

export async function turnIfLarge(text: { length: number } | null | undefined): Promise<void> {
  if (isLarge(text)) await nextTurn()
}

/** Each in a turn of its own. No character is cut in two. */
async function* piecesOf(text: string): AsyncGenerator<string> {
  for (let start = 0, end; start < text.length; start = end) {
    await nextTurn()
    end = start + LARGE
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++
    yield text.slice(start, end)
  }
}

/** As `Buffer.from`. */
export async function bytesInTurns(text: string): Promise<Buffer> {
  if (!isLarge(text)) return Buffer.from(text)
  const parts: Buffer[] = []
  for await (const piece of piecesOf(text)) parts.push(Buffer.from(piece))
  const bytes = Buffer.concat(parts)
  await nextTurn()
  return bytes
}

/** As `digestOf`. */
export async function digestInTurns(text: string): Promise<string> {
  if (!isLarge(text)) return digestOf(text)
  const hash = createHash('sha256')
  for await (const piece of piecesOf(text)) hash.update(piece)
  return finishDigest(hash)
}
