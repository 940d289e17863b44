import type { Refusal } from '../api.js'
import { elementsOf, parseDocument, writeElement } from '../document.js'
import type { Entry, RecordStoreOptions } from '../record-store.js'
import { KERNEL_4, schemaError } from '../schema.js'
import { badRequest, sanitise } from './wire.js'

export const STATUS = { reserved: 'reserved', published: 'public', hidden: 'unavailable' } as const
const SETTABLE = new Set(['_profile', '_export', '_owner'])

/** What a DOI without XML needs before it is public, and the elements that can supply each. */
export const CITATION = {
  creator: ['datacite.creator', 'dc.creator', 'erc.who'],
  title: ['datacite.title', 'dc.title', 'erc.what'],
  publisher: ['datacite.publisher', 'dc.publisher'],
  'publication date': ['datacite.publicationyear', 'dc.date', 'erc.when'],
}

export function identifierOf({ doi }: Entry): string {
  return `doi:${doi.toUpperCase()}`
}

export function quotedIdentifierOf(entry: Entry): string {
  return identifierOf(entry).replace(
    /[^\w.~:/-]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  )
}

export function shadowArkOf({ doi }: Entry): string {
  return `ark:/b${doi.slice('10.'.length)}`
}

/** The record as a read gives it. */
export function elementsToRead(entry: Entry, baseUrl: string): Record<string, string> {
  const seconds = (date: Date): string => String(Math.floor(date.getTime() / 1000))
  const reason = entry.state === 'hidden' && entry.reason ? ` | ${entry.reason}` : ''
  return {
    _profile: 'datacite',
    _export: 'yes',
    ...entry.elements,
    ...(entry.xml !== null && { datacite: entry.xml }),
    _owner: entry.owner,
    _ownergroup: entry.owner,
    _created: seconds(entry.created),
    _updated: seconds(entry.updated),
    _status: STATUS[entry.state] + reason,
    _target: entry.url ?? `${baseUrl}/id/${encodeURI(identifierOf(entry))}`,
    _datacenter: 'CDL.CDL',
    _shadowedby: shadowArkOf(entry),
  }
}

interface Circumstances {
  isNew: boolean
  isCrossref: boolean
  options: RecordStoreOptions
}

/** Merges by element into a copy of the record, and refuses what EZID would. */
export function merge(
  before: Entry,
  sent: Map<string, string>,
  { isNew, isCrossref, options }: Circumstances,
): Entry {
  const entry = { ...before, elements: { ...before.elements } }
  for (const [name, value] of sent) {
    if (name === '_status') Object.assign(entry, statusChange(value, isNew ? null : before.state))
    else if (name === '_target') {
      const url = value.replaceAll('${identifier}', () => quotedIdentifierOf(entry))
      entry.url = url.replace(/^\w+:/, (scheme) => scheme.toLowerCase()) || null
    } else if (name === 'datacite') {
      entry.xml = value || null
      entry.properties = {}
    } else if (name.startsWith('_') && !SETTABLE.has(name)) {
      throw badRequest(`${name}: field is not settable`)
    } else if (name === '_export' && !/^(yes|no)$/i.test(value)) {
      throw badRequest("_export: value must be 'yes' or 'no'")
    } else if (value === '') delete entry.elements[name]
    else entry.elements[name] = value
  }
  if (entry.url !== null && !isTarget(entry.url)) {
    throw invalid("{'target': ['Enter a valid URL.']}", entry)
  }
  if (isCrossref && entry.elements._export === 'no') {
    throw invalid("{'exported': ['Crossref-registered identifier must be exported.']}", entry)
  }
  // The stored document too, whatever the request changes.
  const normalised = entry.xml && normalise(entry.xml, entry)
  if (sent.has('datacite')) entry.xml = normalised
  if (entry.state === 'reserved') return entry
  checkMetadata(entry, options)
  if (isCrossref && !entry.elements.crossref) {
    throw invalid("['Registration with Crossref requires Crossref metadata.']", entry)
  }
  return entry
}

function statusChange(value: string, from: Entry['state'] | null): Pick<Entry, 'state' | 'reason'> {
  const withdrawal = /^unavailable(?:$| *\|(.*))/s.exec(value)
  if (!withdrawal && !['reserved', 'public', ''].includes(value)) {
    throw badRequest('_status: invalid identifier status')
  }
  const state = withdrawal ? 'hidden' : value === 'reserved' ? 'reserved' : 'published'
  const wasPublished = from === 'published' || from === 'hidden'
  if (state !== 'published' && wasPublished !== (state === 'hidden')) {
    throw badRequest('_status: invalid identifier status change')
  }
  return { state, reason: withdrawal?.[1]?.trim() || null }
}

function isTarget(url: string): boolean {
  if (url.length > 2000 || !/^(https?|ftps?):\/\/\S+$/i.test(url) || !URL.canParse(url))
    return false
  return /^localhost$|[.:]/.test(new URL(url).hostname)
}

/** What EZID checks and rewrites in any state. */
function normalise(xml: string, entry: Entry): string {
  let root
  try {
    root = parseDocument(xml)
  } catch (error) {
    throw invalidXml(`XML parse error: ${(error as Error).message}`, xml, entry)
  }
  const [, version] = /\/kernel-(2\.[12]|3)$/.exec(root.namespace) ?? []
  if (version) throw invalidXml(`DataCite schema version ${version} is deprecated`, xml, entry)
  if (root.namespace !== KERNEL_4 || root.local !== 'resource') {
    throw invalidXml('not a DataCite record of a supported version', xml, entry)
  }
  const [identifier, another] = elementsOf(root, 'identifier')
  if (identifier?.attributes.identifierType !== 'DOI' || another) {
    throw invalidXml('malformed DataCite record: no <identifier> element', xml, entry)
  }
  identifier.children = [entry.doi.toUpperCase()]
  root.attributes['xmlns:xsi'] = 'http://www.w3.org/2001/XMLSchema-instance'
  root.attributes['xsi:schemaLocation'] =
    `${KERNEL_4} http://schema.datacite.org/meta/kernel-4/metadata.xsd`
  return `<?xml version="1.0"?>\n${sanitise(writeElement(root))}`
}

function checkMetadata(entry: Entry, options: RecordStoreOptions): void {
  if (entry.xml !== null) {
    const error = schemaError(entry.xml, '4.6', options)
    if (error) throw invalidXml(error.message, entry.xml, entry)
    return
  }
  for (const [property, names] of Object.entries(CITATION)) {
    if (names.some((name) => entry.elements[name])) continue
    throw invalid(`['Public DOI metadata requirements not satisfied: no ${property}.']`, entry)
  }
}

function invalidXml(detail: string, xml: string, entry: Entry): Refusal {
  return invalid(`{'datacite': ['Metadata validation error: ${detail}. metadata="${xml}"']}`, entry)
}

function invalid(errors: string, { elements }: Entry): Refusal {
  return badRequest(`error="ValidationError(${errors})" Metadata: ${JSON.stringify(elements)}`)
}
