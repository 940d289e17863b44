/** Stands for the `<` of a tag that is part of the text. XML forbids it, so no text needs it. */
export const KEPT_BRACKET = '\ufffe'

const KIND = String.raw`(?:tags?|elements?|elemente|elementos?|[eé]l[eé]ments?|balises?|etiquetas?|pairs?)`
const MAY_BE_ABOUT_TAGS =
  /tag|[eé]l[eé]ment|balise|etiqueta|HTML|XML|JATS|markup|> (?:and|or) <\/|>(?:…|\.{3})<\//i
const NAMES_MARKUP = /(?<![\w./<-])(?:X?HTML5?|XML|JATS|[Mm]arkup)\b/

const TAG = String.raw`</?[a-z][\w:-]{0,20} ?/?>`
const JOINT = String.raw`(?:,? (?:and|or|to|und|oder|et|ou|y|o|e) |, | ?(?:…|\.{3}|/) ?)`
const WORD_START = String.raw`(?<![^\s("“'‘\x60])`
const PAIR = String.raw`<[a-z][\w:-]{0,20}></[a-z][\w:-]{0,20}>`
const ITEM = `(?:${PAIR}|${TAG})`
const LIST = `(?:(?!</|<br)${ITEM}(?:${JOINT}${ITEM}){1,20}|${PAIR})`

/** Tags with no words inside them, and so with nothing to format: `<b> and </b>`, `<p>…</p>`. */
const EMPTY_PAIR = String.raw`${WORD_START}<([a-z][\w:-]{0,20})>${JOINT}</\1>(?![\p{L}\d<])`
/** `the <b> and <i> tags`, `a <p></p> pair`. */
const CALLED_TAGS = String.raw`(?:${WORD_START}${LIST}|(?<=\b(?:[Tt]he|[Aa]n?) )${TAG})(?=["”'’\x60]?[ -](?:X?HTML |XML )?${KIND}\b(?!</))`
const NAMED_AFTER = new RegExp(String.raw`(?<=\b${KIND}:? )${LIST}(?=[ ,.;)]|$)`, 'gu')
const MENTIONED = new RegExp(`${CALLED_TAGS}|${EMPTY_PAIR}`, 'gu')
/** Only where markup is the subject: elsewhere `<i>Alu</i> elements` is a name in italics. */
const EXAMPLE = new RegExp(
  String.raw`<([a-z][\w:-]{0,20})>[^<]{0,60}</\1>(?= ${KIND}\b)|(?<=\b(?:${KIND}|markup|HTML|writes?|writing)(?:,? (?:such as|like))? )<([a-z][\w:-]{0,20})>[^<]{0,60}</\2>`,
  'giu',
)

const kept = (tags: string): string => tags.replaceAll('<', KEPT_BRACKET)

/** Marks the tags that a text speaks about, so that they are not taken for its formatting. */
export function withMentionedTagsKept(text: string): string {
  if (!MAY_BE_ABOUT_TAGS.test(text)) return text
  const marked = text.replace(NAMED_AFTER, kept).replace(MENTIONED, kept)
  return NAMES_MARKUP.test(text) ? marked.replace(EXAMPLE, kept) : marked
}

/** In real markup, a tag that is escaped once more is an example, if markup is the subject. */
export function withEscapedTagsKept(text: string): string {
  const isAboutMarkup =
    text.includes('&lt;') && (NAMES_MARKUP.test(text) || /<code>&lt;/.test(text))
  return isAboutMarkup ? text.replaceAll('&lt;', KEPT_BRACKET) : text
}
