import type {
  DataCiteRecord,
  PartialRecord,
  Property,
  RelatedIdentifier,
} from '../../../crosswalks/record/record.js'
import type { Kept } from '../../../hooks/step.js'
import { digestOf } from '../digest.js'

// A takeover keeps values in groups. A group stays while the host has no value for it, or, for the
// few that a citation or a site's privacy rests on, while the host's value is what it was.

/** The parts of a value that say which group it belongs to. Any other property is one group. */
const GROUPED_BY: Partial<Record<Property, string[]>> = {
  titles: ['titleType'],
  subjects: ['subjectScheme'],
  contributors: ['contributorType'],
  dates: ['dateType'],
  alternateIdentifiers: ['alternateIdentifierType'],
  relatedIdentifiers: ['relationType', 'relatedIdentifierType'],
  descriptions: ['descriptionType'],
  relatedItems: ['relationType'],
}

/** These stay though the host has values of its own. */
const OUTRANKING: Record<string, string> = {
  publicationYear: 'publication year',
  publisher: 'publisher',
  geoLocations: 'place',
  'dates Issued': 'date of issue',
}

/** So do these, where the object asks for it and they differ. */
const CITED: Record<string, string> = { 'titles ': 'title', creators: 'list of creators' }

/** A text that is in the record already is not kept a second time under another type. */
const SAID_ONCE: Property[] = ['titles', 'subjects', 'descriptions', 'alternateIdentifiers']
const TEXT_PARTS = [
  'name',
  'title',
  'subject',
  'description',
  'date',
  'alternateIdentifier',
  'rights',
  'geoLocationPlace',
  'resourceType',
]
const PLACEHOLDER =
  /^(?:\(:[a-z]{4}\).*|0+|0000-.*|9999|n\/a|none|unknown|untitled|tb[ad]|(?:meta)?data object|no \w+ (?:provided|available))$/i

function textOf(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'number') return String(value)
  if (typeof value !== 'object') return ''
  const parts = value as Record<string, string | undefined>
  return TEXT_PARTS.map((name) => parts[name]).find(Boolean) ?? ''
}

function groupOf(property: Property, value: unknown): string {
  const parts = value as Record<string, string | undefined>
  // A Local Contexts notice is no licence, and stands beside one.
  if (property === 'rightsList' && /local ?contexts/i.test(JSON.stringify(value)))
    return 'rightsList notice'
  return [property, ...(GROUPED_BY[property] ?? []).map((name) => parts[name] ?? '')].join(' ')
}

function grouped(property: Property, values: unknown): Map<string, unknown[]> {
  const groups = new Map<string, unknown[]>()
  for (const value of [values ?? []].flat()) {
    const group = groupOf(property, value)
    ;(groups.get(group) ?? groups.set(group, []).get(group))?.push(value)
  }
  return groups
}

/** All of an earlier system's record but its placeholders. */
export function keptFrom(record: Partial<PartialRecord>): Kept {
  const isReal = (value: unknown): boolean => !PLACEHOLDER.test(textOf(value))
  const entries = Object.entries(record)
    .map(([property, values]) => [property, [values ?? []].flat().filter(isReal)] as const)
    .filter(([property, values]) => property !== 'doi' && values.length > 0)
  return { values: Object.fromEntries(entries), hosts: {} }
}

export interface Merging {
  /** The properties of our record that hold only a fallback. */
  fallbacks: Property[]
  keepsCitation?: boolean | undefined
  /** Links among the repository's objects follow their access, so an old one is never kept. */
  isOwnLink(link: RelatedIdentifier): boolean
}

/** Our record with what is still kept, and what will be kept from then on. */
export function withKept(
  ours: DataCiteRecord,
  before: Kept,
  merging: Merging,
): { record: DataCiteRecord; kept: Kept; warnings: string[] } {
  const record: Record<string, unknown> = { ...ours }
  const kept: Kept = { values: {}, hosts: {} }
  const warnings: string[] = []
  for (const [property, values] of Object.entries(before.values) as [Property, unknown[]][]) {
    const own = grouped(property, ours[property])
    const texts = new Set(
      SAID_ONCE.includes(property) ? [...own.values()].flat().map(foldedText) : [],
    )
    const isWanted = (value: unknown): boolean =>
      !(texts.size > 0 && texts.has(foldedText(value))) &&
      !(property === 'relatedIdentifiers' && merging.isOwnLink(value as RelatedIdentifier))

    const staying = [...grouped(property, values.filter(isWanted))].filter(([group, inherited]) => {
      const isFallback = merging.fallbacks.includes(property)
      const isCited =
        merging.keepsCitation && !isFallback && disagree(property, inherited, own.get(group) ?? [])
      const label = OUTRANKING[group] ?? (isCited ? CITED[group] : undefined)
      const hosts = (label || !isFallback ? own.get(group) : undefined) ?? []
      if (hosts.length > 0 && !label) return false
      const digest = digestOf(hosts)
      if ((before.hosts[group] ?? digest) !== digest) return false
      kept.hosts[group] = digest
      if (label && hosts.length > 0 && disagree(property, inherited, hosts))
        warnings.push(disagreement(property, label, inherited, hosts))
      return true
    })
    if (staying.length === 0) continue

    const stays = staying.flatMap(([, inherited]) => inherited)
    const replaced = new Set(staying.map(([group]) => group))
    const rest = [ours[property] ?? []]
      .flat()
      .filter((value) => !replaced.has(groupOf(property, value)))
    // The main title comes first.
    const all = replaced.has('titles ') ? [...stays, ...rest] : [...rest, ...stays]
    record[property] = Array.isArray(ours[property]) ? all : all[0]
    kept.values[property] = stays
  }
  return { record: record as unknown as DataCiteRecord, kept, warnings }
}

const textsOf = (values: unknown[]): string => values.map(textOf).join('; ')
const foldedText = (value: unknown): string => textOf(value).toLowerCase()

function disagree(property: Property, inherited: unknown[], hosts: unknown[]): boolean {
  if (property === 'geoLocations') return digestOf(inherited) !== digestOf(hosts)
  // The year's own warning covers the date of issue.
  return property !== 'dates' && textsOf(inherited) !== textsOf(hosts)
}

function disagreement(
  property: Property,
  label: string,
  inherited: unknown[],
  hosts: unknown[],
): string {
  // A place may have been blurred on purpose, so it is not quoted.
  const [theirs, ours] =
    property === 'geoLocations'
      ? ['', 'another']
      : [` "${textsOf(inherited)}"`, `"${textsOf(hosts)}"`]
  return `The registered ${label}${theirs} is kept, though the repository gives ${ours}. To send the repository's, run resync --replace.`
}
