import { type Doi, parseDoi } from '../doi.js'
import { CrosswalkError } from '../error.js'
import type {
  AlternateIdentifier,
  PartialRecord,
  Property,
  RelatedIdentifier,
} from '../record/record.js'
import { survivingForm } from '../record/registrar-forms.js'
import { emptyRecord, PROPERTIES } from '../record/schema.js'
import { validate } from '../record/validate.js'
import type { Field } from '../source/field.js'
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
const MAX_RECORD_BYTES = 64 * 2 ** 20

/** Collects a record's values, each of them valid and, creators aside, different from the others. */
export class RecordBuilder {
  readonly record: PartialRecord = emptyRecord()
  readonly origins: Origin[] = []
  /** Roughly the bytes of XML that the values have come to, repeats included. */
  estimatedBytes = 0
  /** The property whose value is being validated, and that a warning is therefore about. */
  validating: Property | undefined
  #verbatim = false
  readonly #seen = new Map<Property, Set<string>>()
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
    this.validating = property
    const valid = validate(candidate, PROPERTIES[property], warn, this.#verbatim)
    this.validating = undefined
    if (valid === undefined || this.#isSelf(property, valid)) return false
    const value = this.#verbatim ? valid : survivingForm(property, valid)
    if ((this.estimatedBytes += estimateBytes(value)) > MAX_RECORD_BYTES) {
      const message = `the source makes a record of over ${MAX_RECORD_BYTES / 2 ** 20} MB, far more than a registrar takes; look for a large part that is referred to many times`
      throw new CrosswalkError('LIMIT_EXCEEDED', message, { line: field?.line })
    }
    const current = this.record[property]
    if (!Array.isArray(current)) (this.record as Record<Property, unknown>)[property] = value
    else if (property !== 'creators' && this.#isRepeat(property, current, value)) return true
    else (current as unknown[]).push(value)
    this.origins.push({ property, value, rule, field })
    return true
  }

  #isSelf(property: Property, value: unknown): boolean {
    if (property === 'alternateIdentifiers') {
      return parseDoi((value as AlternateIdentifier).alternateIdentifier) === this.#doi
    }
    if (property !== 'relatedIdentifiers') return false
    const { relatedIdentifier } = value as RelatedIdentifier
    return parseDoi(relatedIdentifier) === this.#doi || this.#ownUrls.includes(relatedIdentifier)
  }

  #isRepeat(property: Property, current: readonly unknown[], value: unknown): boolean {
    if (current.length === 0) return false
    let seen = this.#seen.get(property)
    if (!seen) this.#seen.set(property, (seen = new Set(current.map(signature))))
    return seen.size === seen.add(signature(value)).size
  }
}

function estimateBytes(value: unknown): number {
  if (typeof value !== 'object') return 32 + (typeof value === 'string' ? value.length : 0)
  let estimatedBytes = 0
  for (const key in value) estimatedBytes += estimateBytes((value as Record<string, unknown>)[key])
  return estimatedBytes
}

/** The validator writes parts in one order, so equal values have equal signatures. */
function signature(value: unknown): string {
  if (typeof value !== 'object') return `${value as string}`
  let text = ''
  for (const key in value) text += `${key}\0${signature((value as Record<string, unknown>)[key])}\0`
  return text
}
