import { digestOf } from '../digest.js'

/** The host's repository. */
export const HOST = 'host'

/** An object, in one of the repositories that share the ledger. */
export interface ObjectName {
  repository: string
  id: string
}

/**
 * An object's key in the ledger. An id will not do: MySQL compares text without regard to case,
 * and cannot index 800 characters.
 */
export type Ref = string & { readonly brand: unique symbol }

export function refOf({ repository, id }: ObjectName): Ref {
  return digestOf(`${repository}\0${id}`) as Ref
}
