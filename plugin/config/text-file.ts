import { readFile } from 'node:fs/promises'
import { decoderFor } from '../../crosswalks/source/decode.js'

/** Reads a small text file, whether it was saved as UTF-8, UTF-16 or Latin-1. */
export async function readTextFile(path: string): Promise<string> {
  const bytes = await readFile(path)
  // Latin-1 is what Java and spreadsheets write by default, and deserves no warning.
  return decoderFor(bytes, () => {})(bytes, true).replace(/^\uFEFF/, '')
}
