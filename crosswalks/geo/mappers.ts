import { rights, title } from '../engine/mappers.js'
import type { Context, Mapper, ValueOf } from '../engine/rules.js'
import type { DescriptionType, RelationType, TitleType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { findDois, readIdentifier, type TypedIdentifier } from '../values/identifiers.js'
import { isPlaceholder } from '../values/placeholders.js'
import { PARAGRAPH_BREAK } from '../values/text.js'
import { isInternal, withoutInternalPaths } from './internal-paths.js'

// What ISO 19115, FGDC and schema.org map in the same way.

export const MAX_SUBJECTS = 500

export const YEAR_IS_A_GUESS =
  'the metadata has no publication date, so the year of another of its dates stands in'

/** As `title`, but never the main title over again, nor a file's path. */
export function distinctTitle(titleType?: TitleType): Mapper<ValueOf<'titles'>> {
  return (field, context) => {
    const [main] = context.record.titles
    if (field.text === main?.title) return undefined
    const titles = [title(main ? (titleType ?? 'AlternativeTitle') : undefined)(field, context)]
    return titles
      .flat()
      .map((each) => each && { ...each, title: withoutInternalPaths(each.title ?? '', context.warn) })
  }
}

/** A description in each of its languages, unless the record has that text already. */
export function prose(descriptionType: DescriptionType): Mapper<ValueOf<'descriptions'>> {
  return (field, { record, warn }) => {
    const [abstract] = record.descriptions
    if (abstract && abstract.description.replaceAll(PARAGRAPH_BREAK, ' ') === field.text) return undefined
    return [field, ...field.translations].map(({ rawText, lang }) => ({
      description: withoutInternalPaths(rawText, warn),
      descriptionType,
      lang,
    }))
  }
}

/** The different texts of several fields, as the paragraphs of one description. */
export function joinedProse(
  descriptionType: DescriptionType,
): (fields: readonly Field[], context: Context) => ValueOf<'descriptions'> {
  return (fields, { warn }) => {
    const texts = fields.map(({ rawText }) => withoutInternalPaths(rawText.trim(), warn))
    const paragraphs = new Set(texts.filter((text) => !isPlaceholder(text)))
    return { description: [...paragraphs].join(PARAGRAPH_BREAK), descriptionType }
  }
}

/** As `rights`, without internal paths. */
export function statement(field: Field, { warn }: Context): ValueOf<'rightsList'>[] {
  return rights(field)
    .filter(({ rightsUri }) => !isInternal(rightsUri ?? ''))
    .map((each) => ({ ...each, rights: each.rights && withoutInternalPaths(each.rights, warn) }))
}

const UUID = /^(?:urn:uuid:)?\{?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\}?$/i

/** An identifier of a known form that anybody can follow. */
export function publicIdentifier(text: string | undefined): TypedIdentifier | undefined {
  if (!text || isInternal(text)) return undefined
  // Publishers such as PANGAEA resolve DOIs at an address of their own.
  return readIdentifier(text.replace(/^https?:\/\/doi\.[\w.]{1,60}\/(?=10\.\d)/, ''))
}

/** Typed by its form where that tells, and else as the source has it. */
export function ownIdentifier(
  text: string | undefined,
  type = 'local',
): ValueOf<'alternateIdentifiers'> | undefined {
  if (!text || isInternal(text) || /\\|^\/|^_:|^#|@\w+\.\w/.test(text)) return undefined
  if (UUID.test(text)) return { alternateIdentifier: text, alternateIdentifierType: 'UUID' }
  const known = publicIdentifier(text)
  return {
    alternateIdentifier: known?.identifier ?? text,
    alternateIdentifierType: known?.type ?? type,
  }
}

/** Links to one work: the DOIs that the texts mention, else the first that is an identifier. */
export function linksTo(
  texts: readonly string[],
  relationType: RelationType,
): ValueOf<'relatedIdentifiers'>[] {
  const known = texts.flatMap((text) => publicIdentifier(text) ?? [])
  const dois = texts.flatMap((text) => {
    const whole = publicIdentifier(text)
    return !whole ? findDois(text) : whole.type === 'DOI' ? [whole.identifier] : []
  })
  const found = dois.length > 0 ? dois.map((identifier) => ({ identifier, type: 'DOI' as const })) : known.slice(0, 1)
  return found.map(({ identifier, type }) => ({
    relatedIdentifier: identifier,
    relatedIdentifierType: type,
    relationType,
  }))
}

export function textsAt(field: Field, paths: readonly string[]): string[] {
  const texts: string[] = []
  for (const path of paths) for (const { text } of field.all(path)) if (text) texts.push(text)
  return texts
}

/** A list of keywords in one piece is split at semicolons, or else at commas. */
export function splitKeywords(text: string): string[] {
  return text.split(text.includes(';') ? ';' : ',', MAX_SUBJECTS + 1)
}
