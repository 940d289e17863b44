import type { Context, Mapper, ValueOf } from '../engine/rules.js'
import type { Affiliation, Creator, NameIdentifier } from '../record/record.js'
import type { Field } from '../source/field.js'
import { isCountry, isPlace } from '../values/name-words.js'
import { readOrcid, readRor } from '../values/name-identifiers.js'
import { affiliationOf, readFlatName, withoutEmail } from '../values/names.js'
import { isOrganisation, mayBeOrganisation } from '../values/organisations.js'
import { isPlaceholder } from '../values/placeholders.js'
import { withoutPostalAddress } from '../values/postal-addresses.js'
import type { Warn } from '../warnings.js'
import { isInternal } from './internal-paths.js'
import { peopleIn } from './name-lists.js'

export type Parties = (field: Field, context: Context) => Creator[]

/** A web address after a name, or the comma of the list that the name was cut from. */
const TAIL = /,$|,? (?:https?:\/\/\S+|\(https?:\/\/\S+\))$/

/** What is entered as a person's name and is none: a post, an acronym, a number. */
const NO_PERSON =
  /\b(?:[Aa]dministrator|[Aa]nalyst|[Cc]atalog(?:u)?er|[Cc]hief|[Cc]oordinator|[Cc]urator|[Dd]irector|[Hh]elp ?[Dd]esk|Customer|Jefe|Responsable|Leiter(?:in)?|[Bb]eheer(?:der)?|[Mm]anager|[Oo]fficer|[Ss]pecialist|[Ss]upport|[Tt]echnician)\b|^[^a-z]*$|^\S*$|[\d,;/]/

/** A name without the contact details that stand in it. */
function nameIn(written: string | undefined, warn: Warn): string | undefined {
  if (!written || isInternal(written)) return undefined
  let name = withoutPostalAddress(withoutEmail(written, warn), warn)
  if (name.length < 300 && (name.endsWith(',') || name.includes('://')))
    name = name.replace(TAIL, '')
  return name === '' || isPlaceholder(name) || /^(?:https?:\/\/|_:)\S+$/.test(name)
    ? undefined
    : name
}

export const orcidAmong = (links: readonly string[]): NameIdentifier | undefined =>
  links.map((link) => (/orcid(?!\/)/i.test(link) ? readOrcid(link) : undefined)).find(Boolean)

export const rorAmong = (links: readonly string[]): NameIdentifier | undefined =>
  links.map((link) => (link.includes('ror.org/') ? readRor(link) : undefined)).find(Boolean)

/** A name in one piece, which may be anybody's. `links` may hold its ORCID iD. */
export function somebody(
  written: string | undefined,
  links: readonly string[],
  warn: Warn,
): Creator | undefined {
  const name = nameIn(written, warn)
  if (!name) return undefined
  const read = readFlatName(name)
  const orcid = orcidAmong(links)
  if (orcid) return { ...read, nameType: 'Personal', nameIdentifiers: [orcid] }
  // What follows a comma may be a person's employer.
  const isBody = !read.nameType && isOrganisation(name.split(/[,;(]/, 1)[0] as string)
  return isBody ? { name, nameType: 'Organizational' } : read
}

/** A name that the source gives as a person's. Offices and teams are often entered there too. */
export function person(
  written: string | undefined,
  links: readonly string[],
  warn: Warn,
): Creator | undefined {
  const read = somebody(written, links, warn)
  if (!read || read.nameType || NO_PERSON.test(read.name) || mayBeOrganisation(read.name))
    return read
  if (isCountry(read.name) || isPlace(read.name)) return read
  return Object.assign({}, read, { nameType: 'Personal' as const })
}

/** Some catalogues write every name as an organisation's. */
const WITH_MIDDLE_INITIAL = /^\p{Lu}\p{Ll}+ \p{Lu}\.? \p{Lu}[\p{L}'-]+$/u

/** `links` may hold its ROR ID. */
export function organisation(
  written: string | undefined,
  links: readonly string[],
  warn: Warn,
): Creator | undefined {
  const name = nameIn(written, warn)
  const ror = rorAmong(links)
  if (!name) return undefined
  if (!ror && WITH_MIDDLE_INITIAL.test(name) && !mayBeOrganisation(name)) return { name }
  return { name, nameType: 'Organizational', nameIdentifiers: ror && [ror] }
}

export function affiliated(member: Creator, employers: readonly (Creator | undefined)[]): Creator {
  const affiliation: Affiliation[] = []
  for (const employer of employers) {
    if (employer && employer.name !== member.name)
      affiliation.push(affiliationOf(employer.name, employer.nameIdentifiers?.[0]))
  }
  // A spread that is followed by a new key takes V8 several times as long.
  return Object.assign({}, member, { affiliation })
}

/** The people that a field for one person names, with their employer; else the employer. */
export function membersOf(
  employer: Creator | undefined,
  written: string | undefined,
  links: readonly string[],
  warn: Warn,
): Creator[] {
  const listed = written && written !== employer?.name ? peopleIn(written, true) : undefined
  const members: Creator[] = []
  for (const name of listed ?? [written]) {
    // With several people, there is no telling whose the links are.
    const member = person(name, listed ? [] : links, warn)
    if (member && member.name !== employer?.name) members.push(affiliated(member, [employer]))
  }
  return members.length === 0 && employer ? [employer] : members
}

/** Kept on the conversion's context. In a `WeakMap` they would outlive it, and keep its document alive. */
const CREATORS = Symbol('creators')
type WithCreators = Context & { [CREATORS]?: Set<string> }

/** An initial may have its full stop in one place, and not in another. */
const keyOf = ({ name, affiliation }: Creator): string =>
  `${name.replaceAll('.', '')}\0${affiliation?.[0]?.name}`

/** These formats list a party once for each of its roles, and a citation names it once. */
export function creator(parties: Parties): Mapper<ValueOf<'creators'>> {
  return (field, context: WithCreators) => {
    const seen = (context[CREATORS] ??= new Set())
    return parties(field, context).filter((party) => seen.size < seen.add(keyOf(party)).size)
  }
}

export function isCreator(party: Creator, context: WithCreators): boolean {
  return context[CREATORS]?.has(keyOf(party)) ?? false
}

/** The document's own publisher, where the repository names none. */
export function publisher(parties: Parties): Mapper<ValueOf<'publisher'>> {
  return (field, context) => {
    const [party] = context.publisher ? [] : parties(field, context)
    return party && { name: party.affiliation?.[0]?.name ?? party.name }
  }
}
