import { CONTRIBUTOR_TYPES, type ContributorType } from '../record/vocabularies.js'
import { lookup, termOf } from '../values/lookup.js'

/** EML's and GBIF's roles, and the free text that stands for them most often. */
const ROLES: Partial<Record<ContributorType, string[]>> = {
  ContactPerson: [
    'pointOfContact',
    'contact',
    'administrativePointOfContact',
    'technicalPointOfContact',
  ],
  DataCollector: [
    'data collection',
    'primary data collection',
    'collector',
    'field crew',
    'field assistant',
    'field technician',
  ],
  DataCurator: ['metadataProvider', 'curator'],
  DataManager: [
    'custodianSteward',
    'custodian',
    'steward',
    'data management',
    'information manager',
    'database administrator',
  ],
  Distributor: ['publisher'],
  Producer: ['originator', 'contentProvider'],
  ProjectLeader: [
    'principalInvestigator',
    'principleInvestigator',
    'PI',
    'lead PI',
    'coPrincipalInvestigator',
    'co-PI',
  ],
  ProjectMember: [
    'processor',
    'data processor',
    'programmer',
    'technician',
    'lab technician',
    'research technician',
  ],
  Researcher: ['author', 'co-author', 'investigator', 'co-investigator', 'associate investigator'],
  RightsHolder: ['owner'],
  Sponsor: ['funder', 'fundingOrganization'],
}

const byTable = lookup(
  Object.fromEntries(
    Object.entries(ROLES).flatMap(([type, roles]) =>
      roles.map((role) => [role, type as ContributorType]),
    ),
  ),
)
const byName = termOf(CONTRIBUTOR_TYPES)

export function contributorTypeOf(role: string): ContributorType {
  return byTable(role) ?? byName(role) ?? 'Other'
}
