import { parseDoi } from '../doi.js'
import { related, rights } from '../engine/mappers.js'
import type { Context, MapperResult, ValueOf } from '../engine/rules.js'
import type { Rights } from '../record/record.js'
import {
  type ContributorType,
  RELATION_TYPES,
  type RelationType,
  type TitleType,
} from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { readDate, withoutTime } from '../values/dates.js'
import { findDois, isUrl, readIdentifier } from '../values/identifiers.js'
import { lookup, termOf } from '../values/lookup.js'

const titleTypeOf = lookup<TitleType>({
  alternative: 'AlternativeTitle',
  subtitle: 'Subtitle',
  translated: 'TranslatedTitle',
})

/** The qualifiers of `dc.relation` that DataCite calls something else. */
const renamedRelation = lookup<RelationType>({
  ispartofseries: 'IsPartOf',
  isformatof: 'IsVariantFormOf',
  hasformat: 'IsOriginalFormOf',
  isbasedon: 'IsDerivedFrom',
  replaces: 'Obsoletes',
  isreplacedby: 'IsObsoletedBy',
})
const sameRelation = termOf(RELATION_TYPES)

/** Qualifiers of `dc.identifier` that identify something other than the item. */
const NOT_THE_ITEM = new Set(['citedreference', 'orcid', 'source'])

const SENTENCE = /\b(?:was|were|is|are|by|we|thanks?|supported|funded)\b/i

function qualifierOf({ name }: Field): string | undefined {
  const dot = name.indexOf('.', 'dc.'.length)
  return dot === -1 ? undefined : name.slice(dot + 1)
}

export function qualifiedTitle(field: Field): ValueOf<'titles'> | undefined {
  const qualifier = qualifierOf(field)
  if (!qualifier) return undefined
  return { title: field.text, lang: field.lang, titleType: titleTypeOf(qualifier) ?? 'Other' }
}

export function qualifiedSubject(field: Field): ValueOf<'subjects'> {
  const { authority } = field.attributes
  const valueUri = authority && isUrl(authority) ? authority : undefined
  const qualifier = qualifierOf(field)
  const subjectScheme = qualifier === 'other' ? undefined : qualifier
  return { subject: field.text, lang: field.lang, subjectScheme, valueUri }
}

/** A contributor that a setting names, and the repository where none does. */
export function institution(
  contributorType: ContributorType,
  setting: string,
): (context: Context) => ValueOf<'contributors'> {
  return ({ settings, publisher }) => ({
    name: settings[setting] ?? publisher,
    nameType: 'Organizational',
    contributorType,
  })
}

/** Typed by its qualifier. An unqualified one is mapped only where its form tells its type. */
export function identifier(field: Field): ValueOf<'alternateIdentifiers'> | undefined {
  const qualifier = qualifierOf(field)
  if (qualifier && NOT_THE_ITEM.has(qualifier)) return undefined
  const { text } = field
  const doi = text.includes(' ') ? null : parseDoi(text)
  if (doi) return { alternateIdentifier: doi, alternateIdentifierType: 'DOI' }
  const alternateIdentifierType = qualifier ?? readIdentifier(text)?.type
  return alternateIdentifierType
    ? { alternateIdentifier: text, alternateIdentifierType }
    : undefined
}

/** DataCite has no plain "related to", and References claims the least. */
export function relation(
  field: Field,
  context: Context,
): MapperResult<ValueOf<'relatedIdentifiers'>> {
  const qualifier = qualifierOf(field)
  return related(renamedRelation(qualifier) ?? sameRelation(qualifier) ?? 'References')(
    field,
    context,
  )
}

export function citedWorks({ text }: Field): ValueOf<'relatedIdentifiers'>[] {
  return findDois(text).map((doi) => ({
    relatedIdentifier: doi,
    relatedIdentifierType: 'DOI',
    relationType: 'References',
  }))
}

/** DSpace stores a licence's name in `dc.rights` and its URL in `dc.rights.uri`: they are one. */
export function mergedRights(field: Field, { record }: Context): Rights[] {
  if (field.name === 'dc.rights.holder') return []
  if (field.name === 'dc.rights.uri') {
    return rights(field).filter(
      ({ rightsUri }) =>
        !rightsUri || !record.rightsList.some((existing) => existing.rightsUri === rightsUri),
    )
  }
  return rights(field).map((named) => {
    if (!named.rightsIdentifier) return named
    const linked = field.all('/dc.rights.uri').slice(0, 10).flatMap(rights)
    const same = linked.find(({ rightsIdentifier }) => rightsIdentifier === named.rightsIdentifier)
    return same ? { ...named, rightsUri: same.rightsUri } : named
  })
}

/** The components of a DCMI Period, Point or Box: `start=1990; end=1995`. */
function componentsOf(text: string): Record<string, string | undefined> {
  const pairs = text.split(';').map((component) => component.split('=').map((side) => side.trim()))
  return Object.fromEntries(pairs.filter((pair) => pair.length === 2)) as Record<string, string>
}

function periodOf(text: string): string | undefined {
  const { start, end } = componentsOf(text)
  const period = (start ?? end) ? `${start ?? ''}/${end ?? ''}` : text
  return readDate(period) && withoutTime(period)
}

export function coveredDates({ text }: Field): ValueOf<'dates'> {
  return { date: periodOf(text), dateType: 'Coverage' }
}

/** A period that is no date, such as `Holocene`, is still something that the item is about. */
export function namedPeriod({ text, lang }: Field): ValueOf<'subjects'> | undefined {
  return periodOf(text) ? undefined : { subject: text, lang }
}

export function place({ text, name }: Field): ValueOf<'geoLocations'> | undefined {
  if (name === 'dc.coverage' && periodOf(text)) return undefined
  const parts = componentsOf(text)
  const isInDegrees = !parts.projection && /deg|^$/i.test(parts.units ?? '')
  if (isInDegrees && parts.east && parts.north) {
    return {
      geoLocationPlace: parts.name,
      geoLocationPoint: { pointLongitude: parts.east, pointLatitude: parts.north },
    }
  }
  if (isInDegrees && parts.northlimit) {
    const geoLocationBox = {
      westBoundLongitude: parts.westlimit,
      eastBoundLongitude: parts.eastlimit,
      southBoundLatitude: parts.southlimit,
      northBoundLatitude: parts.northlimit,
    }
    return { geoLocationPlace: parts.name, geoLocationBox }
  }
  return { geoLocationPlace: text }
}

/** The field holds a funder's name in some repositories, and an acknowledgement in others. */
function namesFunder(text: string): boolean {
  return text.length <= 200 && !SENTENCE.test(text)
}

export function funder({ text }: Field): ValueOf<'fundingReferences'> | undefined {
  return namesFunder(text) ? { funderName: text } : undefined
}

export function sponsorshipNote({ text, lang }: Field): ValueOf<'descriptions'> | undefined {
  return namesFunder(text) ? undefined : { description: text, descriptionType: 'Other', lang }
}

export function mediaFormat(field: Field): string | undefined {
  return field.name === 'dc.format.extent' ? undefined : field.text
}
