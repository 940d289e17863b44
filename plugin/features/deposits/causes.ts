import type { Status } from './deposit.js'

// A cause may quote the registrar or the storage, or name a setting. Only admins are shown it.

const TOLD = 'An admin can see the cause.'

export const STORAGE_FAILED =
  'The storage is failing. Try again later, and tell an admin if it goes on.'

export function causeFor(
  isAdmin: boolean,
  { status, error }: { status: Status; error: string | null },
): string | undefined {
  if (!error || isAdmin) return error ?? undefined
  return status === 'error locking data'
    ? `The files could not be checked and made read-only. ${TOLD}`
    : `The record has not reached the registrar. ${TOLD}`
}
