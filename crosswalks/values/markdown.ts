import { linkAsText } from './html.js'
import { superscript } from './raised-text.js'
import { PARAGRAPH_BREAK } from './text.js'

const LINK =
  /!?\[([^[\]\n]{0,300})\]\(((?:https?:|ftp:|mailto:)[^\s()]{1,500}(?:\([^\s()]{0,100}\)[^\s()]{0,100})?)(?: "[^"\n]{0,200}")?\)/g
const LOCAL_LINK = /!?\[([^[\]\n]{0,300})\]\([\w#./-]{1,300}\)/g
const BOLD = /(?<![\w*)\]])\*{2,3}(?=[^\s*.,)])([^*\n]{1,300})(?<=\S)\*{2,3}(?![\w*])/g
const EMPHASIS =
  /(?<![\w*\\)\]}/=])(?!__[a-z]+__)(\*|__?)(?=[\p{L}\d])([^*_\n$]{1,200})(?<=[^\s\\])\1(?![\w*])/gu
const CODE = /(?<!`)`([^`'\n]{1,200})`(?!`)/g
const POWER = /\^([-+−]?\w{1,12})\^/g
const INDEX = /(?<=[A-Za-z)])~(\w{1,8})~/g
const HEADING = /^#{1,6} +(?=\S)/
const BULLET = /^[-*+•] +(?=\S)/
/** Before a number or in a sum, the mark may be a sign. */
const MAY_BE_SIGN = /^(?:- +\d|\+)/
const NUMBERED = /^\d{1,3}[.)] +\S/
const RULE = /^(?:```\w{0,20}|~~~|[-=*_|: ]{3,})$/

const SURELY_MARKDOWN = new RegExp(
  `${LINK.source}|${BOLD.source}|^[ \\t]{0,40}(?:#{2,6} +\\S|# +[A-Z][^\\n]{0,80}\\n)`,
  'm',
)
const LIST_ITEM = /\n[ \t]{0,40}(?:[-*+•]|\d{1,3}[.)]) /

function withoutInlineMarks(text: string): string {
  return text
    .replace(LINK, (_, label: string, url: string) => linkAsText(label, url))
    .replace(BOLD, '$1')
    .replace(EMPHASIS, '$2')
    .replace(CODE, '$1')
    .replace(POWER, (_, power: string) => superscript(power))
    .replace(INDEX, '$1')
}

/** Each heading, item of a list and row of a table becomes a paragraph, since lines are joined. */
function withBlocks(text: string, isMarkdown: boolean): string {
  const lines = text.split('\n').map((line) => line.trim())
  const isList = (item: RegExp): boolean =>
    isMarkdown || lines.filter((line) => item.test(line)).length > 1
  const [hasBullets, hasNumbers] = [isList(BULLET), isList(NUMBERED)]
  return lines
    .map((line) => {
      if (isMarkdown && RULE.test(line)) return line.includes('|') ? '' : PARAGRAPH_BREAK
      if (hasBullets && BULLET.test(line))
        return (
          PARAGRAPH_BREAK +
          (!isMarkdown && MAY_BE_SIGN.test(line) ? line : line.replace(BULLET, ''))
        )
      if (hasNumbers && NUMBERED.test(line)) return PARAGRAPH_BREAK + line
      if (!isMarkdown) return line
      if (HEADING.test(line))
        return PARAGRAPH_BREAK + line.replace(HEADING, '').replace(/ #{1,6}$/, '') + PARAGRAPH_BREAK
      if (line.startsWith('|')) return PARAGRAPH_BREAK + line.replace(/^\||\|$/g, '')
      return line.replace(/^> ?(?=\p{L}|$)/u, '')
    })
    .join('\n')
}

/** Text that is known to be Markdown, as plain paragraphs. */
export function fromMarkdown(text: string): string {
  return withoutInlineMarks(withBlocks(text, true))
    .replace(LOCAL_LINK, '$1')
    .replace(/\\([*_#`~])/g, '$1')
}

/** Takes the marks out only where they are surely Markdown's. A list's items stay apart. */
export function withoutMarkdown(text: string): string {
  const mayBeMarked = text.includes('](') || text.includes('**') || text.includes('# ')
  if (mayBeMarked && SURELY_MARKDOWN.test(text)) return withoutInlineMarks(withBlocks(text, true))
  return text.includes('\n') && LIST_ITEM.test(text) ? withBlocks(text, false) : text
}
