import { bareShoulder, foldCase, parseDoi } from '../../crosswalks/doi.js'
import type { RegistrarState } from './names.js'

export interface SandboxAccount {
  username: string
  password: string
  /** Such as `doi:10.5072/FK2`. DataCite grants their whole prefixes. Default: every shoulder. */
  shoulders?: string[]
  /** The hosts that DataCite lets this account's URLs name. Default: the sandbox's `domains`. */
  domains?: string[]
  /** The shoulders under which EZID cannot choose a suffix. */
  shouldersWithoutMinter?: string[]
  /** The shoulders whose DOIs EZID registers with Crossref, not DataCite. */
  crossrefShoulders?: string[]
}

export interface RecordStoreOptions {
  /** Default: `apitest`, with the password `apitest`. */
  accounts?: SandboxAccount[]
  /** Such as `example.org` or `*.example.org`. Default: `*`. */
  domains?: string[]
  /** Applied where a registrar applies its XSD. To refuse, return the cause or throw it. */
  validateXml?: (xml: string) => string | null | undefined | void
}

export interface SandboxRecord {
  /** Bare and in lower case. */
  doi: string
  state: RegistrarState
  url: string | null
  xml: string | null
}

export interface Seed extends Partial<SandboxRecord> {
  doi: string
  /** A username, which need not have an account. Default: the first account's. */
  owner?: string
  /** Why it is hidden. */
  reason?: string | null
  /** EZID's other elements, such as `datacite.title`. */
  elements?: Record<string, string>
  /** Where it resolves, as if DataCite had failed to update its Handle. The next write mends it. */
  resolvesTo?: string | null
}

export interface Entry extends SandboxRecord {
  owner: string
  /** Set while the Handle system does not hold `url`. */
  resolvesTo?: string | null
  /** Why it is hidden. */
  reason: string | null
  elements: Record<string, string>
  /** DataCite's JSON view, as far as it can differ from the XML. */
  properties: Record<string, unknown>
  created: Date
  updated: Date
}

/** The accounts and the records that all three APIs work on. */
export class RecordStore {
  readonly accounts: SandboxAccount[]
  readonly #entries = new Map<string, Entry>()
  /** Counts the changes, so that a list knows when to sort again. */
  revision = 0

  constructor(readonly options: RecordStoreOptions) {
    this.accounts = options.accounts ?? [{ username: 'apitest', password: 'apitest' }]
  }

  account(username: string): SandboxAccount | undefined {
    return this.accounts.find((known) => known.username.toLowerCase() === username.toLowerCase())
  }

  find(doi: string): Entry | undefined {
    return this.#entries.get(keyOf(doi))
  }

  all(): Entry[] {
    return [...this.#entries.values()]
  }

  /** A new record, not yet saved. */
  blank(doi: string, state: RegistrarState, owner: string): Entry {
    const now = new Date()
    const empty = { url: null, xml: null, reason: null, elements: {}, properties: {} }
    return { doi: keyOf(doi), state, owner, ...empty, created: now, updated: now }
  }

  save(entry: Entry): void {
    entry.updated = new Date()
    this.revision += 1
    this.#entries.set(entry.doi, entry)
  }

  remove(doi: string): boolean {
    this.revision += 1
    return this.#entries.delete(keyOf(doi))
  }

  seed({ doi, ...changes }: Seed): void {
    if (!parseDoi(doi)) {
      const message = `Cannot seed ${JSON.stringify(doi)}: expected a DOI such as 10.5072/fk2abc`
      throw Object.assign(new Error(message), { code: 'DOI_SANDBOX_SEED', statusCode: 400 })
    }
    const entry = this.find(doi) ?? this.blank(doi, 'published', this.accounts[0]?.username ?? '')
    const given = Object.entries<unknown>(changes).filter(([, value]) => value !== undefined)
    const properties = changes.xml === undefined ? entry.properties : {}
    this.save({ ...entry, ...Object.fromEntries(given), properties })
  }
}

function keyOf(doi: string): string {
  return parseDoi(doi) ?? foldCase(doi)
}

export function owns(account: SandboxAccount | null, entry: Entry): boolean {
  return account?.username.toLowerCase() === entry.owner.toLowerCase()
}

/** Whether one of the account's shoulders, bare and in lower case, passes the test. */
export function hasShoulder(account: SandboxAccount, test: (bare: string) => boolean): boolean {
  return account.shoulders?.map(bareShoulder).some(test) ?? true
}
