import { isInternal, unlessInternal } from '../geo/internal-paths.js'
import { textsAt } from '../geo/mappers.js'
import type { Field } from '../source/field.js'

// Nearly every property of schema.org takes either a text or a thing.

export function isText({ content }: Field): boolean {
  return typeof content[0] === 'string'
}

export function plainText(field: Field): string | undefined {
  return isText(field) ? field.text : undefined
}

export function nameOf(field: Field): string | undefined {
  return unlessInternal(isText(field) ? field.text : (field.get('name') ?? field.get('legalName')))
}

/** The texts that may identify a thing, the surest first. */
export function identifiersOf(field: Field): string[] {
  if (isText(field)) return [field.text]
  const stated = field
    .all('identifier')
    .flatMap((each) => (isText(each) ? each.text : valuesOf(each)))
  const linked = ['url', 'sameAs'].flatMap((path) =>
    field.all(path).flatMap((link) => plainText(link) ?? link.get('@id') ?? []),
  )
  return [...stated, ...textsAt(field, ['@id']), ...linked].filter((text) => !isInternal(text))
}

/** A PropertyValue may leave the scheme of a bare ORCID iD to its `propertyID`. */
function valuesOf(identifier: Field): string[] {
  const value = identifier.get('value')
  const isOrcid = value && /^\d/.test(value) && /orcid/i.test(identifier.get('propertyID') ?? '')
  return isOrcid ? [`https://orcid.org/${value}`] : textsAt(identifier, ['value', 'url', '@id'])
}
