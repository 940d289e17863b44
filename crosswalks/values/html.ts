import { decodeHTMLStrict } from 'entities/decode'
import { PARAGRAPH_BREAK } from './text.js'

const BLOCKS = 'p|br|hr|div|ul|ol|li|dl|dt|dd|h[1-6]|table|tr|blockquote|pre|html|body'
const INLINE = 'a|b|i|u|em|strong|span|font|sub|sup|code|tt|small|cite|img|td|th|thead|tbody|o:p'
const ATTRIBUTES = String.raw`(?:\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+))*\s*`

const TAG = new RegExp(`</?(?:(${BLOCKS})|${INLINE})${ATTRIBUTES}/?>`, 'gi')
// A lone `<b>` may be mathematics, so it takes a closing tag or a line break to make text HTML.
const SURELY_HTML = new RegExp(String.raw`</(?:${BLOCKS}|${INLINE})>|<(?:br|p)\s*/?>`, 'i')
const LINK = /<a(\s[^<>]*)>([^<]*)<\/a>/gi
const HREF = /\shref\s*=\s*["']?(https?:[^\s"']+)/i

/** A link as plain text, which keeps its address. */
export function linkAsText(label: string, url: string): string {
  if (label.trim() === '') return url
  return label.includes(url.replace(/^https?:\/\/|\/$/g, ''))
    ? label
    : `${label.trimEnd()} (${url})`
}

/** Turns the HTML that web forms leave in a text into plain paragraphs. Other text is kept. */
export function withoutHtml(text: string): string {
  if (!text.includes('<') || !SURELY_HTML.test(text)) return text
  const plain = text
    .replace(LINK, (link, attributes: string, label: string) => {
      const url = HREF.exec(attributes)?.[1]
      return url ? linkAsText(label, url) : link
    })
    .replace(/<\/t[dh]>/gi, ' ')
    .replace(TAG, (_, block?: string) => (block ? PARAGRAPH_BREAK : ''))
  return decodeHTMLStrict(plain)
}
