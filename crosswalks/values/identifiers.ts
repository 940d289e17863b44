import { type Doi, parseDoi } from '../doi.js'
import type { FundingReference } from '../record/record.js'
import type { RelatedIdentifierType } from '../record/vocabularies.js'
import { readIsni, readRor } from './name-identifiers.js'

const HANDLE = /^(?:hdl:\s?|info:hdl\/|https?:\/\/hdl\.handle\.net\/)(\d[^\s/]*\/\S+)$/i

const FORMS: [RelatedIdentifierType, RegExp][] = [
  ['URL', /^(?:https?|ftp):\/\/\S+$/i],
  ['ARK', /^ark:\S+$/i],
  ['LSID', /^urn:lsid:\S+$/i],
  ['URN', /^urn:\S+$/i],
  ['arXiv', /^arxiv:\S+$/i],
]

export interface TypedIdentifier {
  identifier: string
  type: RelatedIdentifierType
}

/** An identifier whose form tells its type: a DOI, a Handle, a URL and the like. */
export function readIdentifier(text: string): TypedIdentifier | undefined {
  const doi = parseDoi(text)
  if (doi) return doi.includes(' ') ? undefined : { identifier: doi, type: 'DOI' }
  const handle = HANDLE.exec(text)?.[1]
  if (handle) return { identifier: handle, type: 'Handle' }
  const pubMedId = /^pmid: ?(\d+)$/i.exec(text)?.[1]
  if (pubMedId) return { identifier: pubMedId, type: 'PMID' }
  const type = FORMS.find(([, form]) => form.test(text))?.[0]
  return type && { identifier: text, type }
}

export function isUrl(text: string): boolean {
  return /^https?:\/\/\S+$/i.test(text)
}

/** The DOIs that a citation, or a BibTeX entry, mentions. */
export function findDois(text: string): Doi[] {
  const mentions = text
    .replaceAll('\\_', '_')
    .match(/(?:doi\.org\/|\b)10\.\d{4,9}\/[^\s"{}]{1,300}/gi)
  return (mentions ?? []).flatMap((mention) => parseDoi(withoutPunctuation(mention)) ?? [])
}

/** Drops the sentence's punctuation from the end, but not a bracket that the DOI itself opened. */
function withoutPunctuation(mention: string): string {
  const text = mention.replace(/[.,;:'\]>]+$/, '')
  const isUnopened = text.endsWith(')') && text.split(')').length > text.split('(').length
  return isUnopened ? withoutPunctuation(text.slice(0, -1)) : text
}

type FunderIdentifier = Pick<FundingReference, 'funderIdentifier' | 'funderIdentifierType'>

export function readFunderIdentifier(text: string | undefined): FunderIdentifier {
  if (!text) return {}
  const doi = parseDoi(text)
  if (doi?.startsWith('10.13039/')) {
    return {
      funderIdentifier: `https://doi.org/${doi}`,
      funderIdentifierType: 'Crossref Funder ID',
    }
  }
  const ror = readRor(text)
  if (ror) return { funderIdentifier: ror.nameIdentifier, funderIdentifierType: 'ROR' }
  const isni = readIsni(text)
  if (isni) return { funderIdentifier: isni.nameIdentifier, funderIdentifierType: 'ISNI' }
  return {
    funderIdentifier: text,
    funderIdentifierType: /\bgrid\.\d/.test(text) ? 'GRID' : 'Other',
  }
}
