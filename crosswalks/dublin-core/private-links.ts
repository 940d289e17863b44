import { isInternal, LOCAL_ENDINGS, REMOVED, TAKEN_OUT } from '../geo/internal-paths.js'
import type { Warn } from '../warnings.js'

// A repository that does not know its public name writes `localhost`, or its address in the building.

/** A host without a dot, one that begins with a digit, or one with a local ending. */
const MAY_BE_PRIVATE = new RegExp(
  String.raw`://(?:1\d|[\w-]+(?![\w.-])|[\w.-]+\.(?:${LOCAL_ENDINGS})\b)`,
)
const LINK = /\b(?:https?|ftp):\/\/[^\s"<>]{0,2000}[^\s"<>.,;:)\]]/g

export function isPrivateLink(text: string, warn: Warn): boolean {
  if (!MAY_BE_PRIVATE.test(text) || text.includes(' ') || !isInternal(text)) return false
  warn(TAKEN_OUT)
  return true
}

/** Blank where the text was nothing else. */
export function withoutPrivateLinks(text: string, warn: Warn): string {
  if (!text.includes('://') || !MAY_BE_PRIVATE.test(text)) return text
  if (isPrivateLink(text.trim(), warn)) return ''
  return text.replace(LINK, (link) => (isPrivateLink(link, warn) ? REMOVED : link))
}
