import { createInterface } from 'node:readline'
import { DoiError } from '../../hooks/errors.js'

/** Throws unless the answer is yes. `otherwise` says what has then not happened. */
export async function confirm(question: string, otherwise: string): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr })
  const answer = await new Promise<string>((resolve) => {
    terminal.once('close', () => resolve('')).once('SIGINT', () => resolve(''))
    terminal.question(`${question} [y/N] `, resolve)
  })
  terminal.close()
  if (!process.stdin.isTTY) console.error()
  if (/^y(?:es)?$/i.test(answer.trim())) return
  throw new DoiError('DOI_NOT_CONFIRMED', `${otherwise} Answer y, or pass --yes.`)
}
