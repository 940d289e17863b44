import type { Context, ValueOf } from '../engine/rules.js'
import type { DescriptionType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { linkAsText, withoutHtml } from '../values/html.js'
import { readLanguage } from '../values/languages.js'
import { normalise, PARAGRAPH_BREAK } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { withoutContactDetails } from './contact-details.js'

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

/** A short text in each of its languages: the element's own words, then each `value` in it. */
export function localisedTexts(field: Field): LocalisedText[] {
  const values = field.named('value')
  const found = [
    { text: values.length === 0 ? field.text : normalise(ownText(field)), lang: field.lang },
  ]
  for (const value of values) found.push({ text: value.text, lang: value.lang })
  return found.filter(({ text }) => text !== '')
}

/** A short text in the first of its languages. */
export function firstText(field: Field): string | undefined {
  return field.content.length === 1 ? field.text || undefined : localisedTexts(field)[0]?.text
}

/** The first text of each field at the path that has one. */
export function textsAt(parent: Field, path: string): string[] {
  const found: string[] = []
  for (const field of parent.all(path)) {
    const text = firstText(field)
    if (text) found.push(text)
  }
  return found
}

function ownText(field: Field): string {
  field.wasRead = true
  return field.content
    .map((piece) =>
      typeof piece === 'string' ? piece : piece.name === 'value' ? ' ' : piece.rawText,
    )
    .join('')
}

export function isSameLanguage(a: string | undefined, b: string | undefined): boolean {
  return a === b || readLanguage(a ?? '') === readLanguage(b ?? '')
}

/** Long text as paragraphs, in document order: in the fields' own language, then in each other. */
export function prose(fields: readonly Field[], warn: Warn): LocalisedText[] {
  const main: LocalisedText = { text: '', lang: fields[0]?.lang }
  const versions = [main]

  const versionIn = (lang: string | undefined): LocalisedText => {
    const known = versions.find((version) => isSameLanguage(version.lang, lang))
    if (known) return known
    // No real text has this many translations, and each new one is compared with all the others.
    if (versions.length >= 100) return main
    versions.push({ text: '', lang })
    return versionIn(lang)
  }
  const endParagraph = (): void => {
    for (const version of versions) version.text += PARAGRAPH_BREAK
  }

  const walk = (field: Field, around: LocalisedText): void => {
    field.wasRead = true
    const isBlock = BLOCKS.has(field.name)
    const lang = field.attributes['xml:lang']
    const version =
      lang !== undefined && (isBlock || field.name === 'value') ? versionIn(lang) : around
    const url = field.name === 'ulink' ? field.attributes.url?.trim() : undefined
    if (url) {
      version.text += linkAsText(firstText(field.named('citetitle')[0] ?? field) ?? '', url)
      return
    }
    if (isBlock) endParagraph()
    for (const piece of field.content) {
      if (typeof piece === 'string') version.text += piece
      else walk(piece, version)
    }
    if (isBlock) endParagraph()
  }

  for (const field of fields) {
    walk(field, versionIn(field.lang))
    endParagraph()
  }
  return versions.map(({ text, lang }) => ({
    text: withoutContactDetails(withoutHtml(text), fields[0], warn),
    lang,
  }))
}

export function described(
  descriptionType: DescriptionType,
): (fields: readonly Field[], context: Context) => ValueOf<'descriptions'>[] {
  return (fields, { warn }) =>
    prose(fields, warn).map(({ text, lang }) => ({ description: text, descriptionType, lang }))
}
