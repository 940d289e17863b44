import { CONTRIBUTOR_TYPES, type ContributorType } from '../record/vocabularies.js'
import { lookup, termOf } from '../values/lookup.js'

/** EML's and GBIF's roles, and the free text that stands for them most often. */
const ROLES: Partial<Record<ContributorType, string[]>> = {
  ContactPerson: [
    'pointOfContact',
    'contact',
    'data contact',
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
    'lead principal investigator',
    'project lead',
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
    'technical staff',
    'lab crew',
    'lab manager',
    'data analyst',
    'project personnel',
  ],
  Researcher: [
    'author',
    'co-author',
    'investigator',
    'co-investigator',
    'associate investigator',
    'associated investigator',
    'additional investigator',
    'associated researcher',
    'other researcher',
    'collaborator',
    'project collaborator',
  ],
  RightsHolder: ['owner', 'co-owner'],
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
