import { isAscii, isUtf8 } from 'node:buffer'
import { createRequire } from 'node:module'
import type Iconv from 'iconv-lite'
import { CrosswalkError } from '../error.js'
import { once } from '../once.js'
import type { Warn } from '../warnings.js'
import { foreignBytes, hasGb18030, isForeign, isGbk, isUtf8Run, runsIn } from './foreign-bytes.js'
import { decodeUtf8 } from './utf8.js'

/** Turns a source's bytes into text, block by block. */
export type Decode = (block: Buffer, isLast: boolean) => string

const iconv = once(() => createRequire(import.meta.url)('iconv-lite') as typeof Iconv)

const DECLARATION = /<\?xml\s[^>]*?encoding\s*=\s*["']\s*([^"'\s]+)/i
const UNICODE = /^(?:utf-?(?:8|16|32)|ucs|unicode|(?:us-?)?ascii)/i
const LATIN_1 = /^(?:iso[-_]?8859[-_]?1|latin-?1|ansi)$/i
const ONE_BYTE = /^(?:iso[-_]?8859|latin|windows-?125|cp-?125|mac|koi)/i

/** A few stray bytes are left out. From this many on, the text itself is in an unknown encoding. */
const MAX_FOREIGN_BYTES = 16

/** How each wide encoding begins: with its byte-order mark, or with an ASCII character. */
const WIDE: [RegExp, string][] = [
  [/^(?:fffe|..00)0000/, 'utf-32le'],
  [/^0000(?:feff|00..)/, 'utf-32be'],
  [/^(?:fffe|(?!00)..00..00)/, 'utf-16le'],
  [/^(?:feff|00(?!00)..00)/, 'utf-16be'],
]

/** Chooses the encoding from the first bytes: a byte-order mark beats the declaration. */
export function decoderFor(head: Buffer, warn: Warn): Decode {
  const wide = wideEncodingOf(head)
  if (wide) return streamDecoder(wide)
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return utf8Decoder(warn)

  const declared = DECLARATION.exec(head.toString('latin1', 0, 1024))?.[1]
  if (declared === undefined || UNICODE.test(declared)) return utf8Decoder(warn)
  // Files that say Latin-1 were written on Windows, whose curly quotes are controls in Latin-1.
  const encoding = LATIN_1.test(declared) ? 'windows-1252' : declared
  if (iconv().encodingExists(encoding)) return legacyDecoder(encoding, declared, warn)
  warn(`the declared encoding "${declared}" is unknown, so the source is read as UTF-8`)
  return utf8Decoder(warn)
}

/**
 * For a file of which only some lines matter, such as settings beside comments in any language.
 * Nothing is refused: what is not Unicode is taken for Windows-1252, and `onGuess` is told.
 */
export function decodeAsWestern(bytes: Buffer, onGuess: () => void): string {
  const wide = wideEncodingOf(bytes)
  if (wide) return streamDecoder(wide)(bytes, true)
  if (isUtf8(bytes)) return bytes.toString()
  onGuess()
  return decodeMixed(bytes, runsIn(bytes.toString('latin1')), () => false)
}

function wideEncodingOf(head: Buffer): string | undefined {
  if (head[0] === 0x3c && head[1] !== 0) return undefined
  const start = head.toString('hex', 0, 4)
  return WIDE.find(([signature]) => signature.test(start))?.[1]
}

function streamDecoder(encoding: string): Decode {
  const decoder = iconv().getDecoder(encoding)
  return (block, isLast) => decoder.write(block) + (isLast ? (decoder.end() ?? '') : '')
}

function legacyDecoder(encoding: string, declared: string, warn: Warn): Decode {
  const asDeclared = streamDecoder(encoding)
  let chosen: Decode | undefined
  return (block, isLast) => {
    if (chosen) return chosen(block, isLast)
    if (ONE_BYTE.test(encoding) && isAscii(block)) return block.toString('latin1')
    const text = asDeclared(block, isLast)
    if (isAscii(block)) return text
    // Any bytes are valid in a one-byte code page, but real text in one is never also valid UTF-8.
    const isUnicode = isUtf8(isLast ? block : block.subarray(0, wholeCharacters(block)))
    if (encoding === 'windows-1252' && !isUnicode && foreignBytes(runsIn(block.toString('latin1'))))
      return (chosen = utf8Decoder(warn))(block, isLast)
    const isMisdeclared = text.includes('\ufffd') || (isUnicode && ONE_BYTE.test(encoding))
    if (!isMisdeclared) {
      chosen = asDeclared
      return text
    }
    warn(
      `the source declares ${declared} but is not, so it is read as ${isUnicode ? 'UTF-8' : 'Windows-1252'}`,
    )
    chosen = isUnicode ? utf8Decoder(warn) : streamDecoder('windows-1252')
    return chosen(block, isLast)
  }
}

function utf8Decoder(warn: Warn): Decode {
  let carried: Buffer | undefined
  let isProvenUtf8 = false
  let gbk: Decode | undefined
  return (block, isLast) => {
    if (gbk) return gbk(block, isLast)
    const bytes = carried?.length ? Buffer.concat([carried, block]) : block
    if (isLast && isAscii(bytes)) return bytes.toString('latin1')
    const end = isLast ? bytes.length : wholeCharacters(bytes)
    carried = bytes.subarray(end)
    const whole = bytes.subarray(0, end)
    if (isAscii(whole)) return whole.toString('latin1')
    if (isUtf8(whole)) {
      isProvenUtf8 = true
      return decodeUtf8(whole)
    }
    const latin1 = whole.toString('latin1')
    const runs = runsIn(latin1)
    const foreign = isProvenUtf8 ? 0 : foreignBytes(runs)
    if ((foreign > 0 && isGbk(runs)) || (!isProvenUtf8 && hasGb18030(latin1))) {
      warn('the source is not UTF-8, and is read as GBK; check its text, or save it as UTF-8')
      return (gbk = streamDecoder('gb18030'))(bytes, isLast)
    }
    if (foreign >= MAX_FOREIGN_BYTES) {
      const message =
        'the source is not UTF-8, and its text is in an encoding that it does not declare, such as Shift JIS or Windows-1251; save it as UTF-8'
      throw new CrosswalkError('MALFORMED_SOURCE', message)
    }
    warn(
      'the source has bytes that are not UTF-8, which are read as Windows-1252; check its accents',
    )
    return decodeMixed(whole, runs, isForeign)
  }
}

/** The length of the bytes without a last UTF-8 character that the next block may complete. */
function wholeCharacters(bytes: Buffer): number {
  for (let index = bytes.length - 1; index >= Math.max(0, bytes.length - 3); index--) {
    if ((bytes[index] ?? 0) >= 0xc0) return index
  }
  return bytes.length
}

/** Text from Windows is often pasted into a file that is otherwise UTF-8, so each run is judged. */
function decodeMixed(
  bytes: Buffer,
  runs: readonly string[],
  isLeftOut: (run: string) => boolean,
): string {
  // A few runs of a Windows-1252 file are valid UTF-8 by chance, such as `ß“`.
  const hasUtf8 = runs.filter(isUtf8Run).length * 2 >= runs.length
  if (!hasUtf8 && !runs.some(isLeftOut))
    return iconv().decode(bytes, 'windows-1252', { stripBOM: false })
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (text) => {
    const run = Buffer.from(text, 'latin1')
    if (hasUtf8 && isUtf8(run)) return run.toString()
    return isLeftOut(text) ? '\ufffd' : iconv().decode(run, 'windows-1252')
  })
}
