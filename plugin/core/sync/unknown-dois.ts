import { setTimeout as sleep } from 'node:timers/promises'
import type { Doi } from '../../../crosswalks/doi.js'
import type { Settings } from '../config/settings.js'
import type { Ledger } from '../ledger/ledger.js'
import { findLacking } from '../ledger/unmatched.js'
import { type Registrar, RegistrarError } from '../registrars/registrar.js'
import type { ThrottledRegistrar } from './throttled-registrar.js'

const BATCH = 200
const EXAMPLES = 20
/** MDS lists no URLs, so each DOI must be read. A lost ledger shows in a sample. */
const MOST_READS = 100
const LISTING_LIFE_MS = 86_400_000
/** A job does not keep its place for as long as EZID may take to make a listing. */
const WAIT_MS = 10_000

/** DOIs of the account that the ledger lacks. Where they were sampled, there may be more. */
export interface Lacking {
  count: number
  examples: Doi[]
}

/** Finds out whether the ledger is lost or old: whether the registrar has DOIs of this site that it lacks. */
export class UnknownDois {
  private latest: { key: string; at: number; bySite: Promise<Map<string, Lacking>> } | undefined

  constructor(
    private readonly ledger: Ledger,
    private readonly registrar: ThrottledRegistrar,
  ) {}

  /** The site is where the settings and these URLs lead. Rejects with a `RegistrarError`. */
  async find(settings: Settings, urls: string[], { waits = false } = {}): Promise<Lacking | null> {
    const { siteUrl, nodeUrl, metadataUrl, dataUrl } = settings
    const sites = new Set([...urls, siteUrl, nodeUrl, metadataUrl, dataUrl].map(siteOf))
    for (;;) {
      const listing = this.listing(settings)
      const bySite = await (waits ? listing : Promise.race([listing, tooSlow(listing)]))
      const found = [...bySite].filter(([site]) => sites.has(site)).map(([, lacking]) => lacking)
      if (found.length === 0) return null
      const examples = await findLacking(
        this.ledger.db,
        found.flatMap(({ examples }) => examples),
      )
      if (examples.length > 0)
        return { count: found.reduce((sum, { count }) => sum + count, 0), examples }
      // A backfill or a recovery has come in between.
      if (this.latest?.bySite === listing) this.latest = undefined
    }
  }

  private listing(settings: Settings): Promise<Map<string, Lacking>> {
    const key = JSON.stringify([settings.baseUrl, settings.username, settings.shoulders])
    const at = performance.now()
    if (this.latest?.key === key && at - this.latest.at < LISTING_LIFE_MS) return this.latest.bySite
    const bySite = this.registrar
      .call(settings, (registrar) => this.list(registrar, settings), { passive: true })
      .then(({ result }) => result)
    bySite.catch(() => (this.latest = undefined))
    this.latest = { key, at, bySite }
    return bySite
  }

  private async list(registrar: Registrar, { shoulders }: Settings): Promise<Map<string, Lacking>> {
    const bySite = new Map<string, Lacking>()
    const note = (doi: Doi, url: string | null | undefined): void => {
      const site = siteOf(url)
      if (!site) return
      const lacking = bySite.get(site) ?? { count: 0, examples: [] }
      if (++lacking.count <= EXAMPLES) lacking.examples.push(doi)
      bySite.set(site, lacking)
    }
    const sample: Doi[] = []
    let unread = 0
    const batch = new Map<Doi, string | null | undefined>()
    const checkBatch = async (): Promise<void> => {
      for (const doi of await findLacking(this.ledger.db, [...batch.keys()])) {
        const url = batch.get(doi)
        if (url !== undefined) note(doi, url)
        else if (++unread <= MOST_READS) sample.push(doi)
        else if (Math.random() * unread < MOST_READS)
          sample[Math.floor(Math.random() * MOST_READS)] = doi
      }
      batch.clear()
    }

    for await (const { doi, copy } of registrar.list(shoulders.map(({ start }) => start))) {
      if (copy?.state !== 'reserved') batch.set(doi, copy?.url)
      if (batch.size === BATCH) await checkBatch()
    }
    await checkBatch()
    for (const doi of sample) {
      const copy = await registrar.read(doi)
      if (copy?.state !== 'reserved') note(doi, copy?.url)
    }
    return bySite
  }
}

export function describeLacking({ count, examples }: Lacking): string {
  const some = count === 1 ? '1 DOI that leads' : `${count} DOIs that lead`
  return `The registrar has ${some} to this site and that the ledger lacks, such as ${examples[0]}.`
}

function siteOf(url: string | null | undefined): string {
  return url && URL.canParse(url) ? new URL(url).host.replace(/^www\./, '') : ''
}

async function tooSlow(listing: Promise<unknown>): Promise<never> {
  const done = new AbortController()
  void listing.catch(() => {}).then(() => setImmediate(() => done.abort()))
  await sleep(WAIT_MS, undefined, { signal: done.signal })
  throw new RegistrarError(
    'temporary',
    "The registrar is still making its list of the account's DOIs",
  )
}
