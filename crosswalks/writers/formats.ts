import type { DataCiteRecord } from '../record/record.js'
import type { Download } from './schema-org.js'

/** What a format is written from. */
export interface FormatInput {
  record: DataCiteRecord
  xml: string
  /** The landing page, where there is one. */
  url?: string
  downloads?(this: void): Promise<Download[]>
}

export interface Format {
  /** Its value for `?format=` and `convert --to`. */
  name: string
  label: string
  /** The first is its own. `Accept` may also ask by the others. */
  types: [string, ...string[]]
  extension: string
  write(input: FormatInput): Promise<string>
}

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`

/** Every host reads this table at its start, so each writer is loaded when it is first used. */
export const FORMATS: Format[] = [
  {
    name: 'bibtex',
    label: 'BibTeX',
    types: ['application/x-bibtex'],
    extension: 'bib',
    write: async ({ record }) => (await import('./bibtex.js')).toBibtex(record),
  },
  {
    name: 'ris',
    label: 'RIS',
    types: ['application/x-research-info-systems'],
    extension: 'ris',
    write: async ({ record }) => (await import('./ris.js')).toRis(record),
  },
  {
    name: 'csl',
    label: 'CSL JSON',
    types: ['application/vnd.citationstyles.csl+json'],
    extension: 'csl.json',
    write: async ({ record }) => json((await import('./csl.js')).toCsl(record)),
  },
  {
    name: 'datacite-xml',
    label: 'DataCite XML',
    types: ['application/vnd.datacite.datacite+xml', 'application/xml'],
    extension: 'xml',
    write: async ({ xml }) => xml,
  },
  {
    name: 'datacite-json',
    label: 'DataCite JSON',
    types: ['application/vnd.datacite.datacite+json', 'application/json'],
    extension: 'json',
    write: async ({ record }) => json((await import('./datacite-json.js')).toDataCiteJson(record)),
  },
  {
    name: 'json-ld',
    label: 'JSON-LD',
    types: ['application/ld+json', 'application/vnd.schemaorg.ld+json'],
    extension: 'jsonld',
    write: async ({ record, url, downloads }) =>
      json((await import('./schema-org.js')).toSchemaOrg(record, url, await downloads?.())),
  },
  {
    name: 'text',
    label: 'Text',
    types: ['text/x-bibliography', 'text/plain'],
    extension: 'txt',
    write: async ({ record }) => `${(await import('./citation.js')).toCitation(record)}\n`,
  },
]
