import pLimit from 'p-limit'
import type { FastifyRequest } from 'fastify'
import type { HoldReason } from '../../../hooks/holds.js'
import type { HookResult } from '../../../hooks/repository.js'
import type { Core } from '../../core/feature.js'
import type { DoiPreview } from '../../core/sync/preview.js'
import { callerOf } from '../../web/callers.js'
import { HttpError } from '../../web/errors.js'
import type { Routes } from '../../web/scope.js'
import { Indexer } from './indexer.js'
import { findItem, handleOf, lookUp } from './items.js'
import { Metrics } from './metrics.js'
import { recentRuns } from './runs.js'
import type { Status } from './schemas.js'
import { Tasks } from './tasks.js'

const RUNS_IN_STATUS = 10

/** What the admin API and the admin page share. */
export class AdminService {
  /** That of a large object takes a few hundred megabytes. */
  private readonly onePreviewAtATime = pLimit(1)
  readonly index: Indexer
  readonly tasks: Tasks
  readonly metrics: Metrics
  private readonly subjects = new WeakMap<FastifyRequest, string>()

  constructor(readonly core: Core) {
    this.index = new Indexer(core)
    this.tasks = new Tasks(core)
    this.metrics = new Metrics(core.api)
  }

  /**
   * Closes a scope to all but admins. It asks as late as it can, since `authenticate` may rely on
   * any of the host's hooks, and tells only an admin what is wrong with a request.
   */
  guard(app: Routes): void {
    app.addHook('onRoute', (route) => {
      route.attachValidation = true
    })
    app.addHook('preHandler', async (request, reply) => {
      const caller = await callerOf(this.core, request)
      if (!caller) {
        reply.header('www-authenticate', 'Bearer')
        throw new HttpError(
          401,
          'DOI_SIGN_IN',
          'Sign in as an admin, or send doi.admin.token as a bearer token.',
        )
      }
      if (!caller.admin) throw new HttpError(403, 'DOI_FORBIDDEN', 'This is only for admins.')
      this.subjects.set(request, caller.subject)
      if (request.validationError) throw request.validationError
    })
  }

  /** Of a request that has passed the guard. */
  subjectOf(request: FastifyRequest): string {
    return this.subjects.get(request) ?? ''
  }

  async status(): Promise<Status> {
    // The runs first, so that the counts include all that a finished run has queued.
    const runs = await recentRuns(this.core.ledger.db, RUNS_IN_STATUS)
    return { ...(await this.core.api.overview()), runs }
  }

  /** Sorted by key. */
  settings(): { key: string; value: string; source: string }[] {
    return Object.entries(this.core.settings.current.inForce)
      .map(([key, { text, source }]) => ({ key, value: text, source }))
      .sort((one, other) => one.key.localeCompare(other.key, 'en'))
  }

  async preview(idOrDoi: string): Promise<DoiPreview> {
    const item = await lookUp(this.core, idOrDoi)
    return this.onePreviewAtATime(() => this.core.api.preview(item?.id ? handleOf(item) : idOrDoi))
  }

  /** Resolves to how many it has decided. The worker does the rest. */
  async decide(
    request: FastifyRequest,
    decision: 'approve' | 'reject',
    { ids, reason }: { ids?: string[] | undefined; reason?: HoldReason | undefined },
  ): Promise<number> {
    const { queued } = await this.core.api[decision]({ ids, reason, until: 'queued' })
    this.core.log.info(
      { by: this.subjectOf(request), ids, reason, count: queued },
      `An admin chose to ${decision} held changes`,
    )
    return queued
  }

  async hide(
    request: FastifyRequest,
    { id, wait }: { id: string; wait?: number },
  ): Promise<HookResult> {
    const item = await findItem(this.core, id)
    const result = await this.core.api.hide(handleOf(item), { wait })
    const by = this.subjectOf(request)
    this.core.log.info({ object: item.id, doi: item.doi, by }, 'An admin hid a DOI')
    return result
  }

  async retry(
    request: FastifyRequest,
    { id, ...options }: { id: string; force?: boolean; wait?: number },
  ): Promise<HookResult> {
    const item = await findItem(this.core, id)
    const by = this.subjectOf(request)
    const result = await this.core.api.retry(handleOf(item), options)
    this.core.log.info(
      { object: item.id, doi: item.doi, by, force: options.force },
      'An admin asked for a retry',
    )
    return result
  }
}
