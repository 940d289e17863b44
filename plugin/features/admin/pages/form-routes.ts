import { Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import type { AdminService } from '../admin-service.js'
import { SearchQuery } from '../schemas.js'
import { Checkbox, hide, id, VIEWS } from './forms.js'
import type { ContextOf } from './parts.js'
import { show } from './show.js'

/** Long enough that the page mostly shows a retry's outcome at once. */
const RETRY_WAIT_MS = 1500

/** A form that is sent twice leads to the run that the first one began. */
export function formRoutes(app: Routes, admin: AdminService, contextOf: ContextOf): void {
  const { core, tasks } = admin

  const retry = Type.Object({ id, force: Checkbox })
  app.post(`${VIEWS}/retry`, { schema: { hide, body: retry } }, async (request, reply) => {
    const { id, force } = request.body
    await admin.retry(request, { id, force: Boolean(force), wait: RETRY_WAIT_MS })
    return reply.redirect(contextOf(request).to('item', { id, asked: 'retry' }), 303)
  })

  const byId = { schema: { hide, body: Type.Object({ id }) } }
  app.post(`${VIEWS}/hide`, byId, async (request, reply) => {
    const { id } = request.body
    await admin.hide(request, { id, wait: RETRY_WAIT_MS })
    return reply.redirect(contextOf(request).to('item', { id, asked: 'hide' }), 303)
  })

  app.post(`${VIEWS}/cancel`, byId, async (request, reply) => {
    const { id } = await tasks.cancel(request.body.id, admin.subjectOf(request))
    return reply.redirect(contextOf(request).to('run', { id }), 303)
  })

  const group = Type.Object({ cause: SearchQuery.properties.cause })
  app.post(`${VIEWS}/retry-failed`, { schema: { hide, body: group } }, async (request, reply) => {
    await tasks.begin({ kind: 'retry', cause: request.body.cause }, admin.subjectOf(request))
    return reply.redirect(contextOf(request).to('', { retried: 'yes' }), 303)
  })

  const kind = Type.Enum(['backfill', 'resync', 'verify'])
  const start = Type.Object({
    kind,
    id: Type.Optional(id),
    dryRun: Checkbox,
    repair: Checkbox,
    confirmed: Checkbox,
  })
  app.post(`${VIEWS}/start`, { schema: { hide, body: start } }, async (request, reply) => {
    const { kind, id, dryRun, repair, confirmed } = request.body
    const context = contextOf(request)
    if (kind === 'backfill' && !dryRun && !confirmed) {
      const { inForce, shoulders } = core.settings.current
      const registrar = inForce['doi.baseUrl']?.text ?? ''
      return show(reply, 'ConfirmBackfillPage', {
        context,
        registrar,
        shoulder: shoulders[0].spelled,
      })
    }
    const taskRequest =
      kind === 'verify'
        ? { kind, repair: Boolean(repair), ids: id ? [id] : undefined }
        : { kind, dryRun: Boolean(dryRun) }
    const { run } = await tasks.begin(taskRequest, admin.subjectOf(request))
    return reply.redirect(context.to('run', { id: run.id }), 303)
  })
}
