import type { Parsed } from '../../core/config/properties.js'
import type { RepositoryProperty, Settings } from '../../core/config/settings.js'
import * as value from '../../core/config/values.js'
import type { Core } from '../../core/feature.js'

export const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/
export const HANDLE = /^[\w.]+\/[\w.-]+$/

const containers: value.Parser<string[]> = (text) =>
  value.list(text).map((name) => {
    if (UUID.test(name.toLowerCase())) return name.toLowerCase()
    if (HANDLE.test(name)) return name
    throw new value.Expected('Handles such as 1903/12, or UUIDs, separated by commas')
  })

const entityTypes: value.Parser<string[]> = (text) => {
  if (/["'#]/.test(text)) throw new value.Expected('names of entity types, separated by commas')
  return value.list(text)
}

export const DSPACE_PROPERTIES = {
  dspaceUrl: {
    key: 'doi.dspace.url',
    aliases: ['dspace.server.url'],
    aliasesFor: 'dspace',
    parse: (text: string) => value.webAddress(text).replace(/\/api$/, ''),
    needsRestart: true,
    about: "The address of DSpace's REST server, such as `https://archive.example.org/server`.",
  },
  dspaceUiUrl: {
    key: 'doi.dspace.uiUrl',
    aliases: ['dspace.ui.url'],
    aliasesFor: 'dspace',
    parse: value.webAddress,
    needsRestart: true,
    about:
      "The address of DSpace's public pages, which the server must give as its own. The ledger remembers the first; only this key, and not its alias, changes that.",
  },
  dspaceUser: {
    key: 'doi.dspace.user',
    parse: value.text,
    needs: ['doi.dspace.password'],
    needsRestart: true,
    about:
      'The e-mail address of the DSpace account that writes DOIs into items. Unset, nothing is written.',
  },
  dspacePassword: {
    key: 'doi.dspace.password',
    parse: value.text,
    needs: ['doi.dspace.user'],
    secret: true,
    needsRestart: true,
    about: 'Best given as the environment variable `DOI_DSPACE_PASSWORD`.',
  },
  dspaceEntityTypes: {
    key: 'doi.dspace.entityTypes',
    parse: entityTypes,
    default: 'none, Publication, Dataset, Product, Patent',
    needsRestart: true,
    about: 'The entity types that get a DOI. `none` stands for an item without one.',
  },
  dspaceInclude: {
    key: 'doi.dspace.include',
    parse: containers,
    needsRestart: true,
    about:
      'Only items in these communities and collections get a DOI. Give Handles or UUIDs, separated by commas. Unset: the whole site.',
  },
  dspaceExclude: {
    key: 'doi.dspace.exclude',
    parse: containers,
    needsRestart: true,
    about: 'Items in these communities and collections get no DOI.',
  },
  dspaceRequireFiles: {
    key: 'doi.dspace.requireFiles',
    parse: value.flag,
    default: 'false',
    needsRestart: true,
    about: 'An item without files gets no DOI.',
  },
  dspaceRateLimit: {
    key: 'doi.dspace.rateLimit',
    parse: value.wholeNumber(0),
    default: '1200',
    needsRestart: true,
    about: 'Requests a minute to DSpace, for each process. 0 means no limit.',
  },
} satisfies Record<string, RepositoryProperty>

export type DspaceSettings = Settings & Parsed<typeof DSPACE_PROPERTIES>
export type DspaceCore = Core<DspaceSettings>
