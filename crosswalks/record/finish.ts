import { parseDoi } from '../doi.js'
import type { RecordBuilder } from '../engine/record-builder.js'
import type { Warn } from '../warnings.js'
import { mergeRights } from './merge-rights.js'

/** DataCite drops an alternate identifier that is a DOI, so it is sent as a link. */
function linkOtherDois(builder: RecordBuilder, warn: Warn): void {
  const { alternateIdentifiers, relatedIdentifiers } = builder.record
  const isDoi = ({ alternateIdentifierType = '' }): boolean =>
    alternateIdentifierType.toUpperCase() === 'DOI'
  if (!alternateIdentifiers.some(isDoi)) return
  const linked = new Set(
    relatedIdentifiers.map(({ relatedIdentifier }) => relatedIdentifier.toLowerCase()),
  )
  const origins = builder.origins.filter(({ property }) => property === 'alternateIdentifiers')
  for (const [index, value] of alternateIdentifiers.entries()) {
    const doi = isDoi(value) && parseDoi(value.alternateIdentifier)
    if (!doi || linked.has(doi)) continue
    const link = {
      relatedIdentifier: doi,
      relatedIdentifierType: 'DOI',
      relationType: 'IsIdenticalTo',
    }
    builder.add('relatedIdentifiers', link, warn, origins[index]?.rule ?? '', origins[index]?.field)
  }
  builder.replace(
    'alternateIdentifiers',
    alternateIdentifiers.map((value) =>
      isDoi(value) && parseDoi(value.alternateIdentifier) ? undefined : value,
    ),
  )
}

/** What can only be settled once every rule has run. A DataCite source's rights are its author's own. */
export function finish(builder: RecordBuilder, isDataCite: boolean, warn: Warn): void {
  linkOtherDois(builder, warn)
  const { rightsList } = builder.record
  if (rightsList.length > 1 && !isDataCite)
    builder.replace('rightsList', mergeRights(rightsList, warn))
}
