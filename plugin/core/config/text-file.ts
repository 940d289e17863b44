import { readFile } from 'node:fs/promises'
import { decodeAsWestern } from '../../../crosswalks/source/decode.js'

/**
 * Reads a small text file, whether it was saved as UTF-8, UTF-16 or Latin-1. The last is what Java
 * and spreadsheets write by default, and is only a guess, since nothing in a file marks it.
 */
export async function readTextFile(path: string, onGuess: () => void = () => {}): Promise<string> {
  return decodeAsWestern(await readFile(path), onGuess).replace(/^\uFEFF/, '')
}
