import { type Doi, parseDoi } from '../doi.js'
import { CrosswalkError } from '../error.js'
import { corrected } from '../record/corrections.js'
import type {
  AlternateIdentifier,
  PartialRecord,
  Property,
  RelatedIdentifier,
} from '../record/record.js'
import { emptyRecord, PROPERTIES } from '../record/schema.js'
import { validate } from '../record/validate.js'
import type { Field } from '../source/field.js'
import { MAX_TEXT_LENGTH } from '../values/text.js'
import type { Warn } from '../warnings.js'

/** Where one value of a record came from. */
export interface Origin {
  property: Property
  value: unknown
  /** The rule that made it, or the fallback. */
  rule: string
  field: Field | undefined
}

/** References let a small document make a vast record. 40,000 real authors come to about 20 MB. */
const MAX_RECORD_BYTES = 32 * 2 ** 20
/** The most values of any list but the creators, which are never left out. */
const MAX_VALUES = 50_000
const MAX_CREATORS = 100_000

/** Collects a record's values, each of them valid and, creators aside, different from the others. */
export class RecordBuilder {
  readonly record: PartialRecord = emptyRecord()
  readonly origins: Origin[] = []
  /** Roughly the bytes of XML that the values have come to, with those that were left out. */
  estimatedBytes = 0
  /** The property whose value is being validated, and that a warning is therefore about. */
  validating: Property | undefined
  #verbatim = false
  readonly #seen = new Map<Property, Set<string>>()
  readonly #full = new Set<Property>()
  readonly #doi: Doi | undefined
  readonly #ownUrls: readonly (string | undefined)[]

  /** The DOI and the URLs are the record's own, which it never links to. */
  constructor(doi?: Doi, ownUrls: readonly (string | undefined)[] = []) {
    this.#doi = doi
    this.#ownUrls = ownUrls
  }

  /** A builder that takes values as they are written, to read a registered record back. */
  static verbatim(): RecordBuilder {
    const builder = new RecordBuilder()
    builder.#verbatim = true
    return builder
  }

  count(property: Property): number {
    const current = this.record[property]
    return Array.isArray(current) ? current.length : Number(current !== undefined)
  }

  /** Whether the property holds one value, and has it. */
  isFilled(property: Property): boolean {
    const current = this.record[property]
    return current !== undefined && !Array.isArray(current)
  }

  /** Returns whether the candidate gave a valid value. */
  add(property: Property, candidate: unknown, warn: Warn, rule: string, field?: Field): boolean {
    if (this.isFilled(property)) return false
    if ((this.estimatedBytes += estimateBytes(candidate)) > MAX_RECORD_BYTES) {
      const message = `the source makes a record of over ${MAX_RECORD_BYTES / 2 ** 20} MB, far more than a registrar takes; look for a large part that is referred to many times`
      throw new CrosswalkError('LIMIT_EXCEEDED', message, { line: field?.line })
    }
    if (!this.#hasRoom(property, warn, field)) return false
    this.validating = property
    const valid = validate(candidate, PROPERTIES[property], warn, this.#verbatim)
    this.validating = undefined
    const value = valid === undefined || this.#verbatim ? valid : corrected(property, valid)
    if (value === undefined || this.#isSelf(property, value)) return false
    const current = this.record[property]
    if (!Array.isArray(current)) (this.record as Record<Property, unknown>)[property] = value
    else if (property !== 'creators' && this.#isRepeat(property, current, value)) return true
    else (current as unknown[]).push(value)
    this.origins.push({ property, value, rule, field })
    return true
  }

  /** Puts other values in the places of a list's own. Where one is undefined, that place goes. */
  replace(property: Property, values: readonly unknown[]): void {
    let index = 0
    let kept = 0
    for (const origin of this.origins) {
      if (origin.property === property) origin.value = values[index++]
      if (origin.value !== undefined) this.origins[kept++] = origin
    }
    this.origins.length = kept
    ;(this.record as Record<Property, unknown>)[property] = values.filter(
      (value) => value !== undefined,
    )
    this.#seen.delete(property)
  }

  #hasRoom(property: Property, warn: Warn, field?: Field): boolean {
    const count = this.count(property)
    if (count < MAX_VALUES) return true
    if (property === 'creators') {
      if (count < MAX_CREATORS) return true
      const message = `the source has more than ${MAX_CREATORS} creators; credit a group in place of its members`
      throw new CrosswalkError('LIMIT_EXCEEDED', message, { line: field?.line })
    }
    if (!this.#full.has(property)) warn(`only the first ${MAX_VALUES} ${property} are kept`)
    this.#full.add(property)
    return false
  }

  #isSelf(property: Property, value: unknown): boolean {
    if (property === 'alternateIdentifiers') {
      return this.#isOwnDoi((value as AlternateIdentifier).alternateIdentifier)
    }
    if (property !== 'relatedIdentifiers') return false
    const { relatedIdentifier } = value as RelatedIdentifier
    return this.#isOwnDoi(relatedIdentifier) || this.#ownUrls.includes(relatedIdentifier)
  }

  #isOwnDoi(text: string): boolean {
    return text.includes('10.') && parseDoi(text) === this.#doi
  }

  #isRepeat(property: Property, current: readonly unknown[], value: unknown): boolean {
    // Comparing a few values part by part is quicker than making their signatures.
    if (current.length < 12) return current.some((other) => isSame(other, value))
    let seen = this.#seen.get(property)
    if (!seen) this.#seen.set(property, (seen = new Set(current.map(signature))))
    return seen.size === seen.add(signature(value)).size
  }
}

/** A text counts as far as it is read. */
function estimateBytes(value: unknown): number {
  if (value === undefined) return 0
  if (typeof value !== 'object')
    return 32 + (typeof value === 'string' ? Math.min(value.length, MAX_TEXT_LENGTH) : 0)
  let estimatedBytes = 0
  for (const key in value) estimatedBytes += estimateBytes((value as Record<string, unknown>)[key])
  return estimatedBytes
}

function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object') return a === b
  const left = a as Record<string, unknown>
  const right = b as Record<string, unknown>
  for (const key in left) if (!isSame(left[key], right[key])) return false
  for (const key in right) if (!(key in left)) return false
  return true
}

/** The validator writes parts in one order, so equal values have equal signatures. */
function signature(value: unknown): string {
  if (typeof value !== 'object') return `${value as string}`
  let text = ''
  for (const key in value) text += `${key}\0${signature((value as Record<string, unknown>)[key])}\0`
  return text
}
