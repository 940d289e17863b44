import { type Doi, parseDoi } from '../doi.js'
import type { FundingReference } from '../record/record.js'
import type { RelatedIdentifierType } from '../record/vocabularies.js'
import { readIsni, readOrcid, readRor } from './name-identifiers.js'
import { MAX_TEXT_LENGTH } from './text.js'

const HANDLE = /^(?:hdl:\s?|info:hdl\/|https?:\/\/hdl\.handle\.net\/)(\d[^\s/]*\/\S+)$/i

const FORMS: [RelatedIdentifierType, RegExp][] = [
  ['URL', /^(?:https?|ftp):\/\/\S+$/i],
  ['ARK', /^ark:\S+$/i],
  ['LSID', /^urn:lsid:\S+$/i],
  ['URN', /^urn:\S+$/i],
  ['arXiv', /^arxiv:\S+$/i],
]

/** With words or a second DOI after it, or a template's `XXXX` for a suffix. */
const NOT_ONE_DOI = /[ |]|[,;](?:doi:|https?:|10\.\d{4,9}\/)|\]\(|^[\d.]+\/x{4,}$/i

/** A label, or a resolver's address that is doubled or parted from the DOI. */
const DOI_LABEL =
  /^(?:doi:? ?(?=https?:|10\.)|https?:\/\/(?:dx\.)?doi\.org\/(?: (?=10\.)|(?=https?:)))/i

export interface TypedIdentifier {
  identifier: string
  type: RelatedIdentifierType
}

/** An identifier whose form tells its type: a DOI, a Handle, a URL and the like. */
export function readIdentifier(text: string): TypedIdentifier | undefined {
  if (text.length > 2000) return undefined
  const doi = text.includes('10.') && parseDoi(withoutTail(text.replace(DOI_LABEL, '')))
  if (doi) return NOT_ONE_DOI.test(doi) ? undefined : { identifier: doi, type: 'DOI' }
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

/** It names an archive or an agency, and no one work. */
export function isHomePage(text: string): boolean {
  return /^https?:\/\/[^/?#\s]+\/?$/i.test(text)
}

/** The DOIs that a citation, or a BibTeX entry, mentions. */
export function findDois(text: string): Doi[] {
  if (!text.includes('10.')) return []
  const mentions = text
    .slice(0, MAX_TEXT_LENGTH)
    .replaceAll('\\_', '_')
    .replace(/<\/[a-z]{1,10}>|<(?:br|p) ?\/?>|\]\(|[,;](?=doi:|https?:|10\.\d{4,9}\/)/gi, ' ')
    .match(/(?:doi\.org\/|\/|\b)10\.\d{4,9}\/(?!x{4,}\.?(?!\S))[^\s"{}|]{1,300}/gi)
  return (mentions ?? []).flatMap(
    (mention) => parseDoi(withoutTail(withoutFileType(mention))) ?? [],
  )
}

/** In a publisher's address, the DOI names a file. */
function withoutFileType(mention: string): string {
  return mention.startsWith('/')
    ? mention.slice(1).replace(/\.(?:pdf|html?|xml)\W*$/i, '')
    : mention
}

/** The view of an article on its publisher's site, and the note after a DOI in PubMed's citations. */
const VIEW = /(?<!10\.\d{4,9})\/(?:abstract|full|fulltext|e?pdf|html|meta)$|\.Epub$/

/** A link's query and fragment are no part of its DOI. */
function withoutTail(mention: string): string {
  const doi = withoutPunctuation(
    /doi\.org\//i.test(mention)
      ? mention.replace(/(?:[?#]|&\w+=).*|\/$/, '')
      : mention.replace(/\?\w+=.*/, ''),
  )
  return doi.charCodeAt(doi.length - 1) > 96 ? doi.replace(VIEW, '') : doi
}

/** Drops the sentence's punctuation from the end, but not a bracket that the DOI itself opened. */
function withoutPunctuation(mention: string): string {
  const text = mention.replace(/[〉⟩»。].*/, '').replace(/[.,;:!'’‘”“\]>]{1,9}$/, '')
  const isUnopened = text.endsWith(')') && text.split(')').length > text.split('(').length
  return isUnopened ? withoutPunctuation(text.slice(0, -1)) : text
}

/** An ISSN, bare or with its label, if its check digit is right. */
export function readIssn(text: string): string | undefined {
  const [, first, second] =
    /^(?:(?:urn:)?[ep]?-?issn[: ]{0,2})?(\d{4})[-– ]?(\d{3}[\dX])(?: ?\([\w ]+\))?$/i.exec(text) ??
    []
  if (!first || !second) return undefined
  const digits = [...(first + second).toUpperCase()].map((digit) =>
    digit === 'X' ? 10 : Number(digit),
  )
  const sum = digits.reduce((total, digit, index) => total + digit * (8 - index), 0)
  return sum % 11 === 0 ? `${first}-${second.toUpperCase()}` : undefined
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
  // A mistyped ROR ID identifies nothing, and an ORCID iD is a person's.
  if (text.includes('ror.org/') || readOrcid(text)) return {}
  const isni = readIsni(text)
  if (isni) return { funderIdentifier: isni.nameIdentifier, funderIdentifierType: 'ISNI' }
  return {
    funderIdentifier: text,
    funderIdentifierType: /\bgrid\.\d/.test(text) ? 'GRID' : 'Other',
  }
}
