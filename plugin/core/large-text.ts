import { createHash } from 'node:crypto'
import { StringDecoder } from 'node:string_decoder'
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

/** The UTF-8 of the texts, one after the other. */
export async function bytesInTurns(...texts: string[]): Promise<Buffer> {
  if (!texts.some(isLarge)) return Buffer.from(texts.join(''))
  const parts: Buffer[] = []
  for (const text of texts) for await (const piece of piecesOf(text)) parts.push(Buffer.from(piece))
  const bytes = Buffer.concat(parts)
  await nextTurn()
  return bytes
}

/** The text of these bytes of UTF-8, in parts. */
export async function decodeInTurns(bytes: Uint8Array): Promise<string[]> {
  const decoder = new StringDecoder()
  const parts: string[] = []
  for (let start = 0; start < bytes.length; start += LARGE) {
    await turnIfLarge(bytes)
    parts.push(decoder.write(bytes.subarray(start, start + LARGE)))
  }
  return [...parts, decoder.end()]
}

export async function textInTurns(bytes: Uint8Array): Promise<string> {
  const parts = await decodeInTurns(bytes)
  await turnIfLarge(bytes)
  const text = parts.join('')
  await turnIfLarge(bytes)
  return text
}

/** As `digestOf`. */
export async function digestInTurns(text: string): Promise<string> {
  if (!isLarge(text)) return digestOf(text)
  const hash = createHash('sha256')
  for await (const piece of piecesOf(text)) hash.update(piece)
  return finishDigest(hash)
}
