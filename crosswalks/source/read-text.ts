import { setImmediate as nextTurn } from 'node:timers/promises'
import { CrosswalkError } from '../error.js'
import { withoutForbidden } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { type Decode, decoderFor } from './decode.js'
import { type Limits, tooLarge } from './limits.js'
import { isSurelyAllowed } from './utf8.js'

/** A document as text, as bytes, or as a stream of either. */
export type Document = string | Uint8Array | AsyncIterable<string | Uint8Array>

/** About a millisecond of parsing, or twenty before V8 has warmed up. Then the host gets a turn. */
const BLOCK = 64 * 1024

export function isDocument(source: unknown): source is Document {
  if (typeof source === 'string' || source instanceof Uint8Array) return true
  return typeof source === 'object' && source !== null && Symbol.asyncIterator in source
}

/**
 * Hands a document to `consume` as decoded text, piece by piece, without the characters that XML
 * forbids. Pieces are cut at the same places however a stream is chunked, so the result is the same.
 */
export async function readText(
  document: Document,
  limits: Limits,
  warn: Warn,
  consume: (text: string) => void,
): Promise<void> {
  let decode: Decode | undefined
  let isFirst = true
  let pendingSurrogate = ''
  const take = (block: Buffer | string, isLast: boolean): void => {
    let text =
      pendingSurrogate +
      (typeof block === 'string' ? block : (decode ??= decoderFor(block, warn))(block, isLast))
    if (isFirst && text.startsWith('\ufeff')) text = text.replace(/^\ufeff+/, '')
    isFirst = false
    const last = text.charCodeAt(text.length - 1)
    pendingSurrogate = last >= 0xd800 && last < 0xdc00 ? text.slice(-1) : ''
    const isPlain = typeof block !== 'string' && isSurelyAllowed(block, text)
    const allowed = isPlain ? text : withoutForbidden(text)
    if (allowed.length < text.length && text.includes('\ufffd')) {
      warn(
        'the source has replacement characters (U+FFFD) where letters were lost; they are left out',
      )
    }
    consume(allowed)
  }

  // Most documents are one block, and need none of the work below.
  if (Buffer.isBuffer(document) && document.length <= Math.min(BLOCK, limits.bytes))
    return take(document, true)

  let size = 0
  let waiting: Buffer[] = []
  let waitingBytes = 0
  const isWhole = typeof document === 'string' || document instanceof Uint8Array
  for await (const chunk of isWhole ? [document] : document) {
    if (typeof chunk === 'string') {
      if (size + chunk.length > limits.bytes) throw tooLarge(limits)
      for (let start = 0; start < chunk.length; start += BLOCK) {
        if (size >= BLOCK) await nextTurn()
        const piece = chunk.slice(start, start + BLOCK)
        if ((size += Buffer.byteLength(piece)) > limits.bytes) throw tooLarge(limits)
        take(piece, false)
      }
      continue
    }
    if (!(chunk instanceof Uint8Array)) {
      throw new CrosswalkError(
        'MALFORMED_SOURCE',
        'the stream gives objects; expected bytes or text',
      )
    }
    if ((size += chunk.length) > limits.bytes) throw tooLarge(limits)
    waiting.push(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length))
    if ((waitingBytes += chunk.length) <= BLOCK) continue
    let bytes = joined(waiting)
    for (; bytes.length > BLOCK; bytes = bytes.subarray(BLOCK)) {
      take(bytes.subarray(0, BLOCK), false)
      await nextTurn()
    }
    waiting = [bytes]
    waitingBytes = bytes.length
  }
  if (waitingBytes > 0) take(joined(waiting), true)
}

function joined(buffers: Buffer[]): Buffer {
  return buffers.length === 1 ? (buffers[0] as Buffer) : Buffer.concat(buffers)
}
