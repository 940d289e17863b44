import { messageOf } from '../../hooks/errors.js'

/** One line of `fastify-doi check`. */
export interface Check {
  name: string
  result: 'ok' | 'warning' | 'failed' | 'skipped'
  detail: string
  /** What to do about it. */
  advice?: string
}

export const ok = (name: string, detail: string): Check => ({ name, result: 'ok', detail })

export function skipped(name: string, detail: string): Check {
  return { name, result: 'skipped', detail }
}

export function warning(name: string, detail: string, advice: string): Check {
  return { name, result: 'warning', detail, advice }
}

export function failed(name: string, error: unknown, advice: string): Check {
  return { name, result: 'failed', detail: messageOf(error), advice }
}
