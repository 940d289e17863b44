import { closest } from 'fastest-levenshtein'
import {
  CROSSWALK_SETTINGS,
  type CrosswalkSetting,
  findSetting,
} from '../../../crosswalks/settings.js'
import { metacatVariableFor } from './metacat-settings.js'
import { type Property, type PropertyTable, SHOULDER } from './properties.js'
import { fillReferences } from './references.js'

export type Properties = Record<string, string>

/** A property's text, and the name under which it was found. */
export interface Given {
  text: string
  source: string
}

export const CROSSWALK_PREFIX = 'doi.crosswalk.'

/** These two are DSpace's names for crosswalk settings. */
export const CROSSWALK_ALIASES: Record<string, string[]> = {
  'doi.crosswalk.dataManager': ['crosswalk.dissemination.DataCite.dataManager'],
  'doi.crosswalk.hostingInstitution': ['crosswalk.dissemination.DataCite.hostingInstitution'],
}

const SHOULDER_KEY = /^(?:doi\.shoulder|guid\.(?:doi|ezid)\.doishoulder)\.([1-9]\d*)$/
const SHOULDER_VARIABLE = /^DOI_SHOULDER_([1-9]\d*)$/

/** DSpace spells these values its own way. */
const DSPACE_VALUES: Record<string, (text: string) => string> = {
  'identifier.doi.datacite.host': (host) => (host.includes('://') ? host : `https://${host}`),
  'identifier.doi.mintRandom': (text) =>
    text.replace(/^(?:true|yes|on)$/i, 'random').replace(/^(?:false|no|off)$/i, 'sequential'),
}

/** `doi.baseUrl` is `DOI_BASE_URL`. */
function variableFor(key: string): string {
  return key
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .replaceAll('.', '_')
    .toUpperCase()
}

/** Finds a property's text: in the environment, under its own key, or under an alias. */
export class Sources {
  constructor(
    private readonly table: PropertyTable,
    private readonly properties: Properties,
    private readonly environment: NodeJS.ProcessEnv,
  ) {}

  /** A blank value counts as unset. */
  find({
    key,
    aliases = [],
    secret,
  }: Pick<Property, 'key' | 'aliases' | 'secret'>): Given | undefined {
    for (const source of [variableFor(key), key.replaceAll('.', '_').toUpperCase()]) {
      const text = this.environment[source]?.trim()
      if (text) return { text, source }
    }
    const own = secret ? this.properties[key]?.trim() : this.text(key)
    if (own) return { text: own, source: key }
    for (const source of aliases) {
      const variable = metacatVariableFor(source, (other) => this.text(other))
      const secretText = variable && this.environment[variable]?.trim()
      if (secretText) return { text: secretText, source: variable }
      const text = this.text(source)
      if (text) return { text: DSPACE_VALUES[source]?.(text) ?? text, source }
    }
    return undefined
  }

  /** A property's text, with DSpace's `${other.key}` references filled in. */
  text(key: string): string | undefined {
    const written = (name: string): string | undefined =>
      Object.hasOwn(this.properties, name) ? this.properties[name] : undefined
    const text = written(key)
    return text && fillReferences(text.trim(), written)
  }

  /** Ascending, and always with 1. */
  shoulderNumbers(): number[] {
    const matches = [
      ...Object.keys(this.properties).map((key) => SHOULDER_KEY.exec(key)),
      ...Object.keys(this.environment).map((name) => SHOULDER_VARIABLE.exec(name)),
    ]
    return [...new Set([1, ...matches.map((match) => Number(match?.[1] ?? 1))])].sort(
      (a, b) => a - b,
    )
  }

  /** The crosswalks' settings: those with a fixed name, and those that match a wildcard. */
  crosswalkKeys(): string[] {
    const fixed = CROSSWALK_SETTINGS.filter(({ key }) => !key.endsWith('*'))
    const given = Object.keys(this.properties).filter((key) => crosswalkSetting(key))
    return [...new Set([...fixed.map(({ key }) => CROSSWALK_PREFIX + key), ...given])]
  }

  /** A complaint for each `doi.*` key that means nothing. */
  unknownKeys(): string[] {
    const known = [
      ...Object.values(this.table).map(({ key }) => key),
      SHOULDER.key.replace('N', '1'),
      ...CROSSWALK_SETTINGS.map(({ key }) => CROSSWALK_PREFIX + key),
    ]
    const lowerCase = known.map((key) => key.toLowerCase())
    const meant = (key: string): string | undefined =>
      known[lowerCase.indexOf(closest(key.toLowerCase(), lowerCase))]
    return Object.keys(this.properties)
      .filter((key) => /^doi\./i.test(key))
      .filter((key) => !known.includes(key) && !SHOULDER_KEY.test(key) && !crosswalkSetting(key))
      .map((key) => `${key} is not a known property. Did you mean ${meant(key)}?`)
  }
}

/** Whether the key is one of ours or an alias, in a file that the host reads too. */
export function isOurs(key: string, table: PropertyTable): boolean {
  const aliases = Object.values(table).flatMap(({ aliases = [] }) => aliases)
  return (
    key.startsWith('doi.') || [aliases, ...Object.values(CROSSWALK_ALIASES)].flat().includes(key)
  )
}

export function crosswalkSetting(key: string): CrosswalkSetting | undefined {
  return key.startsWith(CROSSWALK_PREFIX)
    ? findSetting(key.slice(CROSSWALK_PREFIX.length))
    : undefined
}
