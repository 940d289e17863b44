/** How deep the elements may nest that are passed over in one go. */
export const PLAIN_DEPTH = 8

const NAME = String.raw`[A-Za-z_][\w:.-]*`
const ENTITY = '&(?:amp|lt|gt|quot|apos);'
const TEXT = `[^<&]*(?:${ENTITY}[^<&]*)*`
const VALUE = `"[^"<>&]*(?:${ENTITY}[^"<>&]*)*"`

/**
 * An element and the text after it. Each level has two groups: its name, which the end tag must
 * repeat, and an attribute's, which the tag must not. An element with an `id` may be referred to.
 */
function element(level: number): string {
  const repeat = `[^<>]*?[ \\t\\n]\\${2 * level}=`
  const attribute = `[ \\t\\n]+(?!id=)(${NAME})=${VALUE}(?!${repeat})`
  const children = level < PLAIN_DEPTH ? `(?:${element(level + 1)})*` : ''
  return `<(${NAME})(?:${attribute}){0,10} ?(?:/>|>${TEXT}${children}</\\${2 * level - 1}>)${TEXT}`
}

/** No text matches it in two ways, so a failure costs no more than the way there. */
const ELEMENTS = new RegExp(`(?:${element(1)})+`, 'y')

/** Where the well-formed, plain elements end that begin at `start`. That is `start` if none do. */
export function endOfPlainElements(chunk: string, start: number): number {
  ELEMENTS.lastIndex = start
  return ELEMENTS.test(chunk) ? ELEMENTS.lastIndex : start
}
