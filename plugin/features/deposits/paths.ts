import { quote } from '../../../crosswalks/values/text.js'
import { HttpError } from '../../web/errors.js'

/** Most file systems' limit for one name. */
const MOST_NAME_BYTES = 255
/** With the storage's own path before it, this stays within the 1,024 bytes of macOS. */
const MOST_PATH_BYTES = 800
const TOO_LONG = `is longer than ${MOST_PATH_BYTES} bytes: shorten it`

/** Control characters, what bad encoding leaves behind, and marks that disguise a name's ending. */
const UNSAFE = /[\p{Cc}\p{Cs}\ufffd-\uffff\u2028\u2029\u202a-\u202e\u2066-\u2069]/u
const NOT_ON_WINDOWS = /[<>:"|?*]|[. ]$|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i

/** A path below `data/`, composed (NFC) so that macOS and the rest mean the same file by it. */
export function parsePath(given: string): string {
  // Composing takes quadratic time in a run of accents, and shortens a text to a third at most.
  const isHuge = given.length > 3 * MOST_PATH_BYTES
  const path = isHuge ? given : given.normalize()
  const fault = isHuge ? TOO_LONG : faultOf(path)
  if (!fault) return path
  throw new HttpError(400, 'DOI_BAD_PATH', `The path ${quote(given)} ${fault}.`)
}

export function isValidPath(given: string): boolean {
  return given.length <= 3 * MOST_PATH_BYTES && !faultOf(given.normalize())
}

function faultOf(path: string): string | undefined {
  const names = path.split('/')
  if (path === '') return 'is empty: give the file a name'
  if (/^\/|^[a-z]:[/\\]|(?:^|[/\\])\.\.(?:[/\\]|$)/i.test(path))
    return 'leaves the data folder: give a path inside it, without ".." or a leading slash'
  if (path.includes('\\')) return 'has a backslash: put "/" between folders'
  if (UNSAFE.test(path)) return 'has a control character, or is not UTF-8: rename the file'
  if (names.some((name) => name.trim() === '' || name === '.'))
    return 'has a part that is empty or ".": name each folder, and the file'
  if (names.some((name) => Buffer.byteLength(name) > MOST_NAME_BYTES))
    return `has a name of more than ${MOST_NAME_BYTES} bytes: shorten it`
  if (Buffer.byteLength(path) > MOST_PATH_BYTES) return TOO_LONG
  if (process.platform === 'win32' && names.some((name) => NOT_ON_WINDOWS.test(name)))
    return 'has a name that Windows does not allow: rename the file'
  return undefined
}

/** The same for any two paths that a file system which ignores case would take for one. */
export function foldName(path: string): string {
  return path.normalize('NFD').toUpperCase().toLowerCase().normalize()
}
