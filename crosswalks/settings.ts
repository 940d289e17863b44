import { READ_FIELDS } from './dublin-core/field-names.js'
import { CrosswalkError } from './error.js'
import { RESOURCE_TYPES } from './record/vocabularies.js'
import { termOf } from './values/lookup.js'

/** The `doi.crosswalk.*` properties, with that prefix cut off. */
export type CrosswalkSettings = Readonly<Record<string, string | undefined>>

export interface CrosswalkSetting {
  /** A final `.*` stands for any ending. The first entry that fits a key is its entry. */
  key: string
  description: string
  default?: string
  /** What was expected, or null if the value is fine. */
  check(value: string): string | null
}

export const generalType = termOf(RESOURCE_TYPES)

const checkGeneralType = (value: string): string | null =>
  generalType(value) ? null : `one of ${RESOURCE_TYPES.join(', ')}`

const anything = (): null => null

export const CROSSWALK_SETTINGS: readonly CrosswalkSetting[] = [
  {
    key: 'type.otherwise',
    description:
      'The general type of a Dublin Core item whose `dc.type` is missing or not in the table.',
    default: 'Collection',
    check: checkGeneralType,
  },
  {
    key: 'type.*',
    description:
      'The general type for one value of `dc.type`, which ends the key. Case, spaces and punctuation are ignored.',
    check: checkGeneralType,
  },
  {
    key: 'field.*',
    description:
      'Reads the Dublin Core field that ends the key as a standard one, such as `dc.subject`. `ignore` keeps a field from being sent.',
    check: (value) =>
      value.toLowerCase() === 'ignore' || READ_FIELDS.has(value.toLowerCase())
        ? null
        : 'ignore, or a field that is read, such as dc.subject, dc.identifier or dc.description.sponsorship',
  },
  {
    key: 'dataManager',
    description: 'The DataManager contributor of Dublin Core items. Without it, the publisher.',
    check: anything,
  },
  {
    key: 'hostingInstitution',
    description:
      'The HostingInstitution contributor of Dublin Core items. Without it, the publisher.',
    check: anything,
  },
  {
    key: 'eml.publisher',
    description:
      "Who publishes an EML document: the `repository`, or the `document`'s own publisher where it names one.",
    default: 'repository',
    check: (value) =>
      value === 'repository' || value === 'document' ? null : 'repository or document',
  },
  {
    key: 'eml.maxSubjects',
    description:
      'The most subjects that are taken from an EML document: keywords, then annotations, then taxa.',
    default: '500',
    check: (value) => (/^\d+$/.test(value) ? null : 'a whole number, such as 500'),
  },
  {
    key: 'neotoma.publisher',
    description:
      'Who publishes a Neotoma dataset: the `repository`, or its constituent `database`.',
    default: 'repository',
    check: (value) =>
      value === 'repository' || value === 'database' ? null : 'repository or database',
  },
  {
    key: 'neotoma.licence',
    description: 'The licence of Neotoma datasets: an SPDX identifier, a URL or a statement.',
    default: 'CC-BY-4.0',
    check: anything,
  },
  {
    key: 'neotoma.widen',
    description:
      "The degrees by which a Neotoma site's point or box is widened on each side. Above 0, the site's description is left out too.",
    default: '0',
    check: (value) =>
      /^\d*\.?\d+$/.test(value) && Number(value) <= 90 ? null : 'degrees up to 90, such as 0.01',
  },
  {
    key: 'custom.*',
    description: "Free for a host's own crosswalks, which find it in `context.settings`.",
    check: anything,
  },
]

const DEFAULTS: CrosswalkSettings = Object.fromEntries(
  CROSSWALK_SETTINGS.filter((setting) => setting.default).map((setting) => [
    setting.key,
    setting.default,
  ]),
)

export function findSetting(key: string): CrosswalkSetting | undefined {
  return CROSSWALK_SETTINGS.find((entry) =>
    entry.key.endsWith('.*') ? key.startsWith(entry.key.slice(0, -1)) : key === entry.key,
  )
}

/** Checks the settings and fills in the defaults. A blank value counts as absent. */
export function resolveSettings(given: CrosswalkSettings | undefined): CrosswalkSettings {
  if (!given) return DEFAULTS
  const settings = { ...DEFAULTS }
  for (const [key, raw] of Object.entries(given)) {
    const setting = findSetting(key)
    if (!setting) {
      const known = CROSSWALK_SETTINGS.map((entry) => entry.key).join(', ')
      throw new CrosswalkError(
        'BAD_OPTION',
        `there is no crosswalk setting "${key}": expected one of ${known}`,
      )
    }
    const value = String(raw ?? '').trim()
    if (value === '') continue
    const expected = setting.check(value)
    if (expected)
      throw new CrosswalkError(
        'BAD_OPTION',
        `the crosswalk setting ${key} is "${value}": expected ${expected}`,
      )
    settings[key] = value
  }
  return settings
}
