import { parseDoi } from './doi.js'
import type { RecordBuilder } from './engine/record-builder.js'
import { CrosswalkError } from './error.js'
import type { FormatClass } from './formats.js'
import { objectUrl, type RepositoryObject } from './object.js'
import type { Creator } from './record/record.js'
import type { RelationType } from './record/vocabularies.js'
import { readDate } from './values/dates.js'
import { readOrcid } from './values/name-identifiers.js'
import { remember } from './values/remember.js'
import type { Warn } from './warnings.js'

/** A link to another version of the object, or to a package that holds it. */
export interface Link {
  relationType: RelationType
  identifier: string
  type: 'DOI' | 'URL'
}

/** DataCite's codes for a value that is unknown, and for one that is not available. */
const UNKNOWN = '(:unkn)'
const UNAVAILABLE = '(:unav)'

const SYMBOLIC_SUBJECT = /^(?:public|authenticatedUser|verifiedUser|anonymous)$/i

const LISTED_PART = /(?:^|,)\s*(\w+)\s*=\s*(?:"([^"]*)"|((?:\\.|[^\\,])+))/g
const SLASHED_PART = /\/(\w+)=(?:"([^"]*)"|([^/]+))/g

export function linksOf(
  object: Partial<RepositoryObject>,
  nodeUrl: string | undefined,
  warn: Warn,
): Link[] {
  const link = (relationType: RelationType, id: string | undefined): Link[] => {
    if (!id) return []
    const doi = parseDoi(id)
    if (doi) return [{ relationType, identifier: doi, type: 'DOI' }]
    if (nodeUrl) return [{ relationType, identifier: objectUrl(nodeUrl, id), type: 'URL' }]
    warn(
      `the ${relationType} link to ${id} is left out: it has no DOI, and there is no node URL (--node-url)`,
    )
    return []
  }
  return [
    ...link('IsVersionOf', parseDoi(object.seriesId) ?? undefined),
    ...link('IsNewVersionOf', object.obsoletes),
    ...link('IsPreviousVersionOf', object.obsoletedBy),
    ...(object.partOf ?? []).flatMap((id) => link('IsPartOf', id)),
  ]
}

export interface Fallbacks {
  object: Partial<RepositoryObject>
  formatClass: FormatClass
  publisher: string | undefined
  year: number | string | undefined
  /** A crosswalk read a document, which should have had a title and a creator. */
  isCrosswalked: boolean
  declaresFormats: boolean
  strict: boolean
}

/** Fills in what DataCite requires and the rules did not make, or refuses the record. */
export function addFallbacks(builder: RecordBuilder, fallbacks: Fallbacks, warn: Warn): void {
  const { object, formatClass, publisher, year, isCrosswalked, strict } = fallbacks
  const reportMissing = (name: string, instead: string): void => {
    if (strict)
      throw missing(`the metadata has no ${name}, and strict mode takes no fallback; add one`)
    warn(`the metadata has no ${name}, so ${instead}`)
  }

  if (builder.count('titles') === 0) {
    const title = formatClass === 'metadata' ? 'Metadata object' : 'Data object'
    if (isCrosswalked) reportMissing('title', `it is called "${title}"`)
    builder.add('titles', { title }, warn, 'fallback: the format class')
  }

  if (builder.count('creators') === 0) {
    if (isCrosswalked) reportMissing('creator', 'the rights holder stands in')
    if (!object.rightsHolder?.trim()) {
      throw missing(
        'the metadata has no creator, and there is no rightsHolder to stand in; add a creator, or give the object (--system-metadata)',
      )
    }
    if (
      !builder.add(
        'creators',
        readSubject(object.rightsHolder.trim()),
        warn,
        'fallback: rightsHolder',
      )
    ) {
      warn(`the rights holder is not a name, so the creator is ${UNKNOWN}`)
      builder.add('creators', { name: UNKNOWN }, warn, 'fallback: unknown')
    }
  }

  builder.add('publisher', { name: publisher }, warn, 'fallback: the publisher option')
  if (builder.count('publisher') === 0) {
    reportMissing('publisher', `it is ${UNAVAILABLE}; name one (--publisher)`)
    builder.add('publisher', { name: UNAVAILABLE }, warn, 'fallback: unavailable')
  }

  builder.add('publicationYear', year, warn, 'fallback: the year option')
  if (builder.count('publicationYear') === 0) {
    const uploaded = utcYear(object.dateUploaded)
    if (builder.add('publicationYear', uploaded, warn, 'fallback: dateUploaded') && isCrosswalked)
      warn('the metadata has no publication date, so the year is that of the upload')
  }
  if (builder.count('publicationYear') === 0) {
    throw missing(
      'the metadata has no usable publication date, and there is no dateUploaded to stand in; add a date, or give the year (--year)',
    )
  }

  const resourceType = { resourceTypeGeneral: 'Dataset', resourceType: formatClass }
  builder.add('resourceType', resourceType, warn, 'fallback: the format class')
  if (!fallbacks.declaresFormats) builder.add('formats', object.formatId, warn, 'formatId')
}

function missing(message: string): CrosswalkError {
  return new CrosswalkError('MISSING_PROPERTY', message)
}

/** A DataONE subject as a creator: an ORCID iD, a distinguished name, or a plain name. */
function readSubject(subject: string): Creator | undefined {
  if (SYMBOLIC_SUBJECT.test(subject)) return undefined
  const orcid = readOrcid(subject)
  if (orcid) return { name: orcid.nameIdentifier, nameType: 'Personal', nameIdentifiers: [orcid] }
  return { name: nameIn(subject) }
}

/** Many objects have the same rights holder. */
const nameIn = remember((subject) => namePart(subject, 'cn') ?? namePart(subject, 'uid') ?? subject)

/** One attribute of a distinguished name, in RFC 4514's form or in OpenSSL's `/O=Lab/CN=Ada`. */
function namePart(subject: string, attribute: 'cn' | 'uid'): string | undefined {
  const parts = [...subject.matchAll(subject.startsWith('/') ? SLASHED_PART : LISTED_PART)]
  const [, , quoted, escaped] = parts.find(([, name]) => name?.toLowerCase() === attribute) ?? []
  return (
    quoted ??
    escaped?.replace(/((?:\\[\da-f]{2})+)|\\(.)/gi, (_, hex: string | undefined, mark: string) =>
      hex ? Buffer.from(hex.replaceAll('\\', ''), 'hex').toString() : mark,
    )
  )
}

function utcYear(uploaded: string | Date | undefined): number | string | undefined {
  if (!uploaded) return undefined
  // `Date` would read a time without a zone as local time, and the year would depend on the server.
  if (typeof uploaded === 'string' && !/:\d\d(?:\.\d+)? ?(?:Z|GMT|UTC|[+-]\d\d)/.test(uploaded)) {
    return readDate(uploaded.trim())
  }
  return new Date(uploaded).getUTCFullYear() || undefined
}
