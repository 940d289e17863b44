import type { Warn } from '../warnings.js'
import { withoutContactDetails } from './contact-details.js'
import { repairDoubleEncoding } from './double-encoding.js'
import { withoutHtml } from './html.js'
import { withoutMarkdown } from './markdown.js'
import { MAX_TEXT_LENGTH, normalise, normaliseParagraphs } from './text.js'

// The one text cleaner. The record's validator runs it, so a crosswalk need not.

/** Text without any of these needs nothing but trimming, and most text is such. */
const MAY_NEED_CLEANING =
  /[^ !-$'()+-;=?A-Z\\^`a-z|~]| {2}|\d\d[\d ()./-]{4}|\(a|\(AT| dot | DOT | (?:at|AT) [a-z\d-]{1,63}\.[a-z]{2}/

/** Most short values are a few words, which this tells sooner. */
const WORDS = /^[A-Za-z,'-]+(?: (?!dot |DOT )[A-Za-z,'-]+){0,20}$/

const mayNeedCleaning = (raw: string): boolean => !WORDS.test(raw) && MAY_NEED_CLEANING.test(raw)

/** Text as its writer meant it: without double encoding, markup or entities. */
export function plainText(raw: string, warn: Warn): string {
  const text = withoutHtml(raw)
  const repaired = repairDoubleEncoding(text)
  if (repaired !== text) warn('the text was encoded as UTF-8 twice, and is repaired; check it')
  return repaired
}

/** One line of free text, such as a title, a subject or a place. */
export function cleanLine(raw: string, warn: Warn): string {
  if (!mayNeedCleaning(raw)) return raw.trim()
  return withoutContactDetails(normalise(withoutMarkdown(plainText(raw, warn))), warn)
}

/** Paragraphs of free text. */
export function cleanParagraphs(raw: string, warn: Warn): string {
  if (raw.length <= MAX_TEXT_LENGTH && !MAY_NEED_CLEANING.test(raw) && !raw.includes('# '))
    return raw.trim()
  return withoutContactDetails(normaliseParagraphs(withoutMarkdown(plainText(raw, warn))), warn)
}

/** A name or an identifier, in which no sign is Markdown's and no digits are a phone number. */
export function cleanValue(raw: string, warn: Warn): string {
  return mayNeedCleaning(raw) ? normalise(plainText(raw, warn)) : raw.trim()
}
