import { unescape } from 'node:querystring'

// CADC's servers put a name into a URI without encoding it, so it must be fit for one as it is.
// The web server cuts a path at a semicolon.
const UNFIT = /["#%;<>?[\\\]^`{|}\p{Z}\p{Cc}]|!(?=[\dA-F]{2})/gu

/** Percent-encodes what is unfit, with `!` for `%`: `a b` is stored as `a!20b`. */
export function escapeNames(path: string): string {
  return path.replace(UNFIT, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '!$&'),
  )
}

export function unescapeName(stored: string): string {
  return stored.replace(/(?:![\dA-F]{2})+/g, (run) => unescape(run.replaceAll('!', '%')))
}
