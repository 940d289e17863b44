import { isAscii, isUtf8 } from 'node:buffer'

// Quick ways with UTF-8 that is nearly all ASCII, as most metadata is.

const STRETCH = 2048

/** V8 decodes ten times slower from the first byte on that is not ASCII, so this goes by stretches. */
export function decodeUtf8(bytes: Buffer): string {
  const texts: string[] = []
  for (let start = 0, end; start < bytes.length; start = end) {
    end = Math.min(start + STRETCH, bytes.length)
    while (end < bytes.length && (bytes[end] as number) >> 6 === 0b10) end++
    texts.push(bytes.toString('utf8', start, end))
  }
  return texts.join('')
}

/** Whether a block's bytes show that its text has no character that XML forbids. */
export function isSurelyAllowed(block: Buffer, text: string): boolean {
  if (block.length < 4 || hasControls(block)) return false
  if (isAscii(block)) return text.length === block.length
  // U+FFFD to U+FFFF begin with this byte.
  return isUtf8(block) && !block.includes(0xef) && !text.includes('\ufffd')
}

/** Tabs and line ends aside. Testing four bytes at once is three times as quick as a pattern. */
function hasControls(bytes: Buffer): boolean {
  const { length } = bytes
  const view = new DataView(bytes.buffer, bytes.byteOffset, length)
  let allowed = allowedIn(view.getInt32(length - 4, true))
  for (let at = 0; at < length - 4; at += 4) allowed &= allowedIn(view.getInt32(at, true))
  return (allowed & 0x80808080) !== (0x80808080 | 0)
}

/** Sets the top bit of each of four bytes that is 0x20 or more, a line feed, a tab or a return. */
function allowedIn(word: number): number {
  const low = word & 0x7f7f7f7f
  const isNoLineFeed = ((low ^ 0x0a0a0a0a) + 0x7f7f7f7f) | 0
  // A tab and a return differ in one bit.
  const isNoTabOrReturn = (((low | 0x04040404) ^ 0x0d0d0d0d) + 0x7f7f7f7f) | 0
  return word | (low + 0x60606060) | ~(isNoLineFeed & isNoTabOrReturn)
}
