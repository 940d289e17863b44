import { randomInt } from 'node:crypto'
import type { Settings } from '../../core/config/settings.js'

/** Metacat matches a shoulder case by case, and would not know one of ours in lower case. */
export function spelledForNode(id: string, { shoulders: [{ spelled }] }: Settings): string {
  const isUnderShoulder = id.toLowerCase().startsWith(spelled.toLowerCase())
  return isUnderShoulder ? spelled + id.slice(spelled.length).toUpperCase() : id
}

let count = randomInt(100)

/** What Metacat gives for a scheme that it does not know: a scope, and the time as a number. */
export function localId(scope: string): string {
  const time = new Date().toISOString().replace(/\D/g, '')
  return `${scope}.${time}${String(count++ % 100).padStart(2, '0')}`
}
