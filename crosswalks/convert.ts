import { DATACITE_FORMAT } from './datacite/format.js'
import { type Doi, parseDoi } from './doi.js'
import { DUBLIN_CORE_FORMAT } from './dublin-core/fields.js'
import { withLocalFields } from './dublin-core/local-fields.js'
import { explainValues, type Explanation, unreadFields } from './engine/explain.js'
import { RecordBuilder } from './engine/record-builder.js'
import { runRules } from './engine/run.js'
import { CrosswalkError } from './error.js'
import { addFallbacks, type Link, linksOf } from './every-object.js'
import { formatClass } from './formats.js'
import { type LoadOptions, loadSource, type Source } from './load.js'
import type { Notice } from './notices.js'
import { objectUrl } from './object.js'
import { finish } from './record/finish.js'
import { fitToSize } from './record/fit-to-size.js'
import * as kinds from './record/kinds.js'
import type { DataCiteRecord, Property } from './record/record.js'
import { type CrosswalkSettings, resolveSettings } from './settings.js'
import { readDate } from './values/dates.js'
import { normalise, quote } from './values/text.js'
import { Warnings } from './warnings.js'

export interface ConvertOptions extends LoadOptions {
  /** In any form. Without it: the object's, a DataCite source's own, or a placeholder. */
  doi?: string
  /** The repository's name. */
  publisher?: string
  /** The publication year, where the metadata has none. It wins over `object.dateUploaded`. */
  year?: number | string
  /** Refuse a document that has no title, creator or publisher, rather than take a fallback. */
  strict?: boolean
  /** The most bytes of XML that the registrar takes. Optional detail is dropped to fit. */
  maxBytes?: number
  /** The Member Node's base URL, to link to objects that have no DOI. */
  nodeUrl?: string
  /** The version and package links. Without them, they are derived from `object`. */
  links?: readonly Link[]
  settings?: CrosswalkSettings
  /** Also say where each value came from. */
  explain?: boolean
}

export interface Conversion {
  xml: string
  record: DataCiteRecord
  warnings: string[]
  /** The same warnings, each with a code and a severity. */
  notices: Notice[]
  /** Nothing in the record came from a document. */
  onlyFallbacks: boolean
  /** The properties that the source lacks, and that a fallback fills. */
  fallbacks: Property[]
  /** Present where `explain` was asked for. */
  explanation?: Explanation
}

/** Under the test prefix, so that it can never be taken for a real one. */
const PLACEHOLDER_DOI = '10.5072/placeholder' as Doi

/** Makes a valid DataCite 4.6 record of a source, or rejects with a `CrosswalkError`. */
export async function convert(source: Source, given: ConvertOptions = {}): Promise<Conversion> {
  // The caller may change its options for the next call while this one waits.
  const options = Object.assign({}, given)
  const { publisher, year, nodeUrl, strict = false, maxBytes = Infinity } = options
  const object = options.object ?? {}
  const { match, warnings: earlier } = await loadSource(source, options)
  const givenDoi = checkedDoi(options.doi)
  checkYear(year)
  const settings = resolveSettings(options.settings)
  const warnings = new Warnings(earlier)
  const warn = (message: string): void => warnings.add(message, builder.validating)
  const format = match?.crosswalk.format
  const root =
    match && format === DUBLIN_CORE_FORMAT ? withLocalFields(match.root, settings) : match?.root

  const doiAt = match?.crosswalk.format.doiAt
  const doi =
    givenDoi ??
    cleanDoi(object.doi) ??
    cleanDoi(object.id) ??
    cleanDoi(doiAt && match.root.get(doiAt)) ??
    PLACEHOLDER_DOI
  const builder: RecordBuilder = new RecordBuilder(doi, [
    object.url,
    nodeUrl && object.id && objectUrl(nodeUrl, object.id),
  ])

  // These come first, so that they are the last to be dropped.
  for (const { relationType, identifier, type } of options.links ??
    linksOf(object, nodeUrl, warn)) {
    const relatedIdentifier = (type === 'DOI' && parseDoi(identifier)) || identifier
    const link = { relatedIdentifier, relatedIdentifierType: type, relationType }
    builder.add('relatedIdentifiers', link, warn, "the object's links")
  }

  try {
    if (match && root)
      await runRules(
        { crosswalk: match.crosswalk, root, isLarge: match.isLarge },
        builder,
        { doi, publisher, object, settings },
        warn,
      )
    finish(builder, format === DATACITE_FORMAT, warn)
    const isMetadata =
      match || (object.formatId && formatClass(object.formatId, options.crosswalks) === 'metadata')
    const kind = isMetadata ? 'metadata' : 'data'
    addFallbacks(
      builder,
      {
        object,
        formatClass: kind,
        publisher,
        year,
        strict,
        isCrosswalked: !!match,
        declaresFormats: match?.crosswalk.format.declaresFormats ?? false,
      },
      warn,
    )
  } catch (error) {
    throw withReasons(error, warnings.list())
  }

  const record = { doi, ...builder.record } as DataCiteRecord
  const xml = await fitToSize(record, maxBytes, builder.estimatedBytes, warn)
  let onlyFallbacks = true
  const fallbacks: Property[] = []
  for (const { field, rule, property } of builder.origins) {
    if (field) onlyFallbacks = false
    else if (rule.startsWith('fallback:')) fallbacks.push(property)
  }
  const conversion: Conversion = {
    xml,
    record,
    warnings: warnings.list(),
    notices: warnings.notices(),
    onlyFallbacks,
    fallbacks,
  }
  if (options.explain) {
    const values = explainValues(record, builder.origins)
    conversion.explanation = {
      crosswalk: match?.crosswalk.name,
      values,
      unread: root ? unreadFields(root) : [],
    }
  }
  return conversion
}

function cleanDoi(text: string | undefined): Doi | null {
  return text ? parseDoi(normalise(text)) : null
}

function checkedDoi(given: string | undefined): Doi | null {
  const doi = cleanDoi(given)
  if (doi || given === undefined) return doi
  throw new CrosswalkError(
    'BAD_OPTION',
    `the DOI is ${quote(String(given))}: expected one such as 10.5072/abc`,
  )
}

function checkYear(year: ConvertOptions['year']): void {
  if (
    year !== undefined &&
    (!readDate(String(year).trim()) || kinds.year(String(year), () => {}) === undefined)
  ) {
    throw new CrosswalkError(
      'BAD_OPTION',
      `the year is ${quote(String(year))}: expected one such as 2019`,
    )
  }
}

/** A property is often missing because its value was left out, and only a warning says why. */
function withReasons(error: unknown, warnings: string[]): unknown {
  if (!(error instanceof CrosswalkError) || error.code !== 'MISSING_PROPERTY') return error
  const reasons = warnings.filter((warning) => /^line \d+|left out/.test(warning)).slice(0, 3)
  return reasons.length === 0
    ? error
    : new CrosswalkError(error.code, `${error.message}. Note: ${reasons.join('; ')}`)
}
