export interface DspaceAccount {
  user: string
  password: string
  /** `site` may edit every item, and `collections` those in the archive. Default: `site`. */
  administers?: 'site' | 'collections' | 'nothing'
}

/** How the site is set up. All of it can be changed while it runs. */
export interface DspaceSetup {
  /** Such as `7.6.5`. A major version alone stands for its latest release. */
  version: string | number
  name: string
  uiUrl: string
  handlePrefix: string
  accounts: DspaceAccount[]
  /** DSpace puts the caller's address in a group that may read restricted items. */
  onCampus: boolean
  /** `versioning.item.history.view.admin` */
  hidesHistories: boolean
  /** `metadata.hide.*` */
  hiddenFields: string[]
  /** `rest.search.max.results` */
  maxResults: number
  /** The server's hours ahead of UTC, which got into the search index before 7.6.1. */
  utcOffset: number
  /** While off, saves do not reach the search index. */
  indexing: boolean
  /** While off, searches fail. */
  solr: boolean
  oai: boolean
}

export type DspaceOptions = Partial<DspaceSetup>

const LATEST: Record<string, string> = { 7: '7.6.7', 8: '8.4', 9: '9.3', 10: '10.0' }

export function setupOf(options: DspaceOptions): DspaceSetup {
  return {
    ...{ version: 8, name: 'Sandbox Archive', uiUrl: 'https://archive.example.org' },
    handlePrefix: '123456789',
    accounts: [{ user: 'doi@example.org', password: 'apitest' }],
    hiddenFields: ['dc.description.provenance', 'person.email'],
    ...{ onCampus: false, hidesHistories: false, maxResults: 100, utcOffset: 0 },
    ...{ indexing: true, solr: true, oai: true },
    ...options,
  }
}

export function releaseOf({ version }: DspaceSetup): string {
  return LATEST[version] ?? String(version)
}

export function isAtLeast(setup: DspaceSetup, release: string): boolean {
  return releaseOf(setup).localeCompare(release, 'en', { numeric: true }) >= 0
}

const STOCK_FIELDS =
  /^(?:dc\.identifier(?:\.(?:uri|other|citation|govdoc|isbn|issn|ismn|sici|slug))?|dcterms\.identifier|dc\.(?:title|description|relation|subject|source|rights)(?:\.uri)?)$/

/** Whether the metadata registry has this field. It knows those that might hold a DOI. */
export function hasField(setup: DspaceSetup, field: string): boolean {
  return STOCK_FIELDS.test(field) || (field === 'dc.identifier.doi' && isAtLeast(setup, '7.3'))
}
