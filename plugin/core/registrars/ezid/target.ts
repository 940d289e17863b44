// EZID hands a target to DataCite's MDS unencoded, and MDS form-decodes it.
import { unescape } from 'node:querystring'
import type { Doi } from '../../../../crosswalks/doi.js'
import { RegistrarError } from '../registrar.js'
import { lowerScheme } from '../stored.js'

const MAX_LENGTH = 2000
/** What the way to DataCite changes. EZID doubles a backslash. */
const CHANGED = /%[0-9a-f]{2}|[%+\\]/gi
/** A URL means the same whether these are escaped or not. */
const HARMLESS = /[\w\-.~:@!$'()*,{}]/
/** A DataONE node and MetacatUI take the rest of these paths as the id, slashes and all. */
const DATAONE_PATH = /\/(?:view|v[12]\/(?:object|meta|resolve))\//

/** EZID keeps the DOIs of its test shoulder to itself. */
export function isForwarded(doi: Doi): boolean {
  return !doi.startsWith('10.5072/fk2')
}

/** EZID would lower the scheme itself, and put the DOI in the place of `${identifier}`. */
export function storedUrl(url: string): string {
  return lowerScheme(url).replaceAll('${identifier}', () => '$%7Bidentifier%7D')
}

/** The `_target` that makes the DOI resolve to this URL. */
export function targetFor(doi: Doi, url: string): string {
  if (!isForwarded(doi)) return storedUrl(url)
  const target = protect(storedUrl(url))
  if (target.length <= MAX_LENGTH) return target
  const message = `There is no spelling of ${url.slice(0, 200)} that reaches DataCite through EZID in ${MAX_LENGTH} characters: use a shorter URL, or one with fewer % and + signs`
  throw new RegistrarError('refused', message, { unwritten: true })
}

/** The reverse of `targetFor`. Null for a target that will not arrive as it stands. */
export function urlOf(doi: Doi, target: string): string | null {
  if (!isForwarded(doi)) return target
  const url = target.replace(/%(?:25|2b|5c)/gi, (escape) => unescape(escape))
  return protect(url).toLowerCase() === target.toLowerCase() ? url : null
}

/** What DataCite makes of a target. Null where it refuses it. */
export function arrivalOf(target: string): string | null {
  const url = unescape(target.replaceAll('\\', '\\\\').replaceAll('+', ' '))
  return /[\t-\r ]/.test(url) ? null : url
}

export function urlWarnings(url: string): string[] {
  // In a path, `%2B` means the same as `+`, so that spelling is right at both.
  const rest = url.replace(/^[^?#]*/, (path) => path.replaceAll('+', ''))
  if (protect(rest) === rest) return []
  return [
    `No spelling of ${url} is right at both EZID and DataCite, because it is decoded on the way. Outside the test shoulder, EZID is given it escaped twice: the DOI resolves correctly, but the link on EZID's own page is wrong. A URL without % and + avoids this.`,
  ]
}

/** Escapes once more whatever would arrive with another meaning. */
function protect(url: string): string {
  const pathEnd = url.search(/[?#]|$/)
  const dataoneAt = url.slice(0, pathEnd).search(DATAONE_PATH)
  const slashesFrom = dataoneAt < 0 ? pathEnd : dataoneAt
  return url.replace(CHANGED, (text, at: number) => {
    const character = unescape(text)
    const isHarmless = character === '/' ? at > slashesFrom : HARMLESS.test(character)
    return isHarmless ? text : encodeURIComponent(text)
  })
}
