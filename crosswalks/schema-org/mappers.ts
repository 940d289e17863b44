import type { Context, Mapper, ValueOf } from '../engine/rules.js'
import { isInternal, unlessInternal, unlessPrivate } from '../geo/internal-paths.js'
import { standardLicenceAt } from '../geo/licences.js'
import {
  covered,
  linksTo,
  ownIdentifier,
  prose,
  publicIdentifier,
  splitKeywords,
  statement,
  textsAt,
} from '../geo/mappers.js'
import { type RelationType, RESOURCE_TYPES } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { withoutTime } from '../values/dates.js'
import { isUrl } from '../values/identifiers.js'
import { readLicence } from '../values/licences.js'
import { GENERAL_TYPES } from './types.js'
import { identifiersOf, isText, nameOf } from './values.js'

/** For a property whose things have no one text: only its texts are mapped. */
export function ifText<T>(map: Mapper<T>): Mapper<T> {
  return (field, context) => (isText(field) ? map(field, context) : undefined)
}

/** The landing pages state DataCite's own type, where schema.org has no name for it. */
export function statedType({ text }: Field): ValueOf<'resourceType'> | undefined {
  const resourceTypeGeneral = RESOURCE_TYPES.find((type) => type === text)
  return resourceTypeGeneral && { resourceTypeGeneral }
}

export function workType({ text }: Field): ValueOf<'resourceType'> | undefined {
  const resourceTypeGeneral = GENERAL_TYPES.get(text)
  return resourceTypeGeneral && { resourceTypeGeneral, resourceType: text }
}

export function keywords(field: Field): ValueOf<'subjects'>[] {
  if (isText(field)) {
    const { text, lang } = field
    // In a list of keywords, a comma is part of its keyword, unless that is plainly a list too.
    const isList = field.all('../keywords').length === 1 || /,\S.*,\S/.test(text.slice(0, 200))
    return (isList ? splitKeywords(text) : [text])
      .filter((subject) => !isInternal(subject))
      .map((subject) => ({ subject, lang }))
  }
  const [set] = field.all('inDefinedTermSet')
  const scheme = set && nameOf(set)
  return [
    {
      subject: unlessInternal(field.get('name')),
      subjectScheme: scheme && !isUrl(scheme) ? unlessPrivate(scheme) : undefined,
      schemeUri: set && identifiersOf(set).find(isUrl),
      valueUri: identifiersOf(field).find(isUrl),
    },
  ]
}

/** A text such as `2012-08-01/..`, or an interval of OWL-Time. */
export function coverage(field: Field): ValueOf<'dates'> | undefined {
  if (isText(field)) return { date: withoutTime(field.text), dateType: 'Coverage' }
  const [start = '', end = ''] = ['hasBeginning', 'hasEnd'].map((side) => {
    const instant = field.children.find(({ name }) => name.endsWith(side))
    return withoutTime(instant?.children.find(({ name }) => name.includes('inXSD'))?.text ?? '')
  })
  return covered(start, end)
}

export function language(field: Field): string | undefined {
  return field.get('alternateName') ?? nameOf(field)
}

export function identifier(field: Field): ValueOf<'alternateIdentifiers'> | undefined {
  if (isText(field)) return ownIdentifier(field.text)
  const texts = textsAt(field, ['value', 'url', '@id'])
  const doi = texts.find((text) => publicIdentifier(text)?.type === 'DOI')
  return ownIdentifier(
    doi ?? texts[0],
    unlessPrivate(field.get('propertyID'))?.split(/[/#:]/).at(-1) || undefined,
  )
}

export function ownDoi({ text }: Field): ValueOf<'alternateIdentifiers'> | undefined {
  return publicIdentifier(text)?.type === 'DOI' ? ownIdentifier(text) : undefined
}

export function link(relationType: RelationType): Mapper<ValueOf<'relatedIdentifiers'>> {
  return (field, context) => linksTo(identifiersOf(field), relationType, context)
}

/** The first description is the abstract. Further ones hold notes on methods and use. */
export function description(
  field: Field,
  context: Context,
): ReturnType<Mapper<ValueOf<'descriptions'>>> {
  return prose(context.record.descriptions.length === 0 ? 'Abstract' : 'Other')(field, context)
}

export function licence(field: Field, context: Context): ValueOf<'rightsList'>[] {
  if (isText(field)) return statement(field, context)
  const name = unlessInternal(field.get('name') ?? field.get('text') ?? field.get('description'))
  const url = [...textsAt(field, ['license']), ...identifiersOf(field)].find(
    (text) => isUrl(text) && !isInternal(text),
  )
  return (name ?? url) ? [readLicence(name, url)] : []
}

/** Early guidance for the earth sciences put the licence among the publishing principles. */
export function standardLicence(field: Field): ValueOf<'rightsList'> | undefined {
  return identifiersOf(field).map(standardLicenceAt).find(Boolean)
}

/** An address in this place names a kind of content, and no format. */
export function format(field: Field): string | undefined {
  const name = nameOf(field)
  return name && !isUrl(name) ? unlessPrivate(name) : undefined
}

export function technique(field: Field): ValueOf<'descriptions'> {
  return { description: format(field), descriptionType: 'Methods' }
}
