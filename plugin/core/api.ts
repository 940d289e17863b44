import { randomUUID } from 'node:crypto'
import type { Knex } from 'knex'
import { doiOfId } from '../../hooks/assignment.js'
import { DoiError } from '../../hooks/errors.js'
import { eventOf, idOf } from '../../hooks/events.js'
import { HOLD_REASONS } from '../../hooks/holds.js'
import { checkOptions, type OptionKinds, unknownOptions } from '../../hooks/options.js'
import type { Hook, HookName, HookResult, IdOrObject } from '../../hooks/repository.js'
import type { BackfillDryRunReport, BackfillOptions, BackfillReport } from './bulk/backfill.js'
import type { BulkContext } from './bulk/context.js'
import type { DryRunReport } from './bulk/dry-run.js'
import type { DecisionOptions, HeldOptions, Hold } from './bulk/holds.js'
import type { BulkReport } from './bulk/outcome.js'
import type { ResyncOptions, RetryFailedOptions } from './bulk/resync.js'
import type { BulkOptions } from './bulk/run.js'
import type { VerifyOptions, VerifyReport } from './bulk/verify.js'
import type { PropertyValues } from './config/live-settings.js'
import type { HostOptions } from './host.js'
import { findObject } from './ledger/objects.js'
import { HOST, type ObjectName, refOf } from './ledger/ref.js'
import type { Overview } from './overview.js'
import type { RecoverOptions, RecoverReport } from './recovery/recovery.js'
import type { DoiPreview } from './sync/preview.js'
import { type DoiStatus, findListed, resolveName, statusOf } from './sync/status.js'
import { waitUntil } from './sync/waiting.js'

/** A mail server that hangs must not hold up whoever waits for DOIs. */
const FLUSH_WAIT_MS = 3000

const LIST_OPTIONS = { ids: 'list', onProgress: 'function' } as const
const SEND_OPTIONS = { ...LIST_OPTIONS, until: ['queued', 'due', 'settled'] } as const
const DRY_RUN_OPTIONS = {
  ...SEND_OPTIONS,
  dryRun: 'flag',
  compare: 'flag',
  checkLedger: 'flag',
  onChange: 'function',
  onObject: 'function',
} as const

const CANCELLABLE = ['backfill', 'resync', 'retryFailed', 'verify']

const DECISION_OPTIONS = { ...SEND_OPTIONS, reason: HOLD_REASONS } as const
const RECOVER_OPTIONS = {
  onProgress: 'function',
  until: SEND_OPTIONS.until,
  dryRun: 'flag',
  acceptUnmatched: 'flag',
} as const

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
  /** Hides a published DOI, whatever its object's access. It stays so until a `retry` with `force`. */
  hide(idOrDoi: IdOrObject, options?: { wait?: number }): Promise<HookResult>
  /** Queues all that is parked as `failed`, or one group of it. */
  retryFailed(options?: RetryFailedOptions): Promise<BulkReport>
  /** Gives a DOI to every object that should have one, or to those of a list. Live edits go first. */
  backfill(options: BackfillOptions & { dryRun: true }): Promise<BackfillDryRunReport>
  backfill(options?: BackfillOptions & { dryRun?: false }): Promise<BackfillReport>
  backfill(options: BackfillOptions): Promise<BackfillReport | BackfillDryRunReport>
  /** Makes the registered records again, and sends those that differ. */
  resync(options: ResyncOptions & { dryRun: true }): Promise<DryRunReport>
  resync(options?: ResyncOptions & { dryRun?: false }): Promise<BulkReport>
  resync(options: ResyncOptions): Promise<BulkReport | DryRunReport>
  /** Reads each DOI back from the registrar, and reports or repairs the drift. */
  verify(options?: VerifyOptions): Promise<VerifyReport>
  /** The changes that wait for an admin, with their differences. */
  held(options?: HeldOptions): Promise<Hold[]>
  /** Lets held changes through. Each is planned again from the object as it is then. */
  approve(options?: DecisionOptions): Promise<BulkReport>
  /** Drops held changes. None is asked about again until its object changes. */
  reject(options?: DecisionOptions): Promise<BulkReport>
  /** Rebuilds a lost or old ledger from the registrar's list, the host and the deposit folders. */
  recover(options?: RecoverOptions): Promise<RecoverReport>
  /** Counts by state, the queue, the failures by cause, and whether sending is paused. */
  overview(): Promise<Overview>
  /** Resolves when nothing is due or in flight. Work that is waiting to be retried is not due. */
  flush(): Promise<void>
  /** Reads the properties again, with `changes` on top. If it rejects, the old settings stay. */
  reload(changes?: PropertyValues): Promise<void>
}

export interface ApiContext extends BulkContext {
  host: HostOptions
  start(): void
  flush(afterMs: number): Promise<void>
}

/** Only the hooks are loaded at the start. Each other call loads what it needs. */
export function createApi(service: ApiContext): DoiApi {
  const { ledger, settings, worker } = service
  const { pause } = service.registrar
  const named = async (idOrDoi: IdOrObject): Promise<ObjectName> =>
    resolveName(ledger.db, HOST, idOf(idOrDoi))
  const wake = (): void => worker.wake()

  /** `stored` is the DOI that the ledger has for the object that was just queued. */
  async function resultOf(
    name: ObjectName,
    stored: string | null,
    deadline: number | undefined,
  ): Promise<HookResult> {
    const doi = stored ?? doiOfId(name.id, settings.current)
    let result: HookResult = { doi, state: 'pending' }
    if (!deadline) return result
    const isOver = async (): Promise<boolean> => {
      // The object is safely queued, so a ledger that fails now must not fail the save.
      const status = await statusOf(ledger.db, name, settings.current, pause).catch(() => undefined)
      if (status === undefined) return false
      result = { doi: status?.doi ?? null, state: status?.state ?? null }
      return result.state !== 'pending' || !!status?.held || !settings.current.enabled
    }
    service.start()
    await waitUntil(worker, isOver, deadline)
    return result
  }

  const hook =
    (hookName: HookName): Hook<Knex.Transaction> =>
    async (subject, given) => {
      const options = given ?? {}
      service.repository(HOST)
      // Only a warning, since a save must not fail for it.
      for (const fault of unknownOptions(options, ['trx', 'wait']))
        service.log.warn(`${hookName}: ${fault}`)
      const { id, deleted } = eventOf(hookName, subject, options)
      if (options.trx && !(service.host.knex && options.trx.isTransaction)) {
        throw new DoiError(
          'DOI_BAD_OPTION',
          `${hookName}: trx must be a transaction of the knex that was given to the plugin as its knex option`,
        )
      }
      const { trx, wait } = options
      const name = { repository: HOST, id }
      const deadline = wait && Date.now() + wait
      const doi = await ledger.report(name, deleted, trx)
      if (trx) trx.executionPromise.then(wake, () => {})
      else wake()
      return resultOf(name, doi, deadline)
    }

  const bulk =
    <Options, Report>(
      call: string,
      kinds: OptionKinds,
      load: () => Promise<(context: BulkContext, options?: Options) => Promise<Report>>,
    ) =>
    async (options?: Options): Promise<Report> => {
      const { signal, ...rest } = (options ?? {}) as BulkOptions
      const isCancellable = CANCELLABLE.includes(call) && signal instanceof AbortSignal
      checkOptions(call, isCancellable ? rest : options, kinds)
      const report = await (await load())(service, options)
      if (isCancellable) (await import('./bulk/run.js')).throwIfCancelled({ signal })
      return report
    }

  return {
    onInsert: hook('onInsert'),
    onUpdate: hook('onUpdate'),
    onSystemMetadataChange: hook('onSystemMetadataChange'),
    onDelete: hook('onDelete'),

    async generateIdentifier(scheme) {
      const upper = String(scheme).toUpperCase()
      if (upper === 'UUID') return `urn:uuid:${randomUUID()}`
      if (upper === 'DOI') {
        const { reserveDoi } = await import('./sync/reserve.js')
        return `doi:${await reserveDoi(ledger.db, service, settings.current)}`
      }
      throw new DoiError(
        'DOI_BAD_OPTION',
        `generateIdentifier: the scheme is "${scheme}": expected DOI or UUID`,
      )
    },
    status: async (idOrDoi) => statusOf(ledger.db, await named(idOrDoi), settings.current, pause),
    async preview(idOrDoi) {
      const { repository, id } = await named(idOrDoi)
      const { preview } = await import('./sync/preview.js')
      return preview(service.scope(repository), id)
    },
    async retry(idOrDoi, options) {
      checkOptions('retry', options, { force: 'flag', wait: 'number' })
      const { force = false, wait } = options ?? {}
      const name = await findListed(ledger.db, idOrDoi)
      await pause.probeNow()
      const deadline = wait && Date.now() + wait
      await ledger.enqueue(name, { caller: 'admin', forced: force })
      wake()
      const entry = await findObject(ledger.db, { ref: refOf(name) })
      return resultOf(name, entry?.doi ?? null, deadline)
    },
    async hide(idOrDoi, options) {
      checkOptions('hide', options, { wait: 'number' })
      const name = await findListed(ledger.db, idOrDoi)
      await (await import('./bulk/hide.js')).hideByHand(service, name)
      const entry = await findObject(ledger.db, { ref: refOf(name) })
      return resultOf(name, entry?.doi ?? null, options?.wait && Date.now() + options.wait)
    },
    backfill: bulk(
      'backfill',
      DRY_RUN_OPTIONS,
      async () => (await import('./bulk/backfill.js')).backfill,
    ) as DoiApi['backfill'],
    resync: bulk(
      'resync',
      { ...DRY_RUN_OPTIONS, replace: 'flag' },
      async () => (await import('./bulk/resync.js')).resync,
    ) as DoiApi['resync'],
    retryFailed: bulk(
      'retryFailed',
      { ...SEND_OPTIONS, cause: 'text', force: 'flag' },
      async () => (await import('./bulk/resync.js')).retryFailed,
    ),
    verify: bulk(
      'verify',
      { ...LIST_OPTIONS, repair: 'flag' },
      async () => (await import('./bulk/verify.js')).verify,
    ),
    held: bulk(
      'held',
      { reason: HOLD_REASONS, limit: 'number' },
      async () => (await import('./bulk/holds.js')).held,
    ),
    approve: bulk(
      'approve',
      DECISION_OPTIONS,
      async () => (await import('./bulk/holds.js')).approve,
    ),
    reject: bulk('reject', DECISION_OPTIONS, async () => (await import('./bulk/holds.js')).reject),
    recover: bulk(
      'recover',
      RECOVER_OPTIONS,
      async () => (await import('./recovery/recover.js')).recover,
    ),
    overview: async () => (await import('./overview.js')).overview(service),
    flush: () => service.flush(FLUSH_WAIT_MS),
    reload: (changes) => settings.reload(changes),
  }
}
