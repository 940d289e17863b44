import type { Rights } from '../record/record.js'
import { isUrl } from '../values/identifiers.js'
import { licenceOf, readLicence } from '../values/licences.js'
import { isInternal } from './internal-paths.js'

/** For a link that may lead to anything, and counts only where it is a standard licence's address. */
export function standardLicenceAt(link: string | undefined): Rights | undefined {
  const rights = link && isUrl(link) && !isInternal(link) ? readLicence(undefined, link) : undefined
  return rights && licenceOf(rights) && rights
}
