import { readDegrees } from '../values/coordinates.js'
import { readDate } from '../values/dates.js'
import { namesNoLanguage, readLanguage } from '../values/languages.js'
import { termOf } from '../values/lookup.js'
import { withoutEmail } from '../values/names.js'
import { normalise, normaliseParagraphs, quote, shorten } from '../values/text.js'
import type { Warn } from '../warnings.js'

/** Reads text into one kind of value. What it cannot read, it warns of and leaves out. */
export type Kind = (raw: string, warn: Warn) => string | number | undefined

function kind(expected: string, read: Kind): Kind {
  return (raw, warn) => {
    const text = normalise(raw)
    if (text === '') return undefined
    const value = read(text, warn)
    if (value === undefined) warn(`${quote(text)} is not ${expected}, so it is left out`)
    return value
  }
}

export const text: Kind = (raw) => normalise(raw)

export const paragraphs: Kind = (raw) => normaliseParagraphs(raw)

export const name: Kind = (raw, warn) => withoutEmail(normalise(raw), warn)

/** Text that DataCite refuses above a length, though the XSD does not. */
export function truncatedTo(max: number, read: (raw: string) => string): Kind {
  return (raw, warn) => {
    const whole = read(raw)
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
  return days && WITH_TIME.test(written) ? written : days
})

export const year = kind('a date', (written, warn) => {
  const number = parseInt(readDate(written, warn) ?? '')
  return number >= 1000 && number < 3000 ? number : undefined
})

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
