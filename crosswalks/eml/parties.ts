import type { Context, ValueOf } from '../engine/rules.js'
import type { Creator, NameIdentifier } from '../record/record.js'
import type { Field } from '../source/field.js'
import { withoutHtml } from '../values/html.js'
import { readFunderIdentifier } from '../values/identifiers.js'
import { looseKey } from '../values/lookup.js'
import { readIsni, readOrcid, readRor } from '../values/name-identifiers.js'
import { affiliationOf, withoutEmail } from '../values/names.js'
import { withoutBareNumber } from '../values/personal-numbers.js'
import { isPlaceholder } from '../values/placeholders.js'
import { quote } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { peopleNamed } from './individuals.js'
import { MAX_PARTY_ELEMENTS, MAX_PARTY_VALUES, tooLargeParty } from './limits.js'
import { contributorTypeOf } from './roles.js'
import { isShared } from './shared-identifiers.js'
import { firstText, textsAt } from './text.js'

/** A `userId` in any other directory is a local login, and stays in the repository. */
const DIRECTORIES = [
  { name: 'ORCID iD', pattern: /orcid/i, read: (text: string) => readOrcid(`orcid:${text}`) },
  { name: 'ROR ID', pattern: /\bror\b/i, read: readRor },
  { name: 'ISNI', pattern: /\bisni\b/i, read: readIsni },
]

function identifiersOf(field: Field, warn: Warn): NameIdentifier[] {
  // R's EML package writes a person's ORCID iD as the element's id.
  const id = (field.referenceTarget ?? field).attributes.id
  if (id === undefined && field.named('userId').length === 0) return []
  const found = new Map<string, NameIdentifier>()
  const orcid = id?.includes('orcid.org/') ? readOrcid(id) : undefined
  if (orcid) found.set(orcid.nameIdentifier, orcid)
  for (const userId of field.all('userId')) {
    const { text } = userId
    const directory =
      DIRECTORIES.find(({ pattern }) => text.includes('/') && pattern.test(text)) ??
      DIRECTORIES.find(({ pattern }) => pattern.test(userId.attributes.directory ?? ''))
    if (!directory || text === '' || userId.attributes.directory?.includes('sandbox.orcid'))
      continue
    const identifier = directory.read(text)
    if (identifier && isShared(identifier.nameIdentifier, field))
      warn(`${quote(text)} is given to different people, so it is left out`)
    else if (identifier) found.set(identifier.nameIdentifier, identifier)
    else {
      const label = text.includes('@') ? 'an e-mail address' : quote(text)
      warn(`${label} is not a valid ${directory.name}, so it is left out`)
    }
  }
  return [...found.values()]
}

function namesAt(parent: Field, path: string, warn: Warn): string[] {
  const names: string[] = []
  for (const field of parent.named(path)) {
    const name = withoutEmail(withoutHtml(firstText(field) ?? ''), warn)
    // R writes an empty part of a name as two quotation marks.
    if (name !== '' && name !== '""') names.push(name)
  }
  return names
}

function nameParts(name: Field, path: string, warn: Warn): string {
  if (name.content.length > 2 * MAX_PARTY_ELEMENTS) throw tooLargeParty(name)
  const part = namesAt(name, path, warn).join(' ')
  return part.length > 8 ? withoutBareNumber(part, warn) : part
}

/** A table of people with its columns out of step puts an iD or a web address in the place of the organisation. */
const LINK_ALONE = /^(?:https?:\/\/\S+|(?:\d{4}-){3}\d{3}[\dX])$/

/** Forms ask for a person, so some get the organisation's name a second time. */
function repeats(
  { familyName = '', givenName = '', name }: Creator,
  organisations: string[],
): boolean {
  const written = familyName || givenName ? givenName + familyName : name
  return organisations.some(
    (other) => Math.abs(other.length - written.length) < 4 && looseKey(other) === looseKey(written),
  )
}

/** An EML party: its people, with its organisations as their affiliation; else the organisation. */
export function party(field: Field, { warn }: Context): Creator[] {
  if ((field.referenceTarget ?? field).content.length > 2 * MAX_PARTY_ELEMENTS)
    throw tooLargeParty(field)
  const organisations = [...new Set(namesAt(field, 'organizationName', warn))].filter(
    (name) => !isPlaceholder(name) && !LINK_ALONE.test(name),
  )
  const individuals = field.named('individualName')
  if (individuals.length * organisations.length > MAX_PARTY_VALUES) throw tooLargeParty(field)
  const people = individuals
    .flatMap((name) =>
      // Symbiota writes the whole name, without its parts.
      name.children.length === 0
        ? peopleNamed(withoutEmail(name.text, warn), '')
        : peopleNamed(nameParts(name, 'surName', warn), nameParts(name, 'givenName', warn)),
    )
    // With a given name, it is more often the person who was put in the place of an organisation.
    .filter((person) => person.name !== '' && (person.givenName || !repeats(person, organisations)))
  if (people.length * organisations.length > MAX_PARTY_VALUES) throw tooLargeParty(field)
  const identifiers = identifiersOf(field, warn)

  if (people.length > 0) {
    const ror = identifiers.find(({ nameIdentifierScheme }) => nameIdentifierScheme === 'ROR')
    const affiliation = organisations.map((name) =>
      affiliationOf(name, organisations.length === 1 ? ror : undefined),
    )
    for (const person of people) {
      if (!repeats(person, organisations)) person.affiliation = affiliation
      // With several people in one party, there is no telling whose identifier it is.
      if (people.length === 1 && identifiers.length > 0)
        person.nameIdentifiers = identifiers.filter((each) => each !== ror)
    }
    return people
  }
  if (organisations.length > 0) {
    const own = identifiers.filter(({ nameIdentifierScheme }) => nameIdentifierScheme !== 'ORCID')
    const nameIdentifiers = organisations.length === 1 ? own : undefined
    return organisations.map((name) => ({ name, nameType: 'Organizational', nameIdentifiers }))
  }

  const name =
    namesAt(field, 'positionName', warn)[0] ?? (field.children.length === 0 ? field.text : '')
  if (name !== '' && !isPlaceholder(name)) return [{ name, nameIdentifiers: identifiers }]
  if (field.name === 'creator' && field.named('references').length === 0)
    warn('a creator with no name is left out')
  return []
}

export function byRole(field: Field, context: Context): ValueOf<'contributors'>[] {
  if (field.content.length > 2 * MAX_PARTY_ELEMENTS) throw tooLargeParty(field)
  const roles = new Set(textsAt(field, 'role').map(contributorTypeOf))
  const known = [...roles].filter((type) => type !== 'Other')
  const parties = party(field, context)
  const affiliations = parties[0]?.affiliation?.length || 1
  if (known.length * parties.length * affiliations > MAX_PARTY_VALUES) throw tooLargeParty(field)
  return (known.length > 0 ? known : ['Other' as const]).flatMap((contributorType) =>
    parties.map((each) => ({ contributorType, ...each })),
  )
}

/** A party whose role is to fund. ESS-DIVE gives its Crossref Funder ID as its `userId`. */
export function fundingParty(field: Field): ValueOf<'fundingReferences'> | undefined {
  const isFunder = field
    .named('role')
    .some(({ text }) => /^fund(?:er|ing ?organi[sz]ation)$/i.test(text))
  if (!isFunder || field.named('individualName').length > 0) return undefined
  const identifier = textsAt(field, 'userId')
    .map(readFunderIdentifier)
    .find(({ funderIdentifierType = 'Other' }) => funderIdentifierType !== 'Other')
  const [funderName] = textsAt(field, 'organizationName')
  return funderName ? { funderName, ...identifier } : undefined
}

/** The document's own publisher, where the admin prefers it or there is no other. */
export function publisher(field: Field, context: Context): ValueOf<'publisher'> | undefined {
  if (context.publisher && context.settings['eml.publisher'] !== 'document') return undefined
  const [named] = party(field, context)
  const [employer] = named?.affiliation ?? []
  const [identifier] = employer ? [] : (named?.nameIdentifiers ?? [])
  return {
    name: employer?.name ?? named?.name,
    publisherIdentifier: employer?.affiliationIdentifier ?? identifier?.nameIdentifier,
    publisherIdentifierScheme:
      employer?.affiliationIdentifierScheme ?? identifier?.nameIdentifierScheme,
    schemeUri: employer?.schemeUri ?? identifier?.schemeUri,
  }
}
