import { withoutContactDetails } from '../values/contact-details.js'
import type { Warn } from '../warnings.js'

// GIS programs write down where a file lay, and which database and account it came from.

/** A folder's name may hold spaces, which the next backslash shows to be part of the path. */
const WINDOWS_PATH = String.raw`(?:\\\\[\w.$-]{2,60}\\|\b[A-Za-z]:\\)(?:[^\\\n"<>|:,;]{1,80}\\){0,40}(?:[\w -]{1,60}\.[a-z]{3}\b(?![.\w]\w)|[^\s"<>|,;)]{0,200})`
const OTHER_PATH = String.raw`\bfile:[/\\][^\s"<>]{1,500}|\b[A-Z]:/(?!/)[^\s"<>]{2,500}|(?<![^\s"'(])/(?:home|Users|mnt|Volumes|nfs|scratch)/[^\s"<>]{1,500}`
const CONNECTION = String.raw`\bServer=[^\s;]{1,100}(?:; ?\w{1,20}=[^\s;]{0,200}){1,10}`
/** How the names of hosts in a building end. */
export const LOCAL_ENDINGS = 'local|lcl|lan|internal|intranet|corp'
const PRIVATE_HOST = String.raw`(?:[^\s/@]{1,200}@[\w.-]{1,200}|[\w-]{1,63}|[\w.-]{1,200}\.(?:${LOCAL_ENDINGS})|(?:10|127)\.[\d.]{5,11}|192\.168\.[\d.]{3,7}|172\.(?:1[6-9]|2\d|3[01])\.[\d.]{3,7})`
const PRIVATE_URL = String.raw`\b(?:https?|ftp)://${PRIVATE_HOST}(?::\d{1,5})?(?:/[^\s"<>]{0,2000}|$)`

const INTERNAL = new RegExp([WINDOWS_PATH, OTHER_PATH, CONNECTION, PRIVATE_URL].join('|'), 'g')
/** Each starts at a slash, which is far quicker to search for than the whole of a path. */
const MAY_BE_INTERNAL = new RegExp(
  String.raw`/(?:(?<=file:/|\b[A-Z]:/)|(?:home|Users|mnt|Volumes|nfs|scratch)/|(?<=:/)/${PRIVATE_HOST}(?:[:/]|$))`,
)

/** A link is asked about by each rule that handles it, and the search is slow. */
let lastPublic = ''

export function isInternal(text: string): boolean {
  if (text === lastPublic) return false
  const mayBe =
    text.includes('\\') ||
    (text.includes('=') && text.includes('Server=')) ||
    (text.includes('/') && MAY_BE_INTERNAL.test(text))
  if (mayBe && text.search(INTERNAL) !== -1) return true
  lastPublic = text
  return false
}

export function unlessInternal(text: string | undefined): string | undefined {
  return text && isInternal(text) ? undefined : text
}

/** For a version, a number or the name of a scheme, which the validator sends as it is written. */
export function unlessPrivate(text: string | undefined): string | undefined {
  const hasAddress = text?.includes('@') && withoutContactDetails(text, () => {}) !== text
  return hasAddress ? undefined : unlessInternal(text)
}

export const REMOVED = '[internal path removed]'
export const TAKEN_OUT = 'an internal path or address is taken out of the text'

/** Blank where the text was nothing else. The warning does not repeat the path. */
export function withoutInternalPaths(text: string, warn: Warn): string {
  if (!isInternal(text)) return text
  warn(TAKEN_OUT)
  const rest = text.replace(INTERNAL, REMOVED)
  return rest.trim() === REMOVED ? '' : rest
}
