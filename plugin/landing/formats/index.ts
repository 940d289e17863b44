import Negotiator from 'negotiator'
import { toDataCiteJson } from '../../../crosswalks/index.js'
import type { PublicExhibit } from '../exhibit.js'
import type { Holdings } from '../holdings.js'
import { toBibtex } from './bibtex.js'
import { toCitation } from './citation.js'
import { toCsl } from './csl.js'
import { toRis } from './ris.js'
import { toSchemaOrg } from './schema-org.js'

/** What a format is written from. */
export interface Landing extends PublicExhibit {
  /** The page's own address: absolute wherever the site's is known. */
  url: string
  holdings(): Promise<Holdings>
}

export interface Format {
  /** Its value for `?format=`. */
  name: string
  label: string
  /** The first is its own. `Accept` may also ask by the others. */
  types: [string, ...string[]]
  extension: string
  write(landing: Landing): string | Promise<string>
}

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`

export const FORMATS: Format[] = [
  {
    name: 'bibtex',
    label: 'BibTeX',
    types: ['application/x-bibtex'],
    extension: 'bib',
    write: ({ record }) => toBibtex(record),
  },
  {
    name: 'ris',
    label: 'RIS',
    types: ['application/x-research-info-systems'],
    extension: 'ris',
    write: ({ record }) => toRis(record),
  },
  {
    name: 'csl',
    label: 'CSL JSON',
    types: ['application/vnd.citationstyles.csl+json'],
    extension: 'csl.json',
    write: ({ record }) => json(toCsl(record)),
  },
  {
    name: 'datacite-xml',
    label: 'DataCite XML',
    types: ['application/vnd.datacite.datacite+xml', 'application/xml'],
    extension: 'xml',
    write: ({ xml }) => xml,
  },
  {
    name: 'datacite-json',
    label: 'DataCite JSON',
    types: ['application/vnd.datacite.datacite+json', 'application/json'],
    extension: 'json',
    write: ({ record }) => json(toDataCiteJson(record)),
  },
  {
    name: 'json-ld',
    label: 'JSON-LD',
    types: ['application/ld+json', 'application/vnd.schemaorg.ld+json'],
    extension: 'jsonld',
    write: async (landing) =>
      json(toSchemaOrg(landing.record, landing.url, await landing.holdings())),
  },
  {
    name: 'text',
    label: 'Text',
    types: ['text/x-bibliography', 'text/plain'],
    extension: 'txt',
    write: ({ record }) => `${toCitation(record)}\n`,
  },
]

export interface Choice {
  format: Format | 'page'
  /** For `Content-Type`. */
  type: string
}

const offer = (format: Choice['format'], type: string): Choice => ({
  format,
  type: `${type}; charset=utf-8`,
})
const OFFERS = [
  offer('page', 'text/html'),
  ...FORMATS.flatMap((format) => format.types.map((type) => offer(format, type))),
]

/** A format's name wins over `Accept`. Undefined where nothing that is offered will do. */
export function choose(name: unknown, accept: string | undefined): Choice | undefined {
  const named = OFFERS.find(({ format }) => format !== 'page' && format.name === name)
  if (named) return named
  const negotiator = new Negotiator({ headers: { accept: accept || '*/*' } })
  const best = negotiator.mediaType(OFFERS.map(({ type }) => type))
  return OFFERS.find(({ type }) => type === best)
}
