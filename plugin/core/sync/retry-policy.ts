import { CrosswalkError } from '../../../crosswalks/error.js'
import { DoiError, Refusal } from '../../../hooks/errors.js'
import type { Settings } from '../config/settings.js'
import { RegistrarError } from '../registrars/registrar.js'

/** The job stops through no fault, and is handed back to be done afresh. */
export class Interruption extends Error {}

/** Another instance has taken the job. */
export class LeaseLost extends Error {}

/** A suffix that nobody has been shown is somebody else's. */
export class SuffixTaken extends Error {}

/** How many attempts a failure gets before it is reported, when it may be nobody's fault. */
export const ATTEMPTS_BEFORE_FAILED = 5

export interface FailureClass {
  state: 'pending' | 'failed'
  retry: boolean
}

/** What a failure means for its DOI. `attempt` counts from 1. */
export function classifyFailure(error: unknown, attempt: number): FailureClass {
  const hasAttemptsLeft = attempt < ATTEMPTS_BEFORE_FAILED
  if (isRefusal(error)) return { state: 'failed', retry: false }
  if (error instanceof RegistrarError) {
    const gaveUp = error.kind === 'doubtful' && !hasAttemptsLeft
    return gaveUp ? { state: 'failed', retry: false } : { state: 'pending', retry: true }
  }
  // The host or the database: reported after a while, but never given up.
  return {
    state: hasAttemptsLeft && !(error instanceof NeedsSetting) ? 'pending' : 'failed',
    retry: true,
  }
}

/** Reported at once, and tried again when the settings change. */
export class NeedsSetting extends DoiError {}

export function isRefusal(error: unknown): boolean {
  return (
    error instanceof Refusal ||
    error instanceof CrosswalkError ||
    (error instanceof RegistrarError && error.kind === 'refused')
  )
}

export function codeOf(error: unknown): string {
  const ours = [DoiError, CrosswalkError, RegistrarError].some((kind) => error instanceof kind)
  return ours ? (error as DoiError).code : 'DOI_INTERNAL'
}

/** Doubles with each attempt, with jitter so that failures of one moment do not return together. */
export function backoffMs(
  attempt: number,
  settings: Pick<Settings, 'retryInitialMs' | 'retryMaxMs'>,
): number {
  const full = Math.min(settings.retryInitialMs * 2 ** (attempt - 1), settings.retryMaxMs)
  return Math.ceil(full * (1 - Math.random() / 4))
}
