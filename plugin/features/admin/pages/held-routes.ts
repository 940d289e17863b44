import { HOLD_REASONS } from '../../../../hooks/holds.js'
import { countHolds } from '../../../core/ledger/holds.js'
import { HttpError } from '../../../web/errors.js'
import { Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import type { AdminService } from '../admin-service.js'
import { HoldReason } from '../schemas.js'
import { Checkbox, hide, id, VIEWS } from './forms.js'
import type { HeldGroup } from './held.js'
import type { ContextOf } from './parts.js'
import { show } from './show.js'

/** For each reason. */
const HOLDS_SHOWN = 50

export function heldRoutes(app: Routes, admin: AdminService, contextOf: ContextOf): void {
  const { api, ledger, settings } = admin.core

  const count = Type.Optional(Type.Integer({ minimum: 1 }))
  const querystring = Type.Object({ approved: count, rejected: count })
  app.get(`${VIEWS}/held`, { schema: { hide, querystring } }, async (request, reply) => {
    const counts = await countHolds(ledger.db)
    const groups: HeldGroup[] = []
    for (const reason of HOLD_REASONS) {
      const count = counts[reason]
      if (count)
        groups.push({ reason, count, holds: await api.held({ reason, limit: HOLDS_SHOWN }) })
    }
    const { enabled } = settings.current
    const context = contextOf(request)
    return show(reply, 'HeldPage', { context, groups, enabled, decided: request.query })
  })

  const body = Type.Object({
    decision: Type.Enum(['approve', 'reject']),
    reason: HoldReason,
    id: Type.Optional(id),
    all: Checkbox,
  })
  app.post(`${VIEWS}/decide`, { schema: { hide, body } }, async (request, reply) => {
    const { decision, reason, id, all } = request.body
    if (!id && !all)
      throw new HttpError(400, 'DOI_BAD_REQUEST', 'To decide all of them, tick the box.')
    const count = await admin.decide(request, decision, { reason, ids: id ? [id] : undefined })
    const query = { [decision === 'approve' ? 'approved' : 'rejected']: count }
    return reply.redirect(contextOf(request).to('held', query), 303)
  })
}
