import type { Context } from '../engine/rules.js'
import type { Field } from '../source/field.js'
import { findDois, isHomePage, readIdentifier } from '../values/identifiers.js'
import { containerOf } from './container.js'
import { firstFields } from './first-fields.js'

// Repositories list an item's own pages and files among its links, though they are no other work.

/** A picture that stands for the item in a list. */
export const PREVIEW =
  /^https?:\S*(?:\/getthumbnail\/|covers?\/[^/]+\.(?:jpe?g|png)$|[/._](?:thumb(?:nail)?|preview|illustration)\.(?:jpe?g|png|gif)$|\.(?:high|low)res$)/i

/** As a `source`, a document's file is the item's own full text, and no work that it derives from. */
export const DOCUMENT_FILE =
  /^(?:https?|ftp):\/\/[^/]+\/.*\.(?:pdf|e?ps|dvi|docx?|rtf)(?:\.(?:gz|z))?(?:$|[?#])/i

const asFolder = (url: string): string => url.replace(/^https?:\/\/|\/$/g, '') + '/'

/** Whether an address is the item's own page, one of its files, or the page of its file. */
export function isOwnAddress(address: string, { record }: Context): boolean {
  const folder = asFolder(address)
  return record.alternateIdentifiers.slice(0, 20).some(({ alternateIdentifier }) => {
    const own = asFolder(alternateIdentifier)
    if (own === folder) return true
    // EPrints has `/12/` and `/12/1/a.pdf`, and Open Journal Systems `/view/12` and `/view/12/34`.
    if (own.startsWith(folder)) return /^[^/]+\/(?:id\/eprint\/)?\d+\/$/.test(folder)
    // A harvester's address for the article ends in its OAI identifier.
    const article = /:article\/(\d+)\/$/.exec(own)?.[1]
    if (article) return new RegExp(`/article/\\w+/${article}/`).test(folder)
    return folder.startsWith(own) && /\/article\/view\/[^/]+\/$/.test(own)
  })
}

/** Whether an address lies below one that identifies the item already, as its files and views do. */
export function isBelowOwnAddress(address: string, { record }: Context): boolean {
  return record.alternateIdentifiers.slice(0, 20).some(({ alternateIdentifier: own }) => {
    const stem = own.endsWith('/') ? own.length - 1 : own.length
    return address.startsWith(own) && /^[/?]./.test(address.slice(stem)) && !isHomePage(own)
  })
}

const EPRINTS_PAGE = /^(https?:\/\/[^/]+\/)\d+\/$/

/** EPrints, which says in `type` whether an item was reviewed, always lists the item's page as a relation. */
function isOnlyEprintsPage(item: Field | undefined): boolean {
  const textsOf = (name: string) => firstFields(item, name).map(({ text }) => text)
  return (
    textsOf('dc.type').some((type) => type.endsWith('PeerReviewed')) &&
    textsOf('dc.relation').filter((text) => EPRINTS_PAGE.test(text)).length === 1 &&
    !textsOf('dc.identifier').some((text) => /^https?:\/\/[^/]+\/\d+\//.test(text))
  )
}

/** EPrints gives an item's official address as a relation, and ends its citation with it. */
export function isInOwnCitation({ name, text, parent }: Field): boolean {
  if (name !== 'dc.relation' || readIdentifier(text)?.type !== 'URL') return false
  const identifiers = firstFields(parent, 'dc.identifier')
  // An item without files has no address of its own, but its citation links to its authors' pages.
  const site = EPRINTS_PAGE.exec(text)?.[1]
  if (site && identifiers.some((own) => own.text.includes(`<${site}view/`))) return true
  if (site && isOnlyEprintsPage(parent)) return true
  return identifiers.some((own) => own.text.endsWith(` ${text}`) || own.text.endsWith(`<${text}>`))
}

const FULL_TEXT_SITE =
  /^https?:\/\/(?:www\.)?(?:(?:pmc\.|pubmed\.)?ncbi\.nlm\.nih\.gov\/(?:pmc\/|pubmed\/|articles\/|\d)|archive\.org\/details\/)/i

const TEXTS = new Set(['Text', 'Report', 'Book', 'Dissertation', 'Preprint'])

/**
 * A text's plain `relation` to a library of full texts, or to a page under its own DOI, is a copy
 * of it. So is its only link, where that is a document's file or a publisher's page under a DOI,
 * and a preprint's only link, which leads to its published version.
 */
export function isOwnCopy({ text, name, parent }: Field, context: Context): boolean {
  if (!text.startsWith('http') || readIdentifier(text)?.type !== 'URL') return false
  const type = context.record.resourceType?.resourceTypeGeneral ?? ''
  if (!parent || !(containerOf(context) || TEXTS.has(type))) return false
  if (FULL_TEXT_SITE.test(text)) return true
  const [doi] = findDois(text)
  if (!doi && type !== 'Preprint' && !DOCUMENT_FILE.test(text)) return false
  const notes = firstFields(parent, 'dc.description', 10)
  const own = [
    ...firstFields(parent, 'dc.identifier'),
    ...notes.filter(({ ownText }) => ownText.startsWith('Citation: ')),
  ].flatMap((each) => findDois(each.text))
  if (doi && own.length > 0) return own.includes(doi)
  const relations = firstFields(parent, name)
  return relations.filter((each) => each.text.startsWith('http')).length === 1
}
