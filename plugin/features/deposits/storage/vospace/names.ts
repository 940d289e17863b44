import { unescape } from 'node:querystring'
import { quote } from '../../../../../crosswalks/values/text.js'
import { HttpError } from '../../../../web/errors.js'

// CADC's servers put a name into a URI without encoding it, so it must be fit for one as it is.
// The web server cuts a path at a semicolon.
const UNFIT = /(["#%;<>?[\\\]^`{|}\p{Z}\p{Cc}]|!(?=[\dA-F]{2}))(\p{M}*)/gu
/** cavern keeps each node under its name in a file system. */
const MOST_NAME_BYTES = 255

/** Percent-encodes what is unfit, with `!` for `%`: `a b` is stored as `a!20b`. */
export function escapeNames(path: string): string {
  return path.replace(UNFIT, (whole, character: string, accents: string) => {
    const escaped = escapeAll(character) + accents
    // A listing is composed (NFC), which would join an accent to the code's last letter.
    return escaped === escaped.normalize() ? escaped : escapeAll(whole)
  })
}

function escapeAll(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '!$&')
}

/** The author can mend this, so it is no failure of the storage. */
export function requireStorableNames(path: string): void {
  for (const name of path.split('/')) {
    const bytes = Buffer.byteLength(escapeNames(name))
    if (bytes <= MOST_NAME_BYTES) continue
    throw new HttpError(
      400,
      'DOI_BAD_PATH',
      `The name ${quote(name)} is too long for this storage, where a space or a bracket counts three times. It takes ${bytes} bytes: shorten it to ${MOST_NAME_BYTES}.`,
    )
  }
}

export function unescapeName(stored: string): string {
  return stored.replace(/(?:![\dA-F]{2})+/g, (run) => unescape(run.replaceAll('!', '%')))
}
