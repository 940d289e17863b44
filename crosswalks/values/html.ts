import { decodeHTMLStrict } from 'entities/decode'
import { withoutMathLayout } from './mathml.js'
import { KEPT_BRACKET, withEscapedTagsKept, withMentionedTagsKept } from './mentioned-tags.js'
import { subscript, superscript } from './raised-text.js'
import { MAX_TEXT_LENGTH, PARAGRAPH_BREAK } from './text.js'

// The elements of HTML, and those of JATS and of EML's text that are met without a prefix.
const BLOCKS =
  'p|br|hr|div|ul|ol|li|dl|dt|dd|h[1-6]|table|tr|blockquote|pre|html|body|center|section|article|figure|figcaption|caption|' +
  'para|title|sec|abstract|abstracttext|list|list-item|listitem|itemizedlist|orderedlist|literallayout|markdown'
const INLINE =
  'a|b|i|u|s|em|strong|span|font|sub|sup|super|code|tt|small|big|cite|img|td|th|thead|tbody|tfoot|col|colgroup|abbr|mark|ins|del|strike|wbr|meta|' +
  'it|inf|scp|sc|italic|bold|underline|monospace|ext-link|xref|inline-formula|tex-math|named-content|styled-content|' +
  'emphasis|ulink|citetitle|subscript|superscript|math|mi|mn|mo|mrow|mtext|msub|msup|mfrac|msqrt'
const PREFIXED = String.raw`(?:jats|mml|ns\d|o|w|st1|ce|xhtml):[\w.-]{1,40}`
const PREFIX = String.raw`(?:[a-z\d]{1,5}:)?`
const ATTRIBUTE = String.raw`\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+)`
const ATTRIBUTES = String.raw`(?:${ATTRIBUTE}){0,40}\s*`

const TAG = new RegExp(`</?(?:${PREFIX}(${BLOCKS})|${INLINE}|${PREFIXED})${ATTRIBUTES}/?>`, 'gi')
// A lone `<b>` may be mathematics, so it takes more than that to make a text markup.
const SURELY_MARKUP = new RegExp(
  String.raw`</(?:${BLOCKS}|${INLINE}|${PREFIXED})>|<(?:br|para|li|${PREFIXED})\s*/?>|<p>(?! (?:is|and|of|=) )|<(?:${BLOCKS}|${INLINE}) ?/>|<(?:a|p|div|span|font|ulink|img)\s+(?:href|url|class|style|align|face|src)=["']`,
  'i',
)
const LINK =
  /<(a|ulink|(?:jats:)?ext-link)(\s[^<>]*)>((?:[^<]|<\/?(?:citetitle|i|b|u|em|strong|span)>){0,2000})<\/\1>/gi
const ADDRESS = /\s(?:xlink:)?(?:href|url)\s*=\s*["']?((?:https?|ftp):[^\s"']+)/i
const RAISED = new RegExp(
  String.raw`<${PREFIX}(sup|super|superscript|sub|subscript|inf)(?:\s[^<>]*)?>((?:[^<]|</?${PREFIX}(?:i|em|italic|b|bold|strong|span|font|a|small)(?:\s[^<>]{0,200})?>){0,200})</${PREFIX}\1>`,
  'gi',
)
/** How word processors raise text. */
const STYLED_AS_RAISED =
  /<span\s[^<>]{0,300}?(?:vertical-align: ?super|class=["']sup(?:er(?:script)?)?["'])[^<>]{0,300}>([^<]{1,200})<\/span>/gi
/** Text that is struck out is no longer meant, and hidden text never was. */
const STRUCK =
  /<(del|strike)>[^<]{0,2000}<\/\1>|<(span|div|p) style=["']display: ?none;?["']>[^<]{0,2000}<\/\2>/gi
const HEADING = /^\s*<(jats:title|title|h\d)>\s*(?:abstract|summary)[.:]?\s*<\/\1>/i
const ENTITY = /&(?:#\d{1,7}|#x[\da-f]{1,6}|[a-z][a-z\d]{1,31});/i

/** A link as plain text, which keeps its address. */
export function linkAsText(label: string, url: string): string {
  if (label.trim() === '') return url
  return label.includes(url.replace(/^https?:\/\/|\/$/g, ''))
    ? label
    : `${label.trimEnd()} (${url})`
}

/** Without each span from `open` to `close`. A regular expression would be quadratic. */
function withoutSpans(text: string, open: string, close: string): string {
  let kept = ''
  let from = 0
  for (let start; (start = text.indexOf(open, from)) !== -1;) {
    const end = text.indexOf(close, start)
    if (end === -1) break
    kept += text.slice(from, start)
    from = end + close.length
  }
  return kept + text.slice(from)
}

function withoutTags(written: string): string {
  const text = withoutSpans(written, '<!--', '-->').replace(/^\s*<!\[CDATA\[([^]*)\]\]>\s*$/, '$1')
  if (!SURELY_MARKUP.test(text)) return text
  const marked = withMentionedTagsKept(text)
  if (marked !== text && !SURELY_MARKUP.test(marked)) return text
  return withoutSpans(
    withoutSpans(withoutMathLayout(withEscapedTagsKept(marked)), '<style', '</style>'),
    '<script',
    '</script>',
  )
    .replace(HEADING, '')
    .replace(STRUCK, '')
    .replace(STYLED_AS_RAISED, '<sup>$1</sup>')
    .replace(RAISED, (_, name: string, inner: string, at: number, whole: string) => {
      const plain = decodeHTMLStrict(inner.replace(TAG, ''))
      return /^sup/i.test(name) ? superscript(plain) : subscript(plain, whole.charAt(at - 1))
    })
    .replace(LINK, (link, _, attributes: string, label: string) => {
      const url = ADDRESS.exec(attributes)?.[1]
      return url ? linkAsText(label.replace(TAG, ''), url) : link
    })
    .replace(/<\/t[dh]>/gi, ' ')
    .replace(TAG, (_, block?: string) => (block ? PARAGRAPH_BREAK : ''))
}

/**
 * Turns the HTML, JATS and entities that were left in a text, escaped up to three times, into
 * plain paragraphs. Other text is kept.
 */
export function withoutHtml(text: string): string {
  if (text.length <= MAX_TEXT_LENGTH && !text.includes('<') && !text.includes('&')) return text
  let current = text.replaceAll(KEPT_BRACKET, '')
  // The rest of a vast text is cut off later, and must not cost time here.
  if (current.length > MAX_TEXT_LENGTH) current = current.slice(0, MAX_TEXT_LENGTH + 1)
  for (let round = 0; round < 4; round++) {
    if (current.includes('<')) current = withoutTags(current)
    if (!current.includes('&') || !ENTITY.test(current)) break
    current = decodeHTMLStrict(current)
  }
  return current.replaceAll(KEPT_BRACKET, '<')
}
