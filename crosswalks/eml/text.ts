import type { Context, ValueOf } from '../engine/rules.js'
import type { DescriptionType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { linkAsText } from '../values/html.js'
import { readLanguage } from '../values/languages.js'
import { fromMarkdown } from '../values/markdown.js'
import { isPlaceholder } from '../values/placeholders.js'
import { subscript, superscript } from '../values/raised-text.js'
import { MAX_TEXT_LENGTH, normalise, PARAGRAPH_BREAK } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { withoutPartiesPhones } from './contact-details.js'
import { MAX_LANGUAGES, MAX_PARTY_ELEMENTS, MAX_TEXT_ELEMENTS } from './limits.js'

export interface LocalisedText {
  text: string
  lang: string | undefined
}

const BLOCKS = new Set([
  'para',
  'section',
  'title',
  'listitem',
  'itemizedlist',
  'orderedlist',
  'literalLayout',
  'markdown',
  'p',
  'br',
  'li',
  'div',
])

/** Of the prompts that ArcGIS leaves in an empty field. */
const LONGEST_PROMPT = 150

/** A short text in each of its languages: the element's own words, then each `value` in it. */
export function localisedTexts(field: Field): LocalisedText[] {
  if (field.content.length === 1 && typeof field.content[0] === 'string') {
    const { text } = field
    return text === '' ? [] : [{ text, lang: field.lang }]
  }
  const values = field.named('value')
  const found = [{ text: normalise(ownText(field)), lang: field.lang }]
  for (const value of values.slice(0, MAX_LANGUAGES))
    found.push({ text: value.text, lang: value.lang })
  return found.filter(({ text }) => text !== '')
}

/** A short text in the first of its languages. */
export function firstText(field: Field): string | undefined {
  return field.content.length === 1 && typeof field.content[0] === 'string'
    ? field.text || undefined
    : localisedTexts(field)[0]?.text
}

/** The first text of each field at the path that has one. */
export function textsAt(parent: Field, path: string): string[] {
  const found: string[] = []
  for (const field of parent.all(path)) {
    const text = firstText(field)
    if (text && found.push(text) >= MAX_PARTY_ELEMENTS) break
  }
  return found
}

/** Raised or lowered text as plain text, given what stands before it. Undefined for other elements. */
function shifted(field: Field, before: string): string | undefined {
  if (field.name === 'superscript' || field.name === 'sup') return superscript(field.rawText)
  return field.name === 'subscript' || field.name === 'sub'
    ? subscript(field.rawText, before.slice(-1))
    : undefined
}

function ownText(field: Field): string {
  field.wasRead = true
  let [text, last] = ['', '']
  for (const piece of field.content) {
    if (typeof piece === 'string') last = piece
    else last = piece.name === 'value' ? ' ' : (shifted(piece, last) ?? ownText(piece))
    if ((text += last).length > MAX_TEXT_LENGTH) break
  }
  return text
}

export function isSameLanguage(a: string | undefined, b: string | undefined): boolean {
  return a === b || readLanguage(a ?? '') === readLanguage(b ?? '')
}

/** Long text as paragraphs, in document order: in the fields' own language, then in each other. */
export function prose(fields: readonly Field[], warn: Warn): LocalisedText[] {
  const main: LocalisedText = { text: '', lang: fields[0]?.lang }
  const versions = [main]
  const byTag = new Map([[main.lang, main]])

  const versionIn = (lang: string | undefined): LocalisedText => {
    let version = byTag.get(lang)
    if (version) return version
    // Each new language is compared with all the others.
    if (byTag.size >= MAX_LANGUAGES) return main
    version = versions.find((known) => isSameLanguage(known.lang, lang))
    if (!version) versions.push((version = { text: '', lang }))
    byTag.set(lang, version)
    return version
  }
  let [length, elements, last] = [0, 0, '']
  /** The versions whose paragraph has text, and has not ended. */
  const open = new Set<LocalisedText>()
  const append = (version: LocalisedText, text: string): void => {
    // The indent between paragraphs would only be normalised away again.
    if (!open.has(version) && text.length < 200 && text.trim() === '') return
    last = text.length > MAX_TEXT_LENGTH ? text.slice(0, MAX_TEXT_LENGTH + 1) : text
    version.text += last
    length += last.length
    open.add(version)
  }
  const endParagraph = (): void => {
    for (const version of open) version.text += PARAGRAPH_BREAK
    open.clear()
  }
  const isFull = (): boolean => length > MAX_TEXT_LENGTH || elements > MAX_TEXT_ELEMENTS

  const walk = (field: Field, around: LocalisedText): void => {
    field.wasRead = true
    elements++
    const isBlock = BLOCKS.has(field.name)
    const lang = field.attributes['xml:lang']
    const version =
      lang !== undefined && (isBlock || field.name === 'value') ? versionIn(lang) : around
    const url = field.name === 'ulink' ? field.attributes.url?.trim() : undefined
    const inline = url
      ? linkAsText(firstText(field.named('citetitle')[0] ?? field) ?? '', url)
      : shifted(field, last)
    if (inline !== undefined) return append(version, inline)
    if (isBlock) endParagraph()
    if (field.name === 'markdown')
      append(version, fromMarkdown(field.rawText.slice(0, MAX_TEXT_LENGTH + 1)))
    else {
      for (const piece of field.content) {
        if (isFull()) break
        if (typeof piece === 'string') append(version, piece)
        else walk(piece, version)
      }
    }
    if (isBlock) endParagraph()
  }

  for (const field of fields) {
    if (isFull()) break
    const version = versionIn(field.lang)
    const before = version.text
    walk(field, version)
    endParagraph()
    if (version.text.length - before.length > LONGEST_PROMPT) continue
    // The record's validator finds a placeholder only where it is the whole text.
    const added = version.text.slice(before.length).trim()
    if (added.startsWith('REQUIRED: ') || (fields.length > 1 && isPlaceholder(added)))
      version.text = before
  }
  if (elements > MAX_TEXT_ELEMENTS)
    warn(`the text is cut to the limit of ${MAX_TEXT_ELEMENTS} elements`)
  else if (isFull() && versions.length > 1)
    warn(`the text is cut to the limit of ${MAX_TEXT_LENGTH} characters`)
  return versions.map(({ text, lang }) => ({
    text: withoutPartiesPhones(text, fields[0], warn),
    lang,
  }))
}

export function described(
  descriptionType: DescriptionType,
): (fields: readonly Field[], context: Context) => ValueOf<'descriptions'>[] {
  return (fields, { warn }) =>
    prose(fields, warn).map(({ text, lang }) => ({ description: text, descriptionType, lang }))
}
