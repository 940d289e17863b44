import { DEFAULT_LIMITS, MAX_DEPTH } from '../../../crosswalks/source/limits.js'
import { REGISTRARS } from '../registrars/index.js'
import { REGISTRAR_NAMES, type RegistrarName } from '../registrars/registrar.js'
import * as value from './values.js'

/** What a default may depend on. */
export interface DefaultContext {
  /** `identifier.doi.prefix` is set. */
  dspace: boolean
  registrar: RegistrarName
}

export interface Property<Value = unknown> {
  /** A final `.N` stands for any number from 1. */
  key: string
  /** Metacat's and DSpace's names for it. The first that is set counts. */
  aliases?: string[]
  parse: value.Parser<Value>
  default?: string | { depends: (on: DefaultContext) => string; described: string }
  about: string
  /** Its value is never shown. */
  secret?: boolean
  /** A change takes effect only at the next start. */
  needsRestart?: boolean
  /** Once it is set to anything but false, these must be set too. */
  needs?: string[]
  /** Once it is on, these settings of another system are that system's to honour, and are not refused. */
  ignores?: string[]
}

export type PropertyTable = Record<string, Property>

/** The settings that a table's properties give. */
export type Parsed<Table extends PropertyTable> = {
  [Name in keyof Table]:
    | ReturnType<Table[Name]['parse']>
    | (Table[Name] extends { default: unknown } ? never : undefined)
}

const metacat = (name: string): string[] => [`guid.doi.${name}`, `guid.ezid.${name}`]

function perRegistrar(
  fact: 'productionUrl' | 'concurrency' | 'rateLimit',
): NonNullable<Property['default']> {
  return {
    depends: ({ registrar }) => String(REGISTRARS[registrar][fact]),
    described: REGISTRAR_NAMES.map((name) => `\`${REGISTRARS[name][fact]}\` (${name})`).join(', '),
  }
}

export const SHOULDER = {
  key: 'doi.shoulder.N',
  aliases: metacat('doishoulder.N'),
  parse: value.shoulder,
  default: 'doi:10.5072/FK2',
  about:
    "DOIs under any shoulder are registered; number 1 mints. DSpace's `identifier.doi.prefix`, `/` and `identifier.doi.namespaceseparator` make number 1.",
} satisfies Property

/** With the features' tables, this is behind parsing, validation and docs/properties.md. */
export const PROPERTIES = {
  enabled: {
    key: 'doi.enabled',
    aliases: metacat('enabled'),
    parse: value.flag,
    default: 'false',
    needs: ['doi.publisher'],
    about: 'While off, nothing is minted or sent. Hooks still queue, so switching on catches up.',
  },
  registrar: {
    key: 'doi.registrar',
    parse: value.oneOf(REGISTRAR_NAMES),
    default: {
      depends: ({ dspace }) => (dspace ? 'datacite-mds' : 'ezid'),
      described: '`ezid`; `datacite-mds` with DSpace properties',
    },
    about: 'Who registers the DOIs: `ezid`, `datacite-mds` or `datacite-rest`.',
  },
  baseUrl: {
    key: 'doi.baseUrl',
    aliases: [...metacat('baseurl'), 'identifier.doi.datacite.host'],
    parse: value.webAddress,
    default: perRegistrar('productionUrl'),
    about: "The registrar's address. The defaults are the real services.",
  },
  dataciteUrl: {
    key: 'doi.dataciteUrl',
    parse: value.webAddress,
    about:
      "For EZID, which passes its DOIs on to DataCite: the address of DataCite's REST API, `https://api.datacite.org`. If it is set, `verify` also reads the public copy there.",
  },
  environment: {
    key: 'doi.environment',
    parse: value.oneOf(['test', 'production']),
    about:
      '`test` or `production`. Only for a registrar behind a proxy, where `doi.baseUrl` does not tell.',
  },
  username: {
    key: 'doi.username',
    aliases: [...metacat('username'), 'identifier.doi.user'],
    parse: value.text,
    default: 'apitest',
    about: 'The account; at DataCite, the repository ID.',
  },
  password: {
    key: 'doi.password',
    aliases: [...metacat('password'), 'identifier.doi.password'],
    parse: value.text,
    default: 'apitest',
    secret: true,
    about: 'Best given as the environment variable `DOI_PASSWORD`.',
  },
  contact: {
    key: 'doi.contact',
    parse: value.emailAddress,
    about: "An e-mail address for the `User-Agent`, so that the registrar's staff can reach you.",
  },
  assign: {
    key: 'doi.assign',
    parse: value.flag,
    default: {
      depends: ({ dspace }) => String(dspace),
      described: '`false`; `true` with DSpace properties',
    },
    about: 'Gives every public object that has no DOI a new one.',
  },
  legacyIds: {
    key: 'doi.legacyIds',
    parse: value.flag,
    default: {
      depends: ({ registrar }) => String(registrar === 'ezid'),
      described: '`true` at EZID, else `false`',
    },
    about: 'Gives an id of the form `scope.docid.rev` the DOI `<shoulder>/scope.docid.rev`.',
  },
  suffix: {
    key: 'doi.suffix',
    aliases: ['identifier.doi.mintRandom'],
    parse: value.oneOf(['registrar', 'random', 'sequential']),
    default: {
      depends: ({ dspace, registrar }) =>
        dspace ? 'sequential' : registrar === 'ezid' ? 'registrar' : 'random',
      described: '`registrar` at EZID, else `random`; `sequential` with DSpace properties',
    },
    about:
      'Who makes a new suffix: the `registrar`, a `random` draw (`xxxx-xxxx`) or a `sequential` count. `mintRandom` is true for random, false for sequential.',
  },
  sequenceStart: {
    key: 'doi.sequenceStart',
    parse: value.wholeNumber(0, 10 ** 15),
    about:
      'The first sequential suffix. Unset, the count starts at 1, and stops if 1 is taken: an earlier system counted here.',
  },
  field: {
    key: 'doi.field',
    parse: value.text,
    default: 'dc.identifier',
    about: 'The field that `saveDoi` is told to write.',
  },
  fieldFormat: {
    key: 'doi.fieldFormat',
    parse: value.oneOf(['doi', 'url']),
    default: 'doi',
    about: '`doi` writes `doi:10.…`; `url` writes `https://doi.org/10.…`.',
  },
  publisher: {
    key: 'doi.publisher',
    aliases: ['dataone.nodeName', 'dataone.nodeId', 'crosswalk.dissemination.DataCite.publisher'],
    parse: value.text,
    about: "The records' publisher. Required when enabled.",
  },
  nodeUrl: {
    key: 'doi.nodeUrl',
    parse: (text: string) => value.webAddress(text).replace(/\/v[12]$/, ''),
    about: "The Member Node's base URL. A DOI leads to `<nodeUrl>/v2/object/<id>` by default.",
  },
  siteUrl: {
    key: 'doi.siteUrl',
    parse: value.webAddress,
    about:
      "The host's public address, for links to landing pages; by default the origin of `doi.nodeUrl`. Where nothing else gives a DOI its URL, it leads to its landing page here.",
  },
  metadataUrl: {
    key: 'doi.url.metadata',
    aliases: metacat('uritemplate.metadata'),
    parse: value.urlTemplate,
    about:
      "Where a metadata object's DOI leads: a URL, or a path (at Metacat's `server.name`, or else at the host of `doi.siteUrl` or `doi.nodeUrl`), with `<IDENTIFIER>` (the id, percent-encoded), `<PATH>` (the same with its slashes kept, for a Handle) or `<DOI>` in it. An object's own `url` wins.",
  },
  dataUrl: {
    key: 'doi.url.data',
    aliases: metacat('uritemplate.data'),
    parse: value.urlTemplate,
    about: 'The same for a data object.',
  },
  onWithdraw: {
    key: 'doi.onWithdraw',
    parse: value.oneOf(['hide', 'keep']),
    default: 'hide',
    about: '`hide` or `keep` the DOI of an object that becomes private or is deleted.',
  },
  takeover: {
    key: 'doi.takeover',
    parse: value.oneOf(['keep', 'replace']),
    default: 'keep',
    about:
      'For a DOI that an earlier system registered: `keep` its year, publisher, places and whatever we have no value for, or `replace` the whole record.',
  },
  brake: {
    key: 'doi.brake',
    parse: value.brake,
    default: 'auto',
    about:
      'How many DOIs unattended work may hide, repoint or give another citation in an hour. Any more wait for an admin. `auto` is 20, or 1% of the published if that is more; `off` is no limit.',
  },
  review: {
    key: 'doi.review',
    parse: value.oneOf(['off', 'doubtful', 'all']),
    default: 'off',
    about:
      'Which new DOIs wait for an admin: `all`, the `doubtful` ones, whose citation has a fallback or a warning, or none (`off`).',
  },
  strict: {
    key: 'doi.strict',
    parse: value.flag,
    default: 'false',
    about: 'Refuses a document without a title or creator, instead of taking a fallback.',
  },
  crosswalkModules: {
    key: 'doi.crosswalk.modules',
    parse: value.list,
    needsRestart: true,
    about: 'Files with crosswalks of your own, separated by commas.',
  },
  maxBytes: {
    key: 'doi.limits.bytes',
    parse: value.wholeNumber(1),
    default: String(DEFAULT_LIMITS.bytes),
    about: 'Larger metadata is refused.',
  },
  maxDepth: {
    key: 'doi.limits.depth',
    parse: value.wholeNumber(1, MAX_DEPTH),
    default: String(DEFAULT_LIMITS.depth),
    about: 'Metadata that is nested deeper is refused.',
  },
  repository: {
    key: 'doi.repository',
    parse: value.text,
    needsRestart: true,
    about: 'Where the commands find the objects',
  },
  database: {
    key: 'doi.database',
    parse: value.databaseAddress,
    default: 'sqlite:doi.sqlite',
    secret: true,
    needsRestart: true,
    about:
      'Where the ledger is kept: `sqlite:FILE`, `mysql://…` or `postgres://…`. Unused when the host passes its `knex`.',
  },
  sweepMs: {
    key: 'doi.sweep',
    parse: value.interval,
    default: 'off',
    about:
      'How often to look for what no hook reported: `hourly`, `daily`, `weekly`, or a time such as `6h`.',
  },
  followMs: {
    key: 'doi.follow',
    parse: value.interval,
    default: 'off',
    about: 'How often to ask `listObjects` what has changed, for a repository that calls no hooks.',
  },
  verifyMs: {
    key: 'doi.verify',
    parse: value.interval,
    default: 'off',
    about: 'How often to read every DOI back from the registrar, and report drift.',
  },
  verifyRepairs: {
    key: 'doi.verify.repair',
    parse: value.flag,
    default: 'false',
    about: 'The periodic check also repairs drift, apart from a withdrawal at the registrar.',
  },
  historyDays: {
    key: 'doi.history.days',
    parse: value.wholeNumber(0),
    default: '365',
    about:
      "How long each DOI's history is kept. 0 means for ever. What was taken over is always kept.",
  },
  adminToken: {
    key: 'doi.admin.token',
    parse: value.text,
    secret: true,
    about: 'The password of the admin page. The API takes it as a bearer token.',
  },
  concurrency: {
    key: 'doi.concurrency',
    parse: value.wholeNumber(1, 1000),
    default: perRegistrar('concurrency'),
    about: 'How many requests each instance sends at a time.',
  },
  rateLimit: {
    key: 'doi.rateLimit',
    parse: value.wholeNumber(0),
    default: perRegistrar('rateLimit'),
    about: 'Requests a minute, for all instances together. 0 means no limit.',
  },
  retryInitialMs: {
    key: 'doi.retry.initialMs',
    parse: value.wholeNumber(1),
    default: '2000',
    about: 'The wait after a first temporary failure. It doubles with each further one.',
  },
  retryMaxMs: {
    key: 'doi.retry.maxMs',
    parse: value.wholeNumber(1),
    default: '900000',
    about: 'The longest wait between attempts.',
  },
  timeoutMs: {
    key: 'doi.timeoutMs',
    parse: value.wholeNumber(1),
    default: '65000',
    about: 'The time allowed for one request to the registrar, or one call to the repository.',
  },
  leaseMs: {
    key: 'doi.leaseMs',
    parse: value.wholeNumber(50),
    default: '30000',
    about: 'How long the work of a crashed instance waits before it is taken up again.',
  },
} satisfies PropertyTable
