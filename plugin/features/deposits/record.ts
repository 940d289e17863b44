import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import type {
  Creator,
  DataCiteRecord,
  RelatedIdentifier,
  Rights,
} from '../../../crosswalks/index.js'
import { isUrl, readIdentifier } from '../../../crosswalks/values/identifiers.js'
import { readLicence, readRights } from '../../../crosswalks/values/licences.js'
import { readOrcid } from '../../../crosswalks/values/name-identifiers.js'
import { readFlatName } from '../../../crosswalks/values/names.js'
import { normalise } from '../../../crosswalks/values/text.js'
import { mapInTurns } from '../../core/map-in-turns.js'
import { isReadAsPerson } from './author-list.js'
import type { Author, Deposit, Description, Terms } from './deposit.js'
import type { DepositSettings } from './properties.js'

/** The terms that a deposit would get now. `(:unav)` is DataCite's code for an unknown value. */
export function termsOf({ publisher = '(:unav)', depositRights, review }: DepositSettings): Terms {
  return {
    publisher: normalise(publisher),
    rights: normalise(depositRights),
    issued: Date.now(),
    ...(review !== 'off' && { needsReview: true }),
  }
}

/** The description as it was typed, and all that the service generates. Nothing of the owner's account. */
export async function recordOf(
  deposit: Deposit,
  settings: DepositSettings,
): Promise<DataCiteRecord> {
  const { doi, description, files, bytes, created, terms } = deposit
  const { titles, language, abstract, keywords = [], funding = [], licence } = description
  const { resourceType = 'Dataset' } = description
  const { publisher, rights, issued } = terms ?? { ...termsOf(settings), issued: created }
  const creators = await mapInTurns(description.creators, creatorOf)
  return {
    doi,
    creators,
    titles,
    language,
    publisher: { name: publisher },
    publicationYear: new Date(issued).getUTCFullYear(),
    resourceType: { resourceTypeGeneral: resourceType, resourceType },
    contributors: [
      ...creators.slice(0, 1).map((first) => ({ ...first, contributorType: CONTACT })),
      { name: publisher, nameType: 'Organizational', contributorType: 'DataManager' },
    ],
    dates: [
      { date: dayOf(created), dateType: 'Created' },
      ...(terms ? [{ date: dayOf(issued), dateType: 'Issued' as const }] : []),
    ],
    relatedIdentifiers: relationsOf(deposit),
    sizes: terms ? [count(files, 'file'), count(bytes, 'byte')] : [],
    rightsList: licence ? [licenceOf(licence)] : readRights(rights),
    descriptions: [
      ...(abstract ? [{ description: abstract, descriptionType: 'Abstract' as const }] : []),
      { description: summaryOf(description), descriptionType: 'Other' },
    ],
    subjects: keywords.map((subject) => ({ subject })),
    alternateIdentifiers: [],
    formats: [],
    geoLocations: [],
    fundingReferences: funding.map(({ funder, award }) => ({
      funderName: funder,
      awardNumber: award,
    })),
    relatedItems: [],
  }
}

const CONTACT = 'ContactPerson' as const

/** One of `doi.deposits.licences`. */
export function licenceOf(choice: string): Rights {
  return isUrl(choice) ? readLicence(undefined, choice) : readLicence(undefined, undefined, choice)
}

function creatorOf({ name, orcid, affiliation, organisation }: Author): Creator {
  const identifier = readOrcid(orcid)
  const party = isReadAsPerson(name) ? readFlatName(name) : { name }
  return {
    ...(organisation ? { name, nameType: 'Organizational' } : party),
    ...(identifier && { nameType: 'Personal', nameIdentifiers: [identifier] }),
    ...(affiliation && { affiliation: [{ name: affiliation }] }),
  }
}

function relationsOf({ doi, description }: Deposit): RelatedIdentifier[] {
  const { journalReference = '', relatedWorks = [] } = description
  const articles = doisIn(journalReference).map((identifier) => ({
    identifier,
    relation: 'IsSupplementTo' as const,
  }))
  const related = new Map<string, RelatedIdentifier>()
  for (const { identifier: text, relation: relationType } of [...articles, ...relatedWorks]) {
    const { identifier, type } = readIdentifier(text) ?? {}
    if (!identifier || !type || identifier === doi) continue
    related.set(`${relationType} ${identifier}`, {
      relatedIdentifier: identifier,
      relatedIdentifierType: type,
      relationType,
    })
  }
  return [...related.values()]
}

export function summaryOf({ titles, creators, journalReference }: Description): string {
  const authors = `${creators[0]?.name}${creators.length > 1 ? ' et al.' : ''}`
  const sentence = `The data of “${titles[0]?.title}”, by ${authors}`.replace(/\.?$/, '.')
  return journalReference ? `${sentence} Journal reference: ${journalReference}` : sentence
}

/** The DOIs in a citation, without the punctuation of the sentence around them. */
function doisIn(reference: string): Doi[] {
  const found = reference.match(/(?:doi\.org\/)?(?<![\d.])10\.\d{4,9}(?:\/|%2F)[^\s"“”]+/gi) ?? []
  const dois = found.map((text) =>
    parseDoi(withoutTail(/^doi/i.test(text) ? text.replace(/[?#].*/, '') : text)),
  )
  return [...new Set(dois.filter((doi) => doi !== null))]
}

const OPENERS: Record<string, string> = { ')': '(', ']': '[', '>': '<', '}': '{' }

/** A DOI may hold brackets of its own, so only one that it did not open is cut off. */
function withoutTail(text: string): string {
  const last = text.at(-1) ?? ''
  const opener = OPENERS[last]
  const isTail = opener
    ? text.split(last).length > text.split(opener).length
    : /[.,;:'’!]/.test(last)
  return isTail ? withoutTail(text.slice(0, -1)) : text
}

function dayOf(time: number): string {
  return new Date(time).toISOString().slice(0, 10)
}

function count(number: number, unit: string): string {
  return `${number} ${unit}${number === 1 ? '' : 's'}`
}
