import { readLanguage } from '../../../crosswalks/values/languages.js'
import {
  normalise,
  normaliseParagraphs,
  quote,
  withoutForbidden,
} from '../../../crosswalks/values/text.js'
import { HttpError } from '../../web/errors.js'

const MOST_CHARACTERS = {
  ...{ title: 1000, name: 300, journalReference: 2000, language: 100, abstract: 20_000 },
  ...{ identifier: 2000, reason: 2000, authorList: 20_000 },
}
/** How many times shorter a text may get by losing spare spaces and being composed. */
const MOST_SHRINKING = 8
const MOST_ACCENTS = 100

type FieldInput = string | null | undefined
type Kind = keyof typeof MOST_CHARACTERS

/** Cleans what was typed, and gathers what is wrong with each field. */
export class FieldReader {
  readonly faults: Record<string, string> = {}

  text(field: string, given: FieldInput, kind: Kind): string {
    const raw = given?.trim() ?? ''
    const most = MOST_CHARACTERS[kind]
    const tooLong = `is longer than ${most} characters`
    if (raw.length > most * MOST_SHRINKING) return this.refuse(field, tooLong) ?? ''
    if (hasAccentRun(raw))
      return this.refuse(field, `has over ${MOST_ACCENTS} accents on one letter`) ?? ''
    const text = kind === 'abstract' ? normaliseParagraphs(raw) : normalise(raw)
    return text.length > most ? (this.refuse(field, tooLong) ?? '') : text
  }

  optional(field: string, given: FieldInput, kind: Kind): string | undefined {
    return this.text(field, given, kind) || undefined
  }

  required(field: string, given: FieldInput, kind: Kind): string {
    return this.optional(field, given, kind) ?? this.refuse(field, 'is required') ?? ''
  }

  language(field: string, given: FieldInput): string | undefined {
    const text = this.optional(field, given, 'language')
    const expected = 'a name such as English, or a code such as en'
    return text && (readLanguage(text) ?? this.unexpected(field, text, expected))
  }

  /** Nothing of a list that is too long. */
  items<Item>(field: string, given: Item[] | null | undefined, most: number, noun: string): Item[] {
    return (given?.length ?? 0) > most
      ? (this.refuse(field, `has more than ${most} ${noun}`) ?? [])
      : (given ?? [])
  }

  unexpected(field: string, text: string, expected: string): undefined {
    return this.refuse(field, `is ${quote(text)}: expected ${expected}`)
  }

  /** A field keeps its first fault. */
  refuse(field: string, problem: string): undefined {
    this.faults[field] ??= problem
  }

  /** Throws one error that names every wrong field. */
  finish(code = 'DOI_BAD_REQUEST'): void {
    const sentences = Object.entries(this.faults).map(([field, problem]) => `${field} ${problem}`)
    if (sentences.length > 0) throw new HttpError(400, code, sentences.join('; '), this.faults)
  }
}

/** Composing takes quadratic time in such a run. What it drops first may join two runs. */
function hasAccentRun(raw: string): boolean {
  if (!/\p{M}/u.test(raw)) return false
  const visible = withoutForbidden(raw).replace(/[\p{Cc}\p{Cf}]/gu, '')
  return (visible.match(/\p{M}+/gu) ?? []).some((run) => run.length > MOST_ACCENTS)
}
