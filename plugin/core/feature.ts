import type { FastifyInstance } from 'fastify'
import type { Knex } from 'knex'
import type { Doi } from '../../crosswalks/doi.js'
import type { Repository } from '../../hooks/repository.js'
import type { DoiApi } from './api.js'
import type { Check } from './check.js'
import type { PropertyTable } from './config/properties.js'
import type { Settings } from './config/settings.js'
import type { Authenticate, ConfiguredHost } from './host.js'
import type { Ledger } from './ledger/ledger.js'
import type { ObjectName } from './ledger/ref.js'
import type { Log } from './log.js'
import type { Site } from './site.js'
import type { Observer } from './sync/outcome.js'
import type { Pause } from './sync/pause.js'
import type { Scope } from './sync/scope.js'

/**
 * How a feature or a built-in repository describes itself to the core. Every host loads this
 * description, so it imports the rest only when it is opened. `Own` is what its properties parse to.
 */
export interface Feature<Own = unknown> {
  properties?: PropertyTable
  /** Lets `doi.repository` name it. `folder` is where relative paths start. */
  host?: {
    name: string
    open(settings: Settings & Own, folder: string, log: Log): Promise<ConfiguredHost>
  }
  /** Objects of its own that get DOIs: their name in the ledger, and the property that turns them on. */
  objects?: { name: string; property: string }
  /** Asked at the start and at each change of settings, until it says yes. Default: always. */
  isOn?(settings: Settings & Own): boolean
  open?(core: Core<Own>): Promise<Part>
}

/** Plain text for one person, about one object. */
export interface Notification {
  /** An e-mail address. */
  to: string
  about: ObjectName
  subject: string
  text: string
}

/** What an opened feature adds. */
export interface Part {
  /** Answers for the feature's `objects`. */
  repository?: Repository
  observer?: Observer
  /** Delivers what any feature passes to `Core.notify`. It must use `trx` alone. */
  deliver?(trx: Knex.Transaction, notification: Notification): Promise<void>
  /** Adds its routes, in a scope of their own. Only a feature that is on at the start gets any. */
  routes?(app: FastifyInstance): Promise<void>
  /** The built folder with its browser scripts. The same folder of the source has its stylesheets. */
  assets?: URL
  /** For `fastify-doi check`. */
  checks?(): Promise<Check[]>
  /**
   * For `recover`: rebuilds what the ledger has lost of the feature's `objects`, and yields each
   * that it had to. In a dry run it yields the same, and writes nothing.
   */
  recover?(options: { dryRun: boolean }): AsyncIterable<{ id: string; doi: Doi }>
  /** Brings back to the present the stored times that a clock set too far ahead has left. */
  repairTimes?(): Promise<void>
  start?(): void
  /** Finishes or releases what is in flight. It may come without a start, and more than once. */
  stop?(): Promise<void>
  /** A flush waits for this before it drains the queue, */
  beforeDrain?(): Promise<void>
  /** and for this afterwards, though `app.doi.flush` does not wait long. */
  afterDrain?(): Promise<void>
}

/** All that a feature gets from the core. */
export interface Core<Own = unknown> {
  readonly settings: {
    readonly current: Settings & Own
    /** Every property that there is. */
    readonly table: PropertyTable
    /** Where relative paths start. */
    readonly folder: string
    /** Why the latest edit of the properties file is not in force. */
    readonly problem: string | null
  }
  readonly api: DoiApi
  readonly ledger: Ledger
  readonly site: Site
  readonly log: Log
  readonly pause: Pick<Pause, 'state' | 'refresh' | 'probeNow'>
  readonly repositories: ReadonlyMap<string, Repository>
  readonly authenticate: Authenticate | undefined
  readonly stopped: boolean
  /** For reading one repository's objects. `closed` cuts its calls short. */
  scope(this: void, repository: string, closed?: AbortSignal): Scope
  /** Sent once `trx` commits, if a feature that delivers such things is on. */
  notify(this: void, trx: Knex.Transaction, notification: Notification): Promise<void>
  /** Tells the worker that something was queued. */
  wake(this: void): void
}
