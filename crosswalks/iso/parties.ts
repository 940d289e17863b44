import type { Context, ValueOf } from '../engine/rules.js'
import { textsAt } from '../geo/mappers.js'
import { affiliated, isCreator, membersOf, organisation, person } from '../geo/parties.js'
import type { Creator } from '../record/record.js'
import type { ContributorType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { lookup } from '../values/lookup.js'
import type { Warn } from '../warnings.js'

export const AUTHOR_ROLES = ['author', 'coAuthor', 'originator', 'principalInvestigator']

const contributorTypeOf = lookup<ContributorType>({
  pointOfContact: 'ContactPerson',
  principalInvestigator: 'ProjectLeader',
  author: 'Researcher',
  coAuthor: 'Researcher',
  collaborator: 'Researcher',
  originator: 'Producer',
  custodian: 'DataManager',
  owner: 'RightsHolder',
  rightsHolder: 'RightsHolder',
  publisher: 'Distributor',
  distributor: 'Distributor',
  resourceProvider: 'HostingInstitution',
  processor: 'ProjectMember',
  contributor: 'ProjectMember',
  editor: 'Editor',
  sponsor: 'Sponsor',
})

const isAuthorRole = lookup(Object.fromEntries(AUTHOR_ROLES.map((role) => [role, true])))

/** Where a party may have its ORCID iD or ROR ID. */
const LINKS = [
  '../@xlink:href',
  'individualName/Anchor/@xlink:href',
  'organisationName/Anchor/@xlink:href',
  'name/Anchor/@xlink:href',
  'contactInfo/*/onlineResource/*/linkage',
]

function linksOf(party: Field): string[] {
  const links = textsAt(party, LINKS)
  for (const identifier of party.all('partyIdentifier/*')) {
    const isOrcid = /orcid/i.test(identifier.get('codeSpace') ?? '')
    for (const code of textsAt(identifier, ['code', 'code/Anchor/@xlink:href']))
      links.push(isOrcid && !code.includes('/') ? `https://orcid.org/${code}` : code)
  }
  return links
}

/** A `CI_ResponsibleParty` or a `CI_Responsibility`: its people, or else its organisation. */
export function parties(field: Field, { warn }: Context): Creator[] {
  const members = field.all('party/*')
  if (members.length === 1) return namedIn(members[0] as Field, warn)
  if (members.length > 1) return members.flatMap((member) => namedIn(member, warn))
  const links = linksOf(field)
  const employer = organisation(field.get('organisationName'), links, warn)
  return membersOf(employer, field.get('individualName') ?? swissName(field), links, warn)
}

function namedIn(party: Field, warn: Warn): Creator[] {
  const links = linksOf(party)
  const isIndividual = party.name.endsWith('Individual')
  const employer = isIndividual ? undefined : organisation(party.get('name'), links, warn)
  const individuals = isIndividual ? [party] : party.all('individual/*')
  const people: Creator[] = []
  for (const individual of individuals) {
    // With several people in one organisation, there is no telling whose its links are.
    const own = [...linksOf(individual), ...(individuals.length === 1 ? links : [])]
    const named = person(individual.get('name') ?? swissName(individual), own, warn)
    if (named && named.name !== employer?.name) people.push(affiliated(named, [employer]))
  }
  return people.length === 0 && employer ? [employer] : people
}

/** Switzerland's profile keeps the parts of a name apart. */
function swissName(party: Field): string {
  return textsAt(party, ['individualLastName', 'individualFirstName']).join(', ')
}

export function byRole(field: Field, context: Context): ValueOf<'contributors'>[] {
  const role = field.get('role')
  const contributorType = contributorTypeOf(role) ?? 'Other'
  return parties(field, context)
    .filter((party) => !(isAuthorRole(role) && isCreator(party, context)))
    .map((party) => ({ contributorType, ...party }))
}

export function funder(field: Field, context: Context): ValueOf<'fundingReferences'>[] {
  return parties(field, context).map(({ name, affiliation, nameIdentifiers }) => {
    const [employer] = affiliation ?? []
    const ror = employer
      ? employer.affiliationIdentifier
      : nameIdentifiers?.find(({ nameIdentifierScheme }) => nameIdentifierScheme === 'ROR')
          ?.nameIdentifier
    return {
      funderName: employer?.name ?? name,
      funderIdentifier: ror,
      funderIdentifierType: ror === undefined ? undefined : 'ROR',
    }
  })
}
