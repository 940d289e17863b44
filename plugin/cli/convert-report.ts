import type { Conversion, DataCiteRecord, Severity } from '../../crosswalks/index.js'
import { licenceOf } from '../../crosswalks/values/licences.js'
import { oneLine, shorten } from '../../crosswalks/values/text.js'

const EXAMPLES = 3
const ORDER = ['refused', 'error', 'warning', 'info']

const FALLBACKS_NOTE = [
  'Where the date or the creator is missing, the plugin can use the upload date or the rights holder.',
  'A file alone has neither. To convert the files that have no date, add --year with any year.',
]

const partiesOf = ({ creators, contributors }: DataCiteRecord) => [...creators, ...contributors]

/** What makes a record easier to find and to reuse. */
const FEATURES: Record<string, (record: DataCiteRecord) => boolean> = {
  licence: ({ rightsList }) => rightsList.some(licenceOf),
  'ORCID iD': (record) =>
    partiesOf(record).some(({ nameIdentifiers = [] }) =>
      nameIdentifiers.some(({ nameIdentifierScheme }) => /^orcid$/i.test(nameIdentifierScheme)),
    ),
  affiliation: (record) => partiesOf(record).some(({ affiliation }) => affiliation),
  funder: ({ fundingReferences }) => fundingReferences.length > 0,
  abstract: ({ descriptions }) =>
    descriptions.some(({ descriptionType }) => descriptionType === 'Abstract'),
  place: ({ geoLocations }) => geoLocations.length > 0,
  'related work': ({ relatedIdentifiers, relatedItems }) =>
    relatedIdentifiers.length + relatedItems.length > 0,
}

interface Kind {
  code: string
  severity: Severity | 'refused'
  files: number
  /** The first few different messages, by their wording. */
  messages: Map<string, { files: number; examples: string[] }>
}

const files = (count: number): string => `${count} ${count === 1 ? 'file' : 'files'}`

/** A message without what is particular to its file: the place, the values and any note. */
function wordingOf(message: string): string {
  return message.replace(/\. Note: .*/s, '').replace(/^line \d+[:,] |"[^"]*"|\d+/g, '')
}

/** Where the messages differ, one of each, so that a common one hides no other. */
function examplesOf(messages: Kind['messages']): string[] {
  const groups = [...messages.values()]
  if (groups.length === 1) return groups.flatMap(({ examples }) => examples)
  return groups.map(
    ({ files: count, examples }) =>
      `${examples[0]}${count > 1 ? ` (and ${count - 1} more like it)` : ''}`,
  )
}

/** Counts what is wrong with many records, and what they have. It keeps none of them. */
export class CuratorsReport {
  readonly #kinds = new Map<string, Kind>()
  readonly #having = new Map(Object.keys(FEATURES).map((feature) => [feature, 0]))
  #converted = 0
  #refused = 0
  #doubtful = 0

  add(path: string, { record, notices }: Conversion): void {
    this.#converted++
    if (notices.some(({ citation }) => citation)) this.#doubtful++
    for (const [feature, count] of this.#having)
      if (FEATURES[feature]?.(record)) this.#having.set(feature, count + 1)
    const counted = new Set<string>()
    for (const { code, severity, message } of notices) {
      if (!counted.has(code)) this.#count(code, severity, path, message)
      counted.add(code)
    }
  }

  addRefusal(path: string, code: string, reason: string): void {
    this.#refused++
    this.#count(code, 'refused', path, reason)
  }

  #count(code: string, severity: Kind['severity'], path: string, message: string): void {
    const kind: Kind = this.#kinds.get(code) ?? { code, severity, files: 0, messages: new Map() }
    this.#kinds.set(code, kind)
    kind.files++
    const wording = wordingOf(message)
    if (!kind.messages.has(wording) && kind.messages.size < EXAMPLES)
      kind.messages.set(wording, { files: 0, examples: [] })
    const alike = kind.messages.get(wording)
    if (alike && alike.files++ < EXAMPLES)
      alike.examples.push(shorten(oneLine(`${path}: ${message}`), 400))
  }

  toString(): string {
    const lines = [
      `${files(this.#converted + this.#refused)}: ${this.#converted} converted, ${this.#refused} refused`,
      `The title, creators, year, publisher or type is in doubt in ${files(this.#doubtful)}.`,
      '',
      this.#kinds.size > 0 ? 'Warnings and refusals, by kind' : 'There are no warnings.',
    ]
    const kinds = [...this.#kinds.values()].sort(
      (a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity) || b.files - a.files,
    )
    for (const { code, severity, files: count, messages } of kinds)
      lines.push(
        `  ${code} (${severity}): ${files(count)}`,
        ...examplesOf(messages).map((line) => `    ${line}`),
      )
    if (this.#kinds.has('MISSING_PROPERTY')) lines.push('', ...FALLBACKS_NOTE)
    if (this.#converted > 0) {
      lines.push('', 'Records that have')
      for (const [feature, count] of this.#having) {
        const share = `${Math.round((100 * count) / this.#converted)}%`
        lines.push(`  ${feature.padEnd(13)}${share.padStart(4)}  ${count} of ${this.#converted}`)
      }
    }
    return `${lines.join('\n')}\n`
  }
}
