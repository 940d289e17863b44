import { BUILT_IN } from './built-in.js'
import { dublinCoreIdentifiers } from './dublin-core/fields.js'
import { checkCrosswalks, type Crosswalk, readsElement, readsObject } from './engine/crosswalk.js'
import type { Match } from './engine/run.js'
import { CrosswalkError, toCrosswalkError, severalRecords } from './error.js'
import { formatClass, isClaimed } from './formats.js'
import type { RepositoryObject } from './object.js'
import type { Field } from './source/field.js'
import { type Limits, resolveLimits } from './source/limits.js'
import { readObject } from './source/object-reader.js'
import { parseDocument } from './source/parse.js'
import { type Document, isDocument } from './source/read-text.js'
import { RecordFinder } from './source/record-finder.js'
import { inTurns } from './source/turns.js'
import { XmlReader } from './source/xml-reader.js'
import { Warnings } from './warnings.js'

/** XML or JSON, as text, bytes or a stream; or an object. Null is no document at all. */
export type Source = Document | LoadedSource | object | null

export interface LoadOptions {
  /** Tried before the built-in ones. */
  crosswalks?: readonly Crosswalk[]
  limits?: Partial<Limits>
  /** What the repository knows of the object. It supplies the fallbacks. */
  object?: Partial<RepositoryObject>
}

/** In less XML than this, any path is followed within a few milliseconds. */
const LARGE = 500_000

/** A source that has been parsed, and can be converted any number of times. */
export class LoadedSource {
  /** A Dublin Core item's `dc.identifier`, `.doi` and `.uri`, as written. Else empty. */
  readonly identifiers: string[]
  /** @internal Absent where there is no document, or no crosswalk for it. */
  readonly match: Match | undefined
  /** @internal */
  readonly warnings: readonly string[]

  /** @internal */
  constructor(match: Match | undefined, warnings: readonly string[]) {
    this.identifiers = match ? dublinCoreIdentifiers(match.root) : []
    this.match = match
    this.warnings = warnings
  }
}

/** Parses a source and finds its crosswalk. An error of the source's stream passes through. */
export async function loadSource(source: Source, options: LoadOptions = {}): Promise<LoadedSource> {
  if (source instanceof LoadedSource) return source
  if (source === null) return new LoadedSource(undefined, [])
  const limits = resolveLimits(options.limits)
  const crosswalks = [...checkCrosswalks(options.crosswalks), ...BUILT_IN]
  const formatId = options.object?.formatId ?? undefined
  const warnings = new Warnings()

  let isLarge = false
  const loaded = async (crosswalk: Crosswalk, record: Field, byId = new Map<string, Field>()) => {
    const { prepareRoot = () => record } = crosswalk.format
    try {
      const root = await prepareRoot(record, { byId, warn: warnings.add })
      if (root) return new LoadedSource({ crosswalk, root, isLarge }, warnings.list())
    } catch (error) {
      throw toCrosswalkError(error, `reading the source for the crosswalk "${crosswalk.name}"`)
    }
    return unknown(describeElement(record))
  }

  const unknown = (what: string): LoadedSource => {
    const isExpected =
      formatId !== undefined &&
      formatClass(formatId) === 'metadata' &&
      !isClaimed(formatId, options.crosswalks)
    if (isExpected) {
      return new LoadedSource(undefined, [
        `no crosswalk reads the format ${formatId}, so the record holds only fallbacks`,
      ])
    }
    const known = [...new Set(crosswalks.map(({ name }) => name))].join(', ')
    throw new CrosswalkError(
      'UNKNOWN_FORMAT',
      `no crosswalk knows ${what}; give a source for one of ${known}, or add a crosswalk`,
    )
  }

  let value: unknown = source
  if (isDocument(source)) {
    const finder = new RecordFinder((element) =>
      crosswalks.find((crosswalk) => readsElement(crosswalk, element, formatId)),
    )
    const reader = new XmlReader(finder.choose, limits)
    const parsed = await parseDocument(source, reader, limits, warnings.add)
    isLarge = parsed !== undefined || reader.length > LARGE
    if (!parsed) {
      const found = finder.result()
      return found
        ? loaded(found.crosswalk, found.element, reader.byId)
        : unknown(describeElement(finder.root))
    }
    value = parsed.json
  }

  const candidates: unknown[] = Array.isArray(value) ? value : [value]
  const [record] = candidates
  if (typeof record !== 'object' || record === null)
    return unknown(`a source that is ${String(record)}`)
  const crosswalk =
    crosswalks.find((each) => readsObject(each, record, formatId)) ??
    // In JSON-LD a list is one graph, and the record may be anywhere in it.
    crosswalks.find((each) => each.format.readObject && readsObject(each, { '@graph': candidates }))
  if (!crosswalk)
    return unknown(`an object with the keys [${Object.keys(record).slice(0, 8).join(', ')}]`)
  const { readObject: readGraph } = crosswalk.format
  if (!readGraph && candidates.length > 1) throw severalRecords(candidates.length)
  const work = readGraph ? readGraph(candidates, limits) : readObject(record, limits)
  return loaded(crosswalk, await inTurns(work))
}

function describeElement(root: Field | undefined): string {
  const namespace = root?.namespace ? ` in the namespace ${root.namespace}` : ''
  return `a document whose root is <${root?.name}>${namespace}`
}
