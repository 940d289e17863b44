import { contributorTypeOf } from '../eml/roles.js'
import type { Context, ValueOf } from '../engine/rules.js'
import { isInternal, unlessInternal, unlessPrivate } from '../geo/internal-paths.js'
import { textsAt } from '../geo/mappers.js'
import { affiliated, orcidAmong, organisation, person, somebody } from '../geo/parties.js'
import type { Creator } from '../record/record.js'
import type { Field } from '../source/field.js'
import { type Funding, readFunding } from '../values/funding.js'
import { isUrl, readFunderIdentifier } from '../values/identifiers.js'
import { personalName } from '../values/names.js'
import type { Warn } from '../warnings.js'
import { identifiersOf, isText, nameOf } from './values.js'

const ORGANISATION = /Organi[sz]ation|Project|Corporation|Consortium|University|Agency|NGO|Library/

/** A Role holds its party under the key that leads to the Role itself. */
const IN_ROLE = ['creator', 'author', 'contributor']

/** A Person, an Organization, a Role that holds one, or a name. */
export function party(field: Field, { warn }: Context): Creator[] {
  const held = [...new Set([field.name, ...IN_ROLE])].flatMap((key) => field.named(key))
  const isRole =
    held.length > 0 && (field.get('name') === undefined || field.get('roleName') !== undefined)
  return (isRole ? held : [field]).flatMap((each) => named(each, warn) ?? [])
}

function named(field: Field, warn: Warn): Creator | undefined {
  const type = textsAt(field, ['@type']).join(' ')
  const links = identifiersOf(field)
  if (ORGANISATION.test(type)) return organisation(nameOf(field), links, warn)
  const found =
    inParts(field, links) ??
    (type.includes('Person') ? person : somebody)(nameOf(field), links, warn)
  const employers = field
    .all('affiliation')
    .map((each) => organisation(nameOf(each), identifiersOf(each), warn))
  return found && affiliated(found, employers)
}

function inParts(field: Field, links: readonly string[]): Creator | undefined {
  const [name, familyName] = [field.get('name'), field.get('familyName')]
  const givenName = textsAt(field, ['givenName', 'additionalName']).join(' ') || undefined
  if (name ? !familyName || !(givenName ?? name === familyName) : !familyName && !givenName)
    return undefined
  if (isInternal(`${name} ${givenName} ${familyName}`)) return undefined
  const orcid = orcidAmong(links)
  const read = {
    ...personalName(familyName, givenName),
    ...(orcid && { nameIdentifiers: [orcid] }),
  }
  // A name that is already in the order of a citation may hold more than its two parts.
  return name?.startsWith(`${familyName},`) ? { ...read, name } : read
}

export function byRole(field: Field, context: Context): ValueOf<'contributors'>[] {
  const contributorType = contributorTypeOf(field.get('roleName') ?? '')
  return party(field, context).map((each) => ({ contributorType, ...each }))
}

function funderIn(field: Field): ValueOf<'fundingReferences'> | undefined {
  const funderName = nameOf(field)
  const identifier = identifiersOf(field)
    .map(readFunderIdentifier)
    .find(({ funderIdentifierType }) => funderIdentifierType && funderIdentifierType !== 'Other')
  return funderName && !isUrl(funderName) ? { funderName, ...identifier } : undefined
}

/** A funder, unless one of its grants is in the record. */
export function funder(
  field: Field,
  { record }: Context,
): ValueOf<'fundingReferences'> | undefined {
  const found = funderIn(field)
  const grants = record.fundingReferences.slice(0, 100)
  return grants.some(({ funderName }) => funderName === found?.funderName) ? undefined : found
}

/** What a grant without a funder says in words, or what stands in a grant's place. */
function fundingIn(field: Field): Funding {
  const text =
    field.named('funder').length > 0 ? undefined : (nameOf(field) ?? field.get('description'))
  return text && !/^(?:https?:|_:|#)\S*$/.test(text) && !isInternal(text)
    ? readFunding(text)
    : { references: [] }
}

export function fundingNote(field: Field): ValueOf<'descriptions'> {
  const { references, note } = fundingIn(field)
  // A grant's name may be its title, which only looks like a funder's name.
  const name = !isText(field) && references.length > 0 ? nameOf(field) : undefined
  return { description: note ?? (name && `Funding: ${name}`), descriptionType: 'Other' }
}

export function grant(field: Field): (ValueOf<'fundingReferences'> | undefined)[] {
  if (isText(field)) return fundingIn(field).references
  const identifiers = identifiersOf(field)
  const name = unlessInternal(field.get('name'))
  const isNumber = name !== undefined && /^\S*\d{3}\S*$/.test(name.slice(0, 60))
  const number =
    identifiers.find((text) => !isUrl(text) && !/^(?:_:|#)/.test(text)) ??
    (isNumber ? name : undefined)
  const award = {
    awardNumber: unlessPrivate(number),
    awardUri:
      unlessInternal(field.all('url').flatMap(identifiersOf).find(isUrl)) ??
      identifiers.find(isUrl),
    awardTitle: name === number ? undefined : name,
  }
  return field.all('funder').map((each) => {
    const found = funderIn(each)
    return found && { ...found, ...award }
  })
}
