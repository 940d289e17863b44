import { flatName } from '../engine/mappers.js'
import type { Context, ValueOf } from '../engine/rules.js'
import type { Field } from '../source/field.js'
import { readOrcid } from '../values/name-identifiers.js'
import { personalName } from '../values/names.js'

/** A contact, which may also be an organisation or a project. */
export function person(field: Field, context: Context): ValueOf<'creators'> {
  const [written] = field.all('name')
  const [familyName, givenName] = [field.get('familyName'), field.get('givenNames')]
  const flat = written && flatName(written, context)
  const parts = (!flat || (familyName && givenName)) && personalName(familyName, givenName)

  const orcid = field.get('orcid')
  const identifier = readOrcid(orcid)
  if (orcid && !identifier) context.warn(`"${orcid}" is not an ORCID iD, and is left out`)
  return {
    ...flat,
    ...parts,
    name: flat?.name || (parts ? parts.name : undefined),
    nameIdentifiers: [identifier],
    affiliation: [{ name: institution(field.all('address')[0]?.rawText ?? '') }],
  }
}

/** An address up to its first number or e-mail address: the street may be somebody's home. */
function institution(address: string): string {
  const text = address.trim()
  const lines = text.split(/[\r\n]/.test(text) ? /,?\s*[\r\n]\s*/ : /,\s*/)
  const street = lines.findIndex((line) => /[\d@]/.test(line))
  return lines.slice(0, street === -1 ? undefined : street).join(', ')
}
