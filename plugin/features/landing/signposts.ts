import { resolverUrl } from '../../../crosswalks/doi.js'
import { FORMATS } from '../../../crosswalks/writers/formats.js'
import { licenceUrlsOf, profileOf } from '../../../crosswalks/writers/record-values.js'
import { kindOf } from '../../../crosswalks/writers/resource-types.js'
import type { DataLinks } from '../../web/record/data-links.js'
import type { LandingView } from './view.js'

/** A typed link of signposting.org. */
export interface Signpost {
  rel: string
  href: string
  type?: string
}

/** By default, nginx fails an answer whose headers exceed 4 kB. */
const HEADER_LENGTH = 2500

/** The most important first. */
export function signpostsOf({ record, url }: LandingView, { downloads }: DataLinks): Signpost[] {
  return [
    { rel: 'cite-as', href: resolverUrl(record.doi) },
    { rel: 'type', href: `https://schema.org/${kindOf(record).schemaOrg}` },
    { rel: 'type', href: 'https://schema.org/AboutPage' },
    ...licenceUrlsOf(record)
      .slice(0, 1)
      .map((href) => ({ rel: 'license', href })),
    ...FORMATS.map(({ name, types: [type] }) => ({
      rel: 'describedby',
      href: `${url}?format=${name}`,
      type,
    })),
    ...record.creators
      .flatMap((creator) => profileOf(creator) ?? [])
      .map((href) => ({ rel: 'author', href })),
    ...downloads.map(({ url: href }) => ({ rel: 'item', href })),
  ]
}

/** As many as fit. The page's `link` elements have them all. */
export function linkHeader(signposts: Signpost[]): string {
  let room = HEADER_LENGTH
  return signposts
    .map(({ rel, href, type }) => `<${href}>; rel="${rel}"${type ? `; type="${type}"` : ''}`)
    .filter((link) => (room -= link.length + ', '.length) >= 0)
    .join(', ')
}
