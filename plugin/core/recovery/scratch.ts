import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import type { Registration } from '../../../hooks/step.js'
import type { Claimant } from '../../../hooks/takeover.js'
import { connect } from '../ledger/database.js'
import type { Log } from '../log.js'
import type { RegistrarCopy } from '../registrars/registrar.js'

/** An object's claim to a DOI that the ledger lacks. */
export interface Claim {
  doi: Doi
  claimant: Claimant
  origin: Registration['origin']
  /** How strong its evidence is. */
  weight: number
  /** The DOI leads to this object, or is its id. */
  isProven: boolean
  isPublic: boolean
}

export interface Listed {
  doi: Doi
  /** Null until it is read, where the listing does not tell it. */
  copy: RegistrarCopy | null
}

const PAGE = 100

/** The registrar's list and the objects' claims, in a temporary file so that memory stays flat. */
export class Scratch {
  private constructor(
    private readonly db: Knex,
    private readonly folder: string,
  ) {}

  static async open(log: Log): Promise<Scratch> {
    const folder = await mkdtemp(join(tmpdir(), 'fastify-doi-recover-'))
    const db = connect({ dialect: 'sqlite', file: 'scratch.sqlite' }, folder, log)
    for (const statement of [
      'pragma synchronous = off',
      'create table listed (doi text primary key, copy text)',
      // Those that no object has in the ledger.
      'create table open (doi text primary key, url text, content text)',
      'create index open_url on open (url)',
      'create index open_content on open (content)',
      'create table claims (doi text, id text, weight integer, claim text, primary key (doi, id))',
      'create index claims_id on claims (id)',
    ])
      await db.raw(statement)
    return new Scratch(db, folder)
  }

  async close(): Promise<void> {
    await this.db.destroy()
    await rm(this.folder, { recursive: true, force: true })
  }

  async saveListed(listed: Listed[]): Promise<void> {
    if (listed.length === 0) return
    const rows = listed.map(({ doi, copy }) => ({ doi, copy: JSON.stringify(copy) }))
    await this.db('listed').insert(rows).onConflict('doi').merge()
  }

  /** All that are listed, or only those that are open. */
  async *pages(which: 'listed' | 'open'): AsyncGenerator<Listed[]> {
    for (let last = ''; ;) {
      const rows = this.db('listed')
        .where('listed.doi', '>', last)
        .orderBy('listed.doi')
        .limit(PAGE)
      if (which === 'open') rows.joinRaw('cross join open').whereRaw('open.doi = listed.doi')
      const page = await rows.select<{ doi: Doi; copy: string }[]>('listed.doi', 'copy')
      if (page.length === 0) return
      yield page.map(({ doi, copy }) => ({ doi, copy: JSON.parse(copy) as Listed['copy'] }))
      last = page.at(-1)?.doi ?? ''
    }
  }

  async addOpen(rows: { doi: Doi; url: string | null; content: string | null }[]): Promise<void> {
    if (rows.length > 0) await this.db('open').insert(rows)
  }

  /** At most `PAGE`, which is enough to tell one from several. */
  async findOpen(
    where: { doi: Doi } | { url: string } | { content: string },
  ): Promise<{ doi: Doi; url: string | null }[]> {
    return this.db('open').where(where).limit(PAGE).select('doi', 'url')
  }

  /** Whether any open DOI has no claim yet. */
  async hasUnclaimed(): Promise<boolean> {
    const claims = this.db('claims').whereRaw('claims.doi = open.doi')
    return (await this.db('open').whereNotExists(claims).first('doi')) !== undefined
  }

  /** An object's first claim to a DOI stands. */
  async addClaim(claim: Claim): Promise<void> {
    const { doi, weight, claimant } = claim
    const row = { doi, id: claimant.id, weight, claim: JSON.stringify(claim) }
    await this.db('claims').insert(row).onConflict(['doi', 'id']).ignore()
  }

  /** The two strongest claims to a DOI, or of an object. */
  async findClaims(where: { doi: Doi } | { id: string }): Promise<Claim[]> {
    const claims = await this.db('claims')
      .where(where)
      .orderBy('weight', 'desc')
      .limit(2)
      .pluck<string[]>('claim')
    return claims.map((claim) => JSON.parse(claim) as Claim)
  }
}
