import { resolverUrl } from '../doi.js'
import type { DataCiteRecord } from '../record/record.js'
import { oneLine } from '../values/text.js'
import { spelledOut, titleOf } from './record-values.js'

const MAX_NAMES = 20

const sentence = (text: string): string => (/[.?!]$/.test(text) ? text : `${text}.`)

/** With the elements that DataCite recommends, and names as the record spells them. */
export function toCitation(record: DataCiteRecord): string {
  const { creators, publicationYear, version, resourceType, publisher, doi } = record
  const names = creators.slice(0, MAX_NAMES).map(({ name }) => name)
  if (creators.length > MAX_NAMES) names.push('et al.')
  const edition = version ? ` (Version ${version})` : ''
  const kind = spelledOut(resourceType.resourceTypeGeneral)
  return oneLine(
    `${names.join('; ')} (${publicationYear}). ${titleOf(record).title}${edition} [${kind}]. ${sentence(publisher.name)} ${resolverUrl(doi)}`,
  )
}
