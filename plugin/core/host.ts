import type { FastifyRequest } from 'fastify'
import type { Knex } from 'knex'
import type { Crosswalk } from '../../crosswalks/index.js'
import type { Repository } from '../../hooks/repository.js'

export interface Caller {
  subject: string
  admin?: boolean
  /** Where a depositor is told of their deposits. */
  email?: string
}

/** Says who is calling. Null is anonymous. */
export type Authenticate = (
  request: FastifyRequest,
) => Caller | null | undefined | Promise<Caller | null | undefined>

/** What a host gives the plugin: as options, or from the module that `doi.repository` names. */
export interface HostOptions {
  /** May be left out where `doi.repository` names it, or where deposits are all there is. */
  repository?: Repository
  /** The host's own. The ledger then lives in its database, and hooks can join its transactions. */
  knex?: Knex
  /** Tried before the built-in ones. */
  crosswalks?: Crosswalk[]
  /** Says who is calling the plugin's routes. Without it, everybody is anonymous. */
  authenticate?: Authenticate
}

/** A host that was found through `doi.repository`. `close` is called when the plugin closes. */
export interface ConfiguredHost extends HostOptions {
  close?(): unknown
}
