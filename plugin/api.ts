import { randomUUID } from 'node:crypto'
import type { Knex } from 'knex'
import { doiOfId } from '../hooks/assignment.js'
import { DoiError } from '../hooks/errors.js'
import { eventOf, idOf } from '../hooks/events.js'
import { checkOptions, type OptionKinds, strangers } from '../hooks/options.js'
import type { Hook, HookName, HookResult, IdOrObject } from '../hooks/repository.js'
import {
  backfill,
  type BackfillOptions,
  type BackfillRehearsal,
  type BackfillReport,
} from './bulk/backfill.js'
import type { BulkReport } from './bulk/outcome.js'
import type { Rehearsal } from './bulk/rehearsal.js'
import {
  findListed,
  resync,
  type ResyncOptions,
  retryFailed,
  type RetryFailedOptions,
} from './bulk/resync.js'
import { verify, type VerifyOptions, type VerifyReport } from './bulk/verify.js'
import type { PropertyValues } from './config/live-settings.js'
import type { Reason } from './ledger/enqueue.js'
import { HOST, type ObjectName } from './ledger/ref.js'
import { type Overview, overview } from './overview.js'
import type { Service } from './service.js'
import { type DoiPreview, preview } from './sync/preview.js'
import { reserveDoi } from './sync/reserve.js'
import { type DoiStatus, findNamed, statusOf } from './sync/status.js'
import { waitUntil } from './sync/waiting.js'

/** A mail server that hangs must not hold up whoever waits for DOIs. */
const MAIL_PATIENCE_MS = 3000

const CHOOSING = { ids: 'list', onProgress: 'function' } as const
const SENDING = { ...CHOOSING, until: ['queued', 'due', 'settled'] } as const
const REHEARSING = { ...SENDING, dryRun: 'flag', compare: 'flag', onChange: 'function' } as const

/** `app.doi`. The hooks queue the object: call them after the host's commit, or pass `trx`. */
export interface DoiApi extends Record<HookName, Hook<Knex.Transaction>> {
  /** A fresh identifier for an object that does not exist yet. A DOI is reserved at the registrar. */
  generateIdentifier(scheme: 'DOI' | 'UUID'): Promise<string>
  /** Null for an object that was never reported, or that gets no DOI. */
  status(idOrDoi: IdOrObject): Promise<DoiStatus | null>
  /** What would be sent and why. It sends nothing. */
  preview(idOrDoi: IdOrObject): Promise<DoiPreview>
  /**
   * Queues an object again. `force` also publishes a DOI that somebody withdrew at the registrar,
   * and takes over one that seemed to be another item's.
   */
  retry(idOrDoi: IdOrObject, options?: { force?: boolean; wait?: number }): Promise<HookResult>
  /** Queues all that is parked as `failed`, or one group of it. */
  retryFailed(options?: RetryFailedOptions): Promise<BulkReport>
  /** Gives a DOI to every object that should have one, or to those of a list. Live edits go first. */
  backfill(options: BackfillOptions & { dryRun: true }): Promise<BackfillRehearsal>
  backfill(options?: BackfillOptions & { dryRun?: false }): Promise<BackfillReport>
  backfill(options: BackfillOptions): Promise<BackfillReport | BackfillRehearsal>
  /** Makes the registered records again, and sends those that differ. */
  resync(options: ResyncOptions & { dryRun: true }): Promise<Rehearsal>
  resync(options?: ResyncOptions & { dryRun?: false }): Promise<BulkReport>
  resync(options: ResyncOptions): Promise<BulkReport | Rehearsal>
  /** Reads each DOI back from the registrar, and reports or repairs the drift. */
  verify(options?: VerifyOptions): Promise<VerifyReport>
  /** Counts by state, the queue, the failures by cause, and whether sending is paused. */
  overview(): Promise<Overview>
  /** Resolves when nothing is due or in flight. Work that is waiting to be retried is not due. */
  flush(): Promise<void>
  /** Reads the properties again, with `changes` on top. If it rejects, the old settings stay. */
  reload(changes?: PropertyValues): Promise<void>
}

export function createApi(service: Service): DoiApi {
  const { ledger, settings, worker, registry } = service
  const { pause } = registry.line
  const named = async (idOrDoi: IdOrObject): Promise<ObjectName> =>
    findNamed(ledger.db, HOST, idOf(idOrDoi))
  const wake = (): void => worker.wake()

  async function enqueue(
    name: ObjectName,
    reason: Reason,
    wait = 0,
    trx?: Knex.Transaction,
  ): Promise<HookResult> {
    const deadline = Date.now() + wait
    const doi = (await ledger.enqueue(name, reason, trx)) ?? doiOfId(name.id, settings.current)
    if (trx) trx.executionPromise.then(wake, () => {})
    else wake()

    let result: HookResult = { doi, state: 'pending' }
    const isOver = async (): Promise<boolean> => {
      // The object is safely queued, so a ledger that fails now must not fail the save.
      const status = await statusOf(ledger.db, name, settings.current, pause).catch(() => result)
      result = { doi: status?.doi ?? null, state: status?.state ?? null }
      return result.state !== 'pending' || !settings.current.enabled
    }
    if (wait > 0) {
      service.start()
      await waitUntil(worker, isOver, deadline)
    }
    return result
  }

  const hook =
    (hookName: HookName): Hook<Knex.Transaction> =>
    async (subject, given) => {
      const options = given ?? {}
      service.repository(HOST)
      // Only a warning, since a save must not fail for it.
      for (const fault of strangers(options, ['trx', 'wait']))
        service.log.warn(`${hookName}: ${fault}`)
      const { id, deleted } = eventOf(hookName, subject, options)
      if (options.trx && !(service.host.knex && options.trx.isTransaction)) {
        throw new DoiError(
          'DOI_BAD_OPTION',
          `${hookName}: trx must be a transaction of the knex that was given to the plugin as its knex option`,
        )
      }
      return enqueue(
        { repository: HOST, id },
        { caller: 'host', deleted },
        options.wait,
        options.trx,
      )
    }

  const bulk =
    <Options, Report>(
      call: string,
      kinds: OptionKinds,
      run: (service: Service, options?: Options) => Promise<Report>,
    ) =>
    async (options?: Options): Promise<Report> => {
      checkOptions(call, options, kinds)
      return run(service, options)
    }

  return {
    onInsert: hook('onInsert'),
    onUpdate: hook('onUpdate'),
    onSystemMetadataChange: hook('onSystemMetadataChange'),
    onDelete: hook('onDelete'),

    async generateIdentifier(scheme) {
      const upper = String(scheme).toUpperCase()
      if (upper === 'UUID') return `urn:uuid:${randomUUID()}`
      if (upper === 'DOI') return `doi:${await reserveDoi(ledger.db, registry, settings.current)}`
      throw new DoiError(
        'DOI_BAD_OPTION',
        `generateIdentifier: the scheme is "${scheme}": expected DOI or UUID`,
      )
    },
    status: async (idOrDoi) => statusOf(ledger.db, await named(idOrDoi), settings.current, pause),
    async preview(idOrDoi) {
      const { repository, id } = await named(idOrDoi)
      service.repository(repository)
      return preview(worker.scope(repository), id)
    },
    async retry(idOrDoi, options) {
      checkOptions('retry', options, { force: 'flag', wait: 'number' })
      const { force = false, wait } = options ?? {}
      const name = await findListed(service, idOrDoi)
      await pause.probeNow()
      return enqueue(name, { caller: 'admin', forced: force }, wait)
    },
    backfill: bulk('backfill', REHEARSING, backfill) as DoiApi['backfill'],
    resync: bulk('resync', REHEARSING, resync) as DoiApi['resync'],
    retryFailed: bulk('retryFailed', { ...SENDING, cause: 'text', force: 'flag' }, retryFailed),
    verify: bulk('verify', { ...CHOOSING, repair: 'flag' }, verify),
    overview: () => overview(service),
    flush: () => service.flush(MAIL_PATIENCE_MS),
    reload: (changes) => settings.reload(changes),
  }
}
