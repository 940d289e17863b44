import { isTestDoi } from '../doi.js'
import type { Context, ValueOf } from '../engine/rules.js'
import { NEOTOMA, NEOTOMA_TODAY, type NeotomaObject } from './dataset.js'

/** What the records of Neotoma's own minter all have. */
export const MINTER = {
  resourceType: {
    resourceTypeGeneral: 'Dataset',
    resourceType: 'Dataset/Paleoecological Sample Data',
  },
  format: 'application/json',
  notice: {
    rights: 'TK Open to Collaboration (TK CB)',
    rightsUri: 'https://localcontexts.org/notice/open-to-collaborate/',
    rightsIdentifier: 'Open-To-Collaborate',
    rightsIdentifierScheme: 'Local Contexts',
    schemeUri: 'https://localcontexts.org',
  },
} as const

/** Unless the admin has named another. The older name is the repository's default. */
export function publisherToday({ publisher = NEOTOMA }: Context): ValueOf<'publisher'> | undefined {
  if (publisher !== NEOTOMA && publisher !== NEOTOMA_TODAY) return undefined
  return {
    name: NEOTOMA_TODAY,
    publisherIdentifier: '10.17616/R3PD38',
    publisherIdentifierScheme: 'DOI',
  }
}

/** When the dataset got its first DOI, which is today if it has none. A rehearsal does not count. */
export function issuedDate({ object, doi: own }: Context): string | undefined {
  const { issued } = object as Partial<NeotomaObject>
  const counted = issued?.filter(({ doi }) => isTestDoi(own) || !isTestDoi(doi))
  if (counted?.length === 0) return new Date().toISOString().slice(0, 10)
  return counted
    ?.map(({ date }) => date)
    .filter(Boolean)
    .sort()[0]
}
