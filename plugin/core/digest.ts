import { createHash, type Hash } from 'node:crypto'

/** Forty characters that stand for a value, in a database column of any collation. */
export function digestOf(value: unknown): string {
  const content =
    typeof value === 'string' || value instanceof Uint8Array ? value : JSON.stringify(value)
  return finishDigest(createHash('sha256').update(content))
}

export function finishDigest(hash: Hash): string {
  return hash.digest('hex').slice(0, 40)
}
