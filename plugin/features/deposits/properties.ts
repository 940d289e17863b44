import type { Parsed, PropertyTable } from '../../core/config/properties.js'
import type { Settings } from '../../core/config/settings.js'
import * as value from '../../core/config/values.js'
import type { Core } from '../../core/feature.js'
import { storageAddress } from './storage/address.js'

/** The deposits' repository in the ledger. */
export const DEPOSITS = 'deposits'

const link: value.Parser<string> = (text) => {
  if (/^(?:https?:\/\/|\/)\S*$/i.test(text)) return text
  throw new value.Expected('a URL or a path, such as /login?next=<RETURN>')
}

export const DEPOSIT_PROPERTIES = {
  storage: {
    key: 'doi.storage',
    parse: storageAddress,
    needsRestart: true,
    about:
      'Switches deposits on, and says where they are kept: `file:PATH`, or a VOSpace container, `vos://AUTHORITY/PATH`.',
  },
  storageUrl: {
    key: 'doi.storage.url',
    parse: value.webAddress,
    needsRestart: true,
    about: "The VOSpace service's address, below which `/nodes` stands.",
  },
  storageToken: {
    key: 'doi.storage.token',
    parse: value.text,
    secret: true,
    about: 'The bearer token of the VOSpace account that owns the container.',
  },
  maxFileBytes: {
    key: 'doi.deposits.maxFileBytes',
    parse: value.wholeNumber(1, Number.MAX_SAFE_INTEGER),
    default: String(10 * 10 ** 9),
    about: 'A larger upload is refused.',
  },
  quotaBytes: {
    key: 'doi.deposits.quotaBytes',
    parse: value.wholeNumber(1, Number.MAX_SAFE_INTEGER),
    about:
      "The most that one owner's deposits may hold together, published ones included. Unset, there is no limit.",
  },
  depositRights: {
    key: 'doi.deposits.rights',
    parse: value.text,
    default: 'Public. If you use these data, please cite their DOI.',
    about:
      'The terms under which deposits are published: a statement, or a licence by its SPDX identifier or URL. A deposit keeps those under which it was finalised.',
  },
  depositLicences: {
    key: 'doi.deposits.licences',
    parse: value.list,
    about:
      'The licences from which an author may choose, as SPDX identifiers or URLs separated by commas. A deposit without one has `doi.deposits.rights`.',
  },
  signInUrl: {
    key: 'doi.deposits.signInUrl',
    parse: link,
    about:
      "The host's sign-in page, which is offered to an anonymous browser. `<RETURN>` in it stands for the path to come back to.",
  },
} satisfies PropertyTable

export type DepositSettings = Settings & Parsed<typeof DEPOSIT_PROPERTIES>
export type DepositCore = Core<DepositSettings>
