import { readFile } from 'node:fs/promises'
import { decoderFor } from '../../../crosswalks/source/decode.js'

/**
 * Reads a small text file, whether it was saved as UTF-8, UTF-16 or Latin-1. The last is what Java
 * and spreadsheets write by default, and is only a guess, since nothing in a file marks it.
 */
export async function readTextFile(path: string, onGuess: () => void = () => {}): Promise<string> {
  const bytes = await readFile(path)
  return decoderFor(bytes, onGuess)(bytes, true).replace(/^\uFEFF/, '')
}
