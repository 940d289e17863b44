import { foldCase } from '../../crosswalks/doi.js'

/** `doi:10.5072/FK2` becomes `10.5072/fk2`, and a prefix alone gains its slash. */
export function bareShoulder(shoulder: string): string {
  const bare = foldCase(shoulder.trim()).replace(/^doi:/, '')
  return bare.includes('/') ? bare : `${bare}/`
}
