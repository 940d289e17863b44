import { unescape } from 'node:querystring'
import { type Doi, doiPath, parseDoi } from '../crosswalks/doi.js'
import { objectUrl } from '../crosswalks/object.js'
import { encodePath } from '../crosswalks/url-path.js'
import { Refusal } from './errors.js'

export const PLACEHOLDERS = /<IDENTIFIER>|<PATH>|<DOI>/g
const MAX_URL_LENGTH = 2000

export interface TargetRules {
  nodeUrl: string | undefined
  metadataUrl: string | undefined
  dataUrl: string | undefined
}

export interface TargetSubject {
  id: string
  /** The object's own `url`. */
  url: string | undefined
  /** The plugin's own page for it, if the admin has said where that is. */
  landingUrl: string | undefined
  formatClass: 'metadata' | 'data'
}

/** Where a DOI leads. */
export interface Target {
  url: string
  /** Given by the object or by `doi.url.*`, so that it may replace an earlier system's URL. */
  explicit: boolean
  /** Made from the admin's settings, and not given by the object. */
  fromSettings: boolean
}

export function targetOf(subject: TargetSubject, doi: Doi, rules: TargetRules): Target | null {
  const template = subject.formatClass === 'metadata' ? rules.metadataUrl : rules.dataUrl
  const given = subject.url?.trim() || (template && fillTemplate(template, subject.id, doi))
  const fromSettings = !subject.url?.trim() || given === subject.landingUrl
  if (given) return { url: checked(given, subject.id), explicit: true, fromSettings }
  const fallback = rules.nodeUrl ? objectUrl(rules.nodeUrl, subject.id) : subject.landingUrl
  return fallback ? { url: checked(fallback, subject.id), explicit: false, fromSettings } : null
}

function fillTemplate(template: string, id: string, doi: Doi): string {
  return template.replace(PLACEHOLDERS, (placeholder) => {
    if (placeholder === '<DOI>') return doiPath(doi)
    return placeholder === '<PATH>' ? encodePath(id) : encodeURIComponent(id)
  })
}

/** The ids whose DOIs the settings would lead to that URL. */
export function idsAt(
  url: string,
  doi: Doi,
  { metadataUrl, dataUrl, nodeUrl }: TargetRules,
): string[] {
  const templates = [metadataUrl, dataUrl, nodeUrl && `${objectUrl(nodeUrl, '')}<IDENTIFIER>`]
  const ids = templates.flatMap((template = '') => {
    const [start = '', ...rest] = template.replaceAll('<DOI>', doiPath(doi)).split(PLACEHOLDERS)
    if (rest.length !== 1 || !url.startsWith(start)) return []
    const id = unescape(url.slice(start.length, url.length - (rest[0] ?? '').length))
    // An earlier system may not have escaped the id, which is safe to believe where it is the DOI.
    const isUnescaped = parseDoi(id) === doi && url === start + id + rest[0]
    return id && (isUnescaped || fillTemplate(template, id, doi) === url) ? [id] : []
  })
  return [...new Set(ids)]
}

export function noTarget(): Refusal {
  return new Refusal(
    'DOI_NO_URL',
    'The DOI has nowhere to lead. Set doi.siteUrl (for the landing pages), doi.nodeUrl, or doi.url.metadata and doi.url.data; or give the object a url.',
  )
}

function checked(url: string, id: string): string {
  const isWebAddress = /^(?:https?|ftp):\/\//i.test(url) && URL.canParse(url)
  // Spelled as given, unless it has characters that a URL must escape.
  const escaped = isWebAddress && /[^!-~]/.test(url) ? new URL(url).href : url
  if (isWebAddress && escaped.length <= MAX_URL_LENGTH) return escaped
  throw new Refusal(
    'DOI_BAD_URL',
    `The URL of ${id} is "${url.slice(0, 200)}": expected an absolute http, https or ftp URL of at most ${MAX_URL_LENGTH} characters`,
  )
}
