import { DoiError } from './errors.js'
import type { HookName, HookOptions, IdOrObject } from './repository.js'

const MAX_ID_LENGTH = 800

/** All that a hook means: read this object again. Only a deletion is taken on the host's word. */
export interface RepositoryEvent {
  id: string
  deleted: boolean
}

export function eventOf(
  hook: HookName,
  subject: IdOrObject,
  options: HookOptions,
): RepositoryEvent {
  const { trx, wait } = options
  if (wait !== undefined && !(Number.isFinite(wait) && wait >= 0)) {
    throw new DoiError('DOI_BAD_OPTION', `${hook}: wait is ${String(wait)}: expected milliseconds`)
  }
  if (trx && wait) {
    throw new DoiError(
      'DOI_BAD_OPTION',
      `${hook}: trx cannot be combined with wait, since nothing is sent before the transaction commits. Commit first, then call the hook with wait.`,
    )
  }
  return { id: idOf(subject), deleted: hook === 'onDelete' }
}

export function idOf(subject: IdOrObject): string {
  const given: unknown = typeof subject === 'object' && subject !== null ? subject.id : subject
  const id = Number.isSafeInteger(given) ? String(given) : given
  if (typeof id !== 'string') throw badId(`is ${id === null ? 'null' : typeof id}`)
  const fault = whyNotAnId(id)
  if (fault) throw badId(fault)
  return id
}

export function whyNotAnId(id: string): string | null {
  if (id.trim() === '') return 'is empty'
  if (id.length > MAX_ID_LENGTH && [...id].length > MAX_ID_LENGTH) return 'is too long'
  if (/[\0\p{Surrogate}]/u.test(id)) return 'holds a character that no database stores'
  return null
}

function badId(fault: string): DoiError {
  return new DoiError(
    'DOI_BAD_ID',
    `The object's id ${fault}: expected text of 1 to ${MAX_ID_LENGTH} characters, or an object with such an id`,
  )
}
