import type { Context, ValueOf } from '../engine/rules.js'
import { isInternal, unlessInternal, unlessPrivate } from '../geo/internal-paths.js'
import {
  covered,
  forEachParent,
  doisIn,
  linksTo,
  ownIdentifier,
  publicIdentifier,
  statement,
  textsAt,
} from '../geo/mappers.js'
import { pointOrBox } from '../geo/places.js'
import {
  RELATION_TYPES,
  type RelationType,
  type ResourceTypeGeneral,
} from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { withoutTime } from '../values/dates.js'
import { isUrl } from '../values/identifiers.js'
import { readLicence } from '../values/licences.js'
import { lookup, termOf } from '../values/lookup.js'
import { isPlaceholder } from '../values/placeholders.js'

const generalTypeOf = lookup<ResourceTypeGeneral>({
  series: 'Collection',
  collection: 'Collection',
  service: 'Service',
  software: 'Software',
  application: 'Software',
  model: 'Model',
})

export function scope({ text }: Field): ValueOf<'resourceType'> {
  return {
    resourceTypeGeneral: generalTypeOf(text) ?? 'Dataset',
    resourceType: unlessInternal(text),
  }
}

/** The scope is a dataset where the record does not say. */
export function defaultScope(_: Context, { name }: Field): ValueOf<'resourceType'> {
  return name.includes('Service')
    ? { resourceTypeGeneral: 'Service', resourceType: 'service' }
    : { resourceTypeGeneral: 'Dataset', resourceType: 'dataset' }
}

function linkOf(field: Field | undefined): string | undefined {
  const link = field?.get('Anchor/@xlink:href')
  return link && isUrl(link) && !isInternal(link) ? link : undefined
}

const thesaurusOf = forEachParent((set) => {
  const [title] = set.all('thesaurusName/*/title')
  const name = title?.text ?? set.get('thesaurusName/@xlink:title') ?? ''
  return {
    subjectScheme: isPlaceholder(name) ? undefined : unlessPrivate(name),
    schemeUri: linkOf(title),
  }
})

/** The last choice of a pick list. */
const NO_KEYWORD = /^\s*other\s*$/i

export function keyword(field: Field): (ValueOf<'subjects'> | undefined)[] {
  const { subjectScheme, schemeUri } = thesaurusOf(field)
  const valueUri = linkOf(field)
  return [field, ...field.translations].map(({ rawText, attributes }) =>
    isInternal(rawText) || NO_KEYWORD.test(rawText)
      ? undefined
      : { subject: rawText, lang: attributes['xml:lang'], subjectScheme, schemeUri, valueUri },
  )
}

export function topic({ text, lang }: Field): ValueOf<'subjects'> {
  return { subject: unlessInternal(text), subjectScheme: 'ISO 19115 Topic Category', lang }
}

export function period(field: Field): ValueOf<'dates'> | undefined {
  const [start = '', end = ''] = ['begin', 'end'].map((side) => {
    const [position] = [...field.all(`${side}Position`), ...field.all(`${side}/*/timePosition`)]
    const doubt = position?.attributes.indeterminatePosition
    // A period that ends before a day, or begins after it, still lies within that bound.
    const isBound = !doubt || doubt === (side === 'end' ? 'before' : 'after')
    return position && isBound ? withoutTime(position.text) : ''
  })
  return covered(start, end)
}

export function boundingBox(box: Field, { warn }: Context): ValueOf<'geoLocations'> | undefined {
  return pointOrBox(
    {
      west: box.get('westBoundLongitude'),
      east: box.get('eastBoundLongitude'),
      south: box.get('southBoundLatitude'),
      north: box.get('northBoundLatitude'),
    },
    warn,
  )
}

/** A gazetteer's number, address or letters name no place to a reader: `AK` need not be Alaska. */
export function placeName({ text }: Field): ValueOf<'geoLocations'> | undefined {
  return /\p{L}/u.test(text) &&
    !/^[A-Z]{1,2}$/.test(text) &&
    !publicIdentifier(text) &&
    !isInternal(text)
    ? { geoLocationPlace: text }
    : undefined
}

/** An extent's description may be about its time or depth, or be an essay. */
export function describedPlace(field: Field): ValueOf<'geoLocations'> | undefined {
  const isAboutMore = ['../temporalElement', '../verticalElement'].some(
    (path) => field.all(path).length > 0,
  )
  return isAboutMore || field.text.length > 200 || /\d{4}/.test(field.text)
    ? undefined
    : placeName(field)
}

export function identifier(field: Field): ValueOf<'alternateIdentifiers'> | undefined {
  // Some catalogues write the words `Dataset DOI` here, and the DOI as the code of its authority.
  const isLabel = /^(?:\w+ )?DOI$/i.test(field.text)
  const linked = publicIdentifier(
    isLabel ? field.get('../authority/*/identifier/*/code') : linkOf(field),
  )
  return ownIdentifier(linked?.type === 'DOI' ? linked.identifier : field.text)
}

const byAssociation = lookup<RelationType>({
  largerWorkCitation: 'IsPartOf',
  isComposedOf: 'HasPart',
  revisionOf: 'IsNewVersionOf',
})
const byName = termOf(RELATION_TYPES)

const ASSOCIATED_AT = [
  ...[
    'aggregateDataSetIdentifier',
    'aggregateDataSetName/*/identifier',
    'name/*/identifier',
  ].flatMap((path) => [`${path}/*/code`, `${path}/*/code/Anchor/@xlink:href`]),
  'name/*/onlineResource/*/linkage',
]

export function association(field: Field, context: Context): ValueOf<'relatedIdentifiers'>[] {
  const type = field.get('associationType')
  // NOAA gives a work's address as that of a party, where only a DOI is surely the work's.
  const dois = textsAt(field, ['aggregateDataSetName/**/linkage']).flatMap(doisIn)
  return linksTo(
    [...textsAt(field, ASSOCIATED_AT), ...dois],
    byAssociation(type) ?? byName(type) ?? 'References',
    context,
  )
}

/** The codes of `MD_RestrictionCode`, which editors also write as text. They are no licences. */
const RESTRICTION_CODE =
  /^(?:otherRestrictions|copyright|licen[cs]e|patent|trademark|restricted|unrestricted|intellectualPropertyRights|conditions unknown)$/i

export function constraint(field: Field, context: Context): ValueOf<'rightsList'>[] {
  const { text } = field
  if (RESTRICTION_CODE.test(text)) return []
  const link = linkOf(field)
  // INSPIRE's links explain a kind of restriction, and are not the terms themselves.
  if (link && !link.includes('inspire.ec.europa.eu'))
    return [readLicence(text === link ? undefined : unlessInternal(text) || undefined, link)]
  return text.startsWith('{') && !isInternal(text)
    ? [licenceInJson(text)]
    : statement(field, context)
}

/** German catalogues write `{"id": …, "name": …, "url": …}`. */
function licenceInJson(text: string): ValueOf<'rightsList'> {
  const [name, url] = [/"name" ?: ?"([^"]*)"/, /"url" ?: ?"([^"]*)"/].map(
    (key) => key.exec(text)?.[1],
  )
  return readLicence(name ?? (url ? undefined : text), url)
}

export function citedLicence(citation: Field): ValueOf<'rightsList'> | undefined {
  const name = unlessInternal(citation.get('title') ?? citation.get('licenseName'))
  const url = textsAt(citation, [
    'onlineResource/*/linkage',
    'licenseLink',
    'title/Anchor/@xlink:href',
  ]).find((link) => isUrl(link) && !isInternal(link))
  return (name ?? url) ? readLicence(name, url) : undefined
}
