import type { AssignmentRules, Shoulder } from '../../../hooks/assignment.js'
import { DoiError } from '../../../hooks/errors.js'
import { metacatOrigin, unsupportedSettings } from './metacat-settings.js'
import {
  type DefaultContext,
  type Parsed,
  PROPERTIES,
  type Property,
  type PropertyTable,
  SHOULDER,
} from './properties.js'
import {
  CROSSWALK_ALIASES,
  CROSSWALK_PREFIX,
  crosswalkSetting,
  type Given,
  type Properties,
  Sources,
} from './sources.js'
import { explainStrayMarks } from './stray-marks.js'
import { Expected } from './values.js'

export interface Settings extends Parsed<typeof PROPERTIES> {
  shoulders: AssignmentRules['shoulders']
  /** The `doi.crosswalk.*` properties, without that prefix. */
  crosswalk: Record<string, string>
  /** Each property in force and where it came from, with secrets masked. */
  inForce: Record<string, Given>
}

export interface SettingsInput {
  table: PropertyTable
  properties: Properties
  environment: NodeJS.ProcessEnv
  /** The repository's own, which go before the table's. */
  defaults?: Properties | undefined
  /** The repository is not known yet, so what seems to be missing may be among its defaults. */
  preliminary?: boolean
}

/** A built-in repository's property, whose aliases count only where `doi.repository` names it. */
export interface RepositoryProperty extends Property {
  aliasesFor?: string
}

export const MASK = '********'
const MAX_VALUE_LENGTH = 20_000
/** What `init` writes for a value that only the admin knows. */
const PLACEHOLDER = /^FILL-IN-[A-Z-]+$/

/** Throws one error that names every wrong property. */
export function parseSettings(input: SettingsInput): Settings {
  const reader = new Reader(input)
  const entries = Object.entries(input.table).map(([name, row]) => [name, reader.read(row)])
  const settings = {
    ...(Object.fromEntries(entries) as Parsed<typeof PROPERTIES>),
    shoulders: reader.shoulders(),
    crosswalk: reader.crosswalk(),
    inForce: reader.inForce,
  }
  const { problems, sources } = reader
  const ignored = Object.entries(input.table).flatMap(([name, { ignores = [] }]) =>
    settings[name as keyof Settings] ? ignores : [],
  )
  const unsupported = unsupportedSettings((key) =>
    ignored.includes(key) ? undefined : sources.text(key),
  )
  problems.push(...sources.unknownKeys(), ...unsupported)
  // Any other text may be a module's path, so its own parser refuses nothing.
  const marks = explainStrayMarks(settings.repository ?? '', (text) => /^\w+$/.test(text))
  if (marks) problems.push(`doi.repository is "${settings.repository}"${marks}`)
  for (const [name, { key, needs = [] }] of Object.entries(input.table)) {
    const missing =
      settings[name as keyof Settings] && !input.preliminary
        ? needs.filter((other) => !settings.inForce[other])
        : []
    problems.push(...missing.map((other) => `${other} is not set, and ${key} needs it`))
  }
  for (const name of ['metadataUrl', 'dataUrl'] as const) {
    const template = settings[name]
    if (!template?.startsWith('/')) continue
    const origin = publicOrigin(settings, sources, problems)
    if (origin) settings[name] = origin + template
    else if (settings.enabled) {
      const source = settings.inForce[PROPERTIES[name].key]?.source
      problems.push(
        `${source} is the path "${template}": set doi.nodeUrl, doi.siteUrl or Metacat's server.name, or give a whole URL`,
      )
    }
  }
  if (problems.length > 0) throw new DoiError('DOI_BAD_SETTING', problems.join('\n'))
  return settings
}

/** Where a URL template that is only a path starts. `doi.nodeUrl` may be internal, so it is last. */
function publicOrigin(
  settings: Settings,
  sources: Sources,
  problems: string[],
): string | undefined {
  const address = metacatOrigin((key) => sources.text(key)) ?? settings.siteUrl ?? settings.nodeUrl
  if (!address || URL.canParse(address)) return address && new URL(address).origin
  problems.push(`server.name and its port give "${address}": expected a host name and a number`)
  return address
}

function accepts(row: Property, text: string): boolean {
  try {
    row.parse(text)
    return true
  } catch {
    return false
  }
}

class Reader {
  readonly sources: Sources
  readonly problems: string[] = []
  readonly inForce: Record<string, Given> = {}
  private readonly context: DefaultContext

  constructor(private readonly input: SettingsInput) {
    this.sources = new Sources(input.table, input.properties, input.environment)
    const dspace = Boolean(this.sources.text('identifier.doi.prefix'))
    this.context = { dspace, registrar: 'ezid' }
  }

  read<Value>(row: Property<Value>, given = this.find(row)): Value | undefined {
    const found = given ?? this.defaultOf(row)
    if (!found) return undefined
    if (found.text.length > MAX_VALUE_LENGTH) {
      this.problems.push(`${found.source} is longer than ${MAX_VALUE_LENGTH} characters`)
      return undefined
    }
    if (PLACEHOLDER.test(found.text)) {
      this.problems.push(`${row.key} is still ${found.text}: put your own value there`)
      return undefined
    }
    const shown = row.secret
      ? MASK
      : found.text.replace(/(?<=\/\/)[^/:]*:.*@|(?<=\/\/)[^/]*@/, `${MASK}@`)
    this.inForce[row.key] = { text: shown, source: found.source }
    try {
      if (!row.secret && /\$\{[^{}]+\}/.test(found.text)) {
        throw new Expected(`a value without a reference to an unset property. Set ${row.key}.`)
      }
      const parsed = row.parse(found.text)
      // Later rows' defaults depend on it.
      if (row.key === 'doi.registrar') Object.assign(this.context, { registrar: parsed })
      return parsed
    } catch (error) {
      if (!(error instanceof Expected)) throw error
      const name = found.source.startsWith('DOI_') ? `${found.source} (${row.key})` : found.source
      const marks = explainStrayMarks(found.text, (text) => accepts(row, text))
      this.problems.push(
        `${name} is ${row.secret ? 'wrong' : `"${shown}"`}: expected ${error.message}${marks}`,
      )
      return undefined
    }
  }

  shoulders(): Settings['shoulders'] {
    const shoulders = this.sources.shoulderNumbers().map((number) => {
      const numbered = (key: string): string => key.replace(/N$/, String(number))
      const row: Property<Shoulder> = {
        ...SHOULDER,
        key: numbered(SHOULDER.key),
        aliases: SHOULDER.aliases.map(numbered),
      }
      const given = this.sources.find(row)
      return number === 1 ? this.read(row, given ?? this.dspaceShoulder()) : given && this.read(row)
    })
    return shoulders.filter((each) => each !== undefined) as Settings['shoulders']
  }

  crosswalk(): Settings['crosswalk'] {
    const entries = this.sources.crosswalkKeys().flatMap((key) => {
      const parse = (text: string): string => {
        const expected = crosswalkSetting(key)?.check(text)
        if (expected) throw new Expected(expected)
        return text
      }
      const text = this.read({ key, aliases: CROSSWALK_ALIASES[key] ?? [], parse, about: '' })
      return text === undefined ? [] : [[key.slice(CROSSWALK_PREFIX.length), text] as const]
    })
    return Object.fromEntries(entries)
  }

  private find(row: RepositoryProperty): Given | undefined {
    const repository = this.inForce[PROPERTIES.repository.key]?.text.toLowerCase()
    const takesAliases = row.aliasesFor === undefined || row.aliasesFor === repository
    return this.sources.find(takesAliases ? row : { ...row, aliases: [] })
  }

  private dspaceShoulder(): Given | undefined {
    const source = 'identifier.doi.prefix'
    const prefix = this.sources.text(source)
    const separator = this.sources.text('identifier.doi.namespaceseparator') ?? ''
    return prefix ? { text: `${prefix.replace(/\/$/, '')}/${separator}`, source } : undefined
  }

  private defaultOf(row: Property): Given | undefined {
    const ofRepository = this.input.defaults?.[row.key]
    if (ofRepository) return { text: ofRepository, source: "the repository's default" }
    const text = typeof row.default === 'object' ? row.default.depends(this.context) : row.default
    return text === undefined ? undefined : { text, source: 'default' }
  }
}
