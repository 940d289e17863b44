import { encodePath } from './url-path.js'

/** A DOI, bare and in lower case: `10.5072/fk2abc`. Only `parseDoi` makes one. */
export type Doi = string & { readonly brand: unique symbol }

const RESOLVER = /^(?:https?:\/\/)?(?:(?:dx|www)\.)?doi\.org\/(?:doi:)?/i
const LABEL = /^(?:doi:\s*|info:doi\/|urn:doi:)/i
const SHAPE = /^10\.\d{4,9}(?:\.\d+)*\/./s

/** DOIs ignore ASCII case only: `toLowerCase` would also fold the Kelvin sign into a `k`. */
export function foldCase(text: string): string {
  if (!/[^ -~]/.test(text)) return text.toLowerCase()
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
}

/**
 * Reads a DOI in any ASCII case: bare, with `doi:`, or as a resolver URL. Anything else is null.
 * It may still be one that no registrar takes: see `whyUnregistrable`.
 */
export function parseDoi(text: string | null | undefined): Doi | null {
  const trimmed = text?.trim() ?? ''
  const bare = RESOLVER.test(trimmed)
    ? percentDecode(trimmed.replace(RESOLVER, ''))
    : trimmed.replace(LABEL, '')
  return SHAPE.test(bare) ? (foldCase(bare) as Doi) : null
}

function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

export function doiPath(doi: Doi): string {
  return encodePath(doi)
}

export function resolverUrl(doi: Doi): string {
  return `https://doi.org/${doiPath(doi)}`
}

/** DOIs under this prefix never resolve. */
export function isTestDoi(doiOrShoulder: string): boolean {
  return doiOrShoulder.startsWith('10.5072/')
}

const MAX_LENGTH = 251

/**
 * Why a registrar would refuse this DOI, or null. These are the rules of EZID and DataCite
 * together, since EZID hands its DOIs on to DataCite and never reports a refusal there.
 */
export function whyUnregistrable(doi: Doi): string | null {
  if (!/^10\.[1-9]\d{3,4}\//.test(doi)) return 'its prefix is not "10." and four or five digits'
  const stray = /[^a-z0-9\-._;()/:*~$=]/u.exec(doi)
  if (stray) {
    return `it contains ${JSON.stringify(stray[0])}; use letters, digits and - . _ ; ( ) / : * ~ $ =`
  }
  if (/\/\.{0,2}(?:\/|$)/.test(doi)) return 'it has an empty, "." or ".." part after a slash'
  if (doi.length > MAX_LENGTH) return `it is longer than ${MAX_LENGTH} characters`
  return null
}

/** `doi:10.5072/FK2` becomes `10.5072/fk2`, and a prefix alone gains its slash. */
export function bareShoulder(shoulder: string): string {
  const bare = foldCase(shoulder.trim()).replace(/^doi:/, '')
  return bare.includes('/') ? bare : `${bare}/`
}
