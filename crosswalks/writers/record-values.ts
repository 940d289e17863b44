import { parseDoi, resolverUrl } from '../doi.js'
import type {
  Creator,
  DataCiteRecord,
  Description,
  RelatedIdentifier,
  Title,
} from '../record/record.js'

// What a landing page and every writer read from a record in the same way.

/** Null unless the text is an http or https address. The result is safe in a header. */
export function webUrl(text: string | undefined): string | null {
  const trimmed = text?.trim() ?? ''
  return /^https?:\/\//i.test(trimmed) && URL.canParse(trimmed) ? new URL(trimmed).href : null
}

export function titleOf({ titles }: DataCiteRecord): Title {
  return titles.find(({ titleType }) => !titleType) ?? (titles[0] as Title)
}

export function abstractOf({ descriptions }: DataCiteRecord): Description | undefined {
  return descriptions.find(({ descriptionType }) => descriptionType === 'Abstract')
}

export function keywordsOf({ subjects }: DataCiteRecord): string[] {
  return [...new Set(subjects.map(({ subject }) => subject))]
}

export function licenceUrlsOf({ rightsList }: DataCiteRecord): string[] {
  return rightsList.flatMap(({ rightsUri }) => webUrl(rightsUri) ?? [])
}

/** An ORCID iD or the like. */
export function profileOf({ nameIdentifiers = [] }: Creator): string | undefined {
  return nameIdentifiers.flatMap(({ nameIdentifier }) => webUrl(nameIdentifier) ?? [])[0]
}

export function urlOfRelated(related: RelatedIdentifier): string | null {
  const doi = related.relatedIdentifierType === 'DOI' && parseDoi(related.relatedIdentifier)
  return doi ? resolverUrl(doi) : webUrl(related.relatedIdentifier)
}

/** `JournalArticle` as `Journal article`. */
export function spelledOut(term: string): string {
  return term.replace(/(?<=.)[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)
}
