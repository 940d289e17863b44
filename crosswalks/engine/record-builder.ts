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
import { DistinctValues, isSame } from './distinct-values.js'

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
  readonly #seen = new Map<Property, DistinctValues>()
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
    const current = this.record[property]
    const isList = Array.isArray(current)
    if (current !== undefined && !isList) return false
    if ((this.estimatedBytes += estimateBytes(candidate)) > MAX_RECORD_BYTES) {
      const message = `the source makes a record of over ${MAX_RECORD_BYTES / 2 ** 20} MB, far more than a registrar takes; look for a large part that is referred to many times`
      throw new CrosswalkError('LIMIT_EXCEEDED', message, { line: field?.line })
    }
    if (isList && !this.#hasRoom(property, current.length, warn, field)) return false
    this.validating = property
    const valid = validate(candidate, PROPERTIES[property], warn, this.#verbatim)
    this.validating = undefined
    const value = valid === undefined || this.#verbatim ? valid : corrected(property, valid, warn)
    if (value === undefined || this.#isSelf(property, value)) return false
    if (!isList) (this.record as Record<Property, unknown>)[property] = value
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

  #hasRoom(property: Property, count: number, warn: Warn, field?: Field): boolean {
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
    // Comparing a few values part by part is quicker than keeping an index.
    if (current.length < 8) return current.some((other) => isSame(other, value))
    let seen = this.#seen.get(property)
    if (!seen) this.#seen.set(property, (seen = new DistinctValues(current)))
    return !seen.add(value)
  }
}

/** A text counts as far as it is read. */
function estimateBytes(value: unknown): number {
  if (typeof value === 'string') return 32 + Math.min(value.length, MAX_TEXT_LENGTH)
  if (typeof value !== 'object') return value === undefined ? 0 : 32
  let estimatedBytes = 0
  if (Array.isArray(value)) for (const item of value) estimatedBytes += estimateBytes(item)
  else
    for (const key in value)
      estimatedBytes += estimateBytes((value as Record<string, unknown>)[key])
  return estimatedBytes
}
