import { createHash } from 'node:crypto'

/** Forty characters that stand for a value, in a database column of any collation. */
export function digestOf(value: unknown): string {
  const content =
    typeof value === 'string' || value instanceof Uint8Array ? value : JSON.stringify(value)
  return createHash('sha256').update(content).digest('hex').slice(0, 40)
}
