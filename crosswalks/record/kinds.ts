import { cleanLine, cleanParagraphs, cleanValue } from '../values/clean-text.js'
import { readDegrees } from '../values/coordinates.js'
import { isFarFuture, readDate, yearIn } from '../values/dates.js'
import { namesNoLanguage, readLanguage } from '../values/languages.js'
import { termOf } from '../values/lookup.js'
import { withoutEmail } from '../values/names.js'
import { isFiller, isPlaceholder, saysUnknown } from '../values/placeholders.js'
import { MAX_TEXT_LENGTH, normalise, normaliseParagraphs, quote, shorten } from '../values/text.js'
import type { Warn } from '../warnings.js'

/**
 * Reads text into one kind of value. What it cannot read, it warns of and leaves out.
 * Text that is read `verbatim` is normalised, and not cleaned.
 */
export type Kind = (raw: string, warn: Warn, verbatim?: boolean) => string | number | undefined

function kind(expected: string, read: Kind): Kind {
  return (raw, warn) => {
    const text = normalise(raw)
    if (text === '') return undefined
    const value = read(text, warn)
    if (value === undefined) warn(`${quote(text)} is not ${expected}, so it is left out`)
    return value
  }
}

/** The longest value that is not a description. Real titles and places stay far below it. */
const MAX_LINE_LENGTH = 100_000

function cleaned(
  clean: (raw: string, warn: Warn) => string,
  isAbsent: (text: string) => boolean,
  max = MAX_LINE_LENGTH,
  asWritten = normalise,
): Kind {
  return (raw, warn, verbatim) => {
    if (verbatim) return asWritten(raw)
    const text = clean(raw, warn)
    if (text.length > max || raw.length > MAX_TEXT_LENGTH) {
      warn(`the text is cut to the limit of ${max} characters`)
      return shorten(text, max)
    }
    if (text === '' || !isAbsent(text)) return text
    warn(`${quote(text)} is a placeholder, so it is left out`)
    return undefined
  }
}

/** Latin words can hide no markup, address or number, and most names are only that. */
const MORE_THAN_WORDS = /[^A-Za-z\xc0-\u0151 ,.'-]| {2}/

function cleanName(raw: string, warn: Warn): string {
  return MORE_THAN_WORDS.test(raw) ? withoutEmail(cleanValue(raw, warn), warn) : raw.trim()
}

/** An address that is the whole value, or a word of it, identifies a person and not the work. */
function cleanIdentifier(raw: string, warn: Warn): string {
  const value = cleanValue(raw, warn)
  return value.includes('@') && !/[/:]/.test(value.replace(/^mailto:/, ''))
    ? withoutEmail(value, warn)
    : value
}

/** An identifier, a number or the name of a scheme. */
export const text = cleaned(cleanIdentifier, isPlaceholder)

/** One line of free text. */
export const line = cleaned(cleanLine, isPlaceholder)

/** A work may well be called "Unknown". */
export const title = cleaned(cleanLine, (text) => isPlaceholder(text) && !saysUnknown(text))

/** Cleaning can make a text longer, and what is written must still be read back whole. */
export const paragraphs = cleaned(cleanParagraphs, isPlaceholder, 160_000, normaliseParagraphs)

/** Null is a surname, where `null` and `NULL` are what programs write. */
export const name = cleaned(cleanName, (text) => text !== 'Null' && isPlaceholder(text))

export const namePart = cleaned(cleanName, (text) => isFiller(text) && !/^[A-Z. ]+$/.test(text))

/** Text that DataCite refuses above a length, though the XSD does not. */
export function truncatedTo(max: number, read: Kind): Kind {
  return (raw, warn, verbatim) => {
    const whole = String(read(raw, warn, verbatim) ?? '')
    if (whole.length > max) warn(`the text is cut to the ${max} characters that DataCite takes`)
    return shorten(whole, max)
  }
}

export function oneOf(list: string, vocabulary: readonly string[]): Kind {
  const read = kind(`a ${list} of DataCite 4.6`, termOf(vocabulary))
  return (raw, warn) => (vocabulary.includes(raw) ? raw : read(raw, warn))
}

/** The language of one value. A wrong one is not worth a warning on every value that has it. */
export const languageTag: Kind = (raw) => readLanguage(raw.trim())

export const language = kind('a language', (tag) => (namesNoLanguage(tag) ? '' : readLanguage(tag)))

const TIMESTAMP = String.raw`-?\d{4}(?:-\d\d(?:-\d\d(?:T(?:[01]\d|2[0-3])(?::[0-5]\d){1,2}(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?)?)?)?`
const WITH_TIME = new RegExp(`^(?=.*T)${TIMESTAMP}(?:/${TIMESTAMP})?$`)

export const date = kind('a date', (written, warn) => {
  const days = readDate(written, warn)
  return days && written.length > 10 && WITH_TIME.test(written) ? written : days
})

const anyYear = kind('a date', (written, warn) => {
  const day = readDate(written, warn)
  const number = parseInt(day ?? yearIn(written) ?? '')
  if (!day && number) warn(`${quote(written)} is no plain date, so only its year is used`)
  return number >= 1000 && number < 3000 ? number : undefined
})

export const year: Kind = (raw, warn, verbatim) => {
  const read = anyYear(raw, warn)
  if (verbatim || !isFarFuture(Number(read))) return read
  warn(
    `${quote(normalise(raw))} is not a date of publication, as it is far in the future, so it is left out`,
  )
  return undefined
}

export const latitude = kind('a latitude from -90 to 90', (degrees) => readDegrees(degrees, 90))

export const longitude = kind('a longitude from -180 to 180', (degrees) =>
  readDegrees(degrees, 180),
)

const UNSAFE_IN_URI = /[ "<>[\\\]^`{|}]|%(?![\da-f]{2})/gi
const URI_REFERENCE =
  /^(?:[a-z][a-z\d+.-]*:|(?![^/?#]*:))(?:\/\/(?:[^/?#@]*@)?[^/?#@:]*(?::\d{1,5})?(?=[/?#]|$)|(?!\/\/))[^#]*(?:#[^#]*)?$/i

export const uri = kind('a URI', (written) => {
  const escaped = written.replace(UNSAFE_IN_URI, encodeURIComponent)
  return URI_REFERENCE.test(escaped) ? escaped : undefined
})
