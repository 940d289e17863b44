import { resolverUrl } from '../doi.js'
import type { DataCiteRecord } from '../record/record.js'
import { abstractOf, keywordsOf, titleOf } from './record-values.js'
import { kindOf } from './resource-types.js'

/** One item, as doi.org gives it. */
export function toCsl(record: DataCiteRecord): object {
  return {
    id: resolverUrl(record.doi),
    type: kindOf(record).csl,
    title: titleOf(record).title,
    author: record.creators.map(({ name, familyName, givenName }) =>
      familyName && givenName ? { family: familyName, given: givenName } : { literal: name },
    ),
    issued: { 'date-parts': [[record.publicationYear]] },
    publisher: record.publisher.name,
    version: record.version,
    abstract: abstractOf(record)?.description,
    keyword: keywordsOf(record).join(', ') || undefined,
    language: record.language,
    DOI: record.doi,
    URL: resolverUrl(record.doi),
  }
}
