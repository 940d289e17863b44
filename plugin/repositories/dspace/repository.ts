import { DoiError } from '../../../hooks/errors.js'
import { PROPERTIES } from '../../core/config/properties.js'
import { Expected, type Parser } from '../../core/config/values.js'
import { asRepository, type DspaceRepository } from './adapter.js'
import { DSPACE_PROPERTIES as ROWS } from './properties.js'
import { DspaceSite } from './site.js'

export type { DspaceRepository }

export interface DspaceOptions {
  /** DSpace's REST server, such as `https://archive.example.org/server`. */
  url?: string
  /** Another name for `url`. */
  baseUrl?: string
  /** The address of its public pages. Unset, it is what the server says first. */
  uiUrl?: string
  /** The account that writes DOIs into items. It reads nothing. */
  user?: string
  password?: string
  /** Those that get a DOI. `none` stands for an item without one. */
  entityTypes?: string[]
  /** Only items in these communities and collections get a DOI: Handles or UUIDs. */
  include?: string[]
  /** Items in these get none. */
  exclude?: string[]
  /** An item without files gets no DOI. Default: false. */
  requireFiles?: boolean
  /** Requests a minute. 0 means no limit. Default: 1,200. */
  rateLimit?: number
  /** The time allowed for one request. Default: 65,000. */
  timeoutMs?: number
}

/** A DSpace site, version 7 to 10, read over its REST API. */
export function dspaceRepository(options: DspaceOptions): DspaceRepository {
  const { baseUrl, user, password, ...rest } = options ?? {}
  const given: Record<string, unknown> = { ...rest, url: rest.url ?? baseUrl }
  const known = ['baseUrl', 'user', 'password']
  const option = <Value>(name: string, row: { parse: Parser<Value>; default?: string }): Value => {
    known.push(name)
    try {
      return row.parse(`${(given[name] as string | undefined) ?? row.default ?? ''}`.trim())
    } catch (error) {
      if (!(error instanceof Expected)) throw error
      const fault = given[name] === undefined ? 'missing' : 'wrong'
      throw badOption(`${name} is ${fault}: expected ${error.message}`)
    }
  }
  const settings = {
    url: option('url', ROWS.dspaceUrl),
    uiUrl: option('uiUrl', { parse: (text) => (text ? ROWS.dspaceUiUrl.parse(text) : undefined) }),
    overrulesLedger: true,
    account: user && password ? { user, password } : undefined,
    rule: {
      entityTypes: option('entityTypes', ROWS.dspaceEntityTypes),
      include: option('include', ROWS.dspaceInclude),
      exclude: option('exclude', ROWS.dspaceExclude),
      requireFiles: option('requireFiles', ROWS.dspaceRequireFiles),
    },
    rateLimit: option('rateLimit', ROWS.dspaceRateLimit),
    timeoutMs: option('timeoutMs', PROPERTIES.timeoutMs),
  }
  if (!user !== !password) throw badOption('user and password go together, and one is missing')
  // A misspelt rule would give permanent DOIs to items that were meant to get none.
  const unknown = Object.keys(given).find((name) => !known.includes(name))
  if (unknown) throw badOption(`${unknown} is no option: expected ${known.sort().join(', ')}`)
  return asRepository(new DspaceSite(settings))
}

function badOption(fault: string): DoiError {
  return new DoiError('DOI_BAD_OPTION', `dspaceRepository: ${fault}`)
}
