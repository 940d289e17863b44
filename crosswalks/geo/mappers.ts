import { rights } from '../engine/mappers.js'
import type { Context, Mapper, ValueOf } from '../engine/rules.js'
import type { DescriptionType, RelationType, TitleType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { FieldMap } from '../source/field-map.js'
import {
  findDois,
  isHomePage,
  readIdentifier,
  type TypedIdentifier,
} from '../values/identifiers.js'
import { isPlaceholder } from '../values/placeholders.js'
import { PARAGRAPH_BREAK } from '../values/text.js'
import { isInternal, unlessPrivate, withoutInternalPaths } from './internal-paths.js'

// What ISO 19115, FGDC and schema.org map in the same way.

export const MAX_SUBJECTS = 500

export const YEAR_IS_A_GUESS =
  'the metadata has no publication date, so the year of another of its dates stands in'

/** As `title`, but never the main title over again, nor a file's path. */
export function distinctTitle(titleType?: TitleType): Mapper<ValueOf<'titles'>> {
  return (field, context) => {
    const [main] = context.record.titles
    if (main && field.text === main.title) return undefined
    const ownType = main ? (titleType ?? 'AlternativeTitle') : undefined
    return [field, ...field.translations].map((version) => ({
      title: withoutInternalPaths(version.text, context.warn),
      titleType: version === field ? ownType : (ownType ?? 'TranslatedTitle'),
      lang: version.lang,
    }))
  }
}

/** A description in each of its languages, unless the record has that text already. */
export function prose(descriptionType: DescriptionType): Mapper<ValueOf<'descriptions'>> {
  return (field, { record, warn }) => {
    const abstract = record.descriptions[0]?.description
    const mayRepeat = abstract && field.rawText.trimStart().startsWith(abstract.slice(0, 10))
    if (mayRepeat && abstract.replaceAll(PARAGRAPH_BREAK, ' ') === field.text) return undefined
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

/** A short value, which means nothing once a path or an e-mail address is cut out of it. */
export function publicText({ text }: Field): string | undefined {
  return unlessPrivate(text)
}

/** A way of delivery, or the record itself, where the data's format is expected. */
const NO_FORMAT =
  /^(?:(?:e-?mail|s?ftp|https?|download|online|(?:resource )?url|(?:(?:html|xml|fgdc|iso) )?metadata)(?:, ?|$)){1,4}$/i

export function formatName(field: Field): string | undefined {
  return NO_FORMAT.test(field.text) ? undefined : publicText(field)
}

/** What a template makes of a field that says nothing: `Use Constraints: none`. */
const LABEL_ALONE =
  /^\s*(?:(?:(?:access|use) (?:constraints|limitations?)|distribution liability|restriction (?:flag|comment)) ?:\s*(?:(?:none|n\/a)[.;]?\s*|[.;]\s*)?){1,4}$|^\s*see (?:access|use) constraints(?: information)?\.?\s*$/i

/** As `rights`, without internal paths. */
export function statement(field: Field, { warn }: Context): ValueOf<'rightsList'>[] {
  if (LABEL_ALONE.test(field.rawText)) return []
  return rights(field)
    .filter(({ rightsUri }) => !isInternal(rightsUri ?? ''))
    .map((each) => ({ ...each, rights: each.rights && withoutInternalPaths(each.rights, warn) }))
}

const UUID = /^(?:urn:uuid:)?\{?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\}?$/i

/** What a template leaves where no DOI was filled in. */
const NO_DOI = /^https?:\/\/(?:dx\.)?doi\.org\/?(?:$|10\.\D)|\b10\.\d{4,9}\/[\w./-]{0,20}x{5}/i

/** A label or a note, a piece of markup, a path, a node's name in one document, or an e-mail address. */
const NO_IDENTIFIER = /^\D* \D*$|^(?:\S* ){5}|["<\\]|^\/|^_:|^#|@\w+\.\w/

/** An identifier of a known form that anybody can follow. */
export function publicIdentifier(text: string | undefined): TypedIdentifier | undefined {
  if (!text || isInternal(text) || NO_DOI.test(text)) return undefined
  // Publishers such as PANGAEA resolve DOIs at an address of their own.
  return readIdentifier(text.replace(/^https?:\/\/doi\.[\w.]{1,60}\/(?=10\.\d)/, ''))
}

/** Typed by its form where that tells, and else as the source has it. */
export function ownIdentifier(
  text: string | undefined,
  type = 'local',
): ValueOf<'alternateIdentifiers'> | undefined {
  if (!text || text.length > 1000 || isInternal(text) || NO_DOI.test(text)) return undefined
  const known = publicIdentifier(text)
  if (known ? isHomePage(text) : NO_IDENTIFIER.test(text)) return undefined
  if (UUID.test(text)) return { alternateIdentifier: text, alternateIdentifierType: 'UUID' }
  return {
    alternateIdentifier: known?.identifier ?? text,
    alternateIdentifierType: known?.type ?? type,
  }
}

/**
 * Links to one work: the DOIs that the texts mention, else the first that is an identifier.
 * What has one of the record's own identifiers is no other work.
 */
export function linksTo(
  texts: readonly string[],
  relationType: RelationType,
  { record }: Context,
): ValueOf<'relatedIdentifiers'>[] {
  if (texts.length === 0) return []
  const own = record.alternateIdentifiers.slice(0, 20).map((each) => each.alternateIdentifier)
  const known = texts.flatMap((text) => publicIdentifier(text) ?? [])
  const dois = texts.flatMap((text) => {
    const whole = publicIdentifier(text)
    return !whole ? doisIn(text) : whole.type === 'DOI' ? [whole.identifier] : []
  })
  const found =
    dois.length > 0
      ? dois.map((identifier) => ({ identifier, type: 'DOI' as const }))
      : known.filter(({ identifier }) => !isHomePage(identifier)).slice(0, 1)
  return found
    .filter(({ identifier }) => !own.includes(identifier))
    .map(({ identifier, type }) => ({
      relatedIdentifier: identifier,
      relatedIdentifierType: type,
      relationType,
    }))
}

/** In a publisher's address, the name of a view may follow the DOI. */
export function doisIn(text: string): string[] {
  return findDois(text)
    .filter((doi) => !NO_DOI.test(doi))
    .map((doi) => doi.replace(/\/(?:full|abstract|e?pdf|meta|html)$|[?#].*/, ''))
}

/** A period whose start or end may be unknown, or still to come. */
export function covered(start: string, end: string): ValueOf<'dates'> | undefined {
  const [from, to] = [start, end].map((side) =>
    /^(?:none|present|current|now|ongoing|9999|2999|0001)/i.test(side) || isPlaceholder(side)
      ? ''
      : side,
  )
  return from || to ? { date: `${from}/${to}`, dateType: 'Coverage' } : undefined
}

/** Reads something of a field's parent once, however many of its children ask. */
export function forEachParent<T>(read: (parent: Field) => T): (child: Field) => T {
  const known = new FieldMap<{ value: T }>()
  return (child) => {
    const parent = child.parent ?? child
    let entry = known.get(parent)
    if (!entry) known.set(parent, (entry = { value: read(parent) }))
    return entry.value
  }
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
