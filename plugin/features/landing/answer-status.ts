import type { FastifyReply } from 'fastify'
import type { Doi } from '../../../crosswalks/doi.js'
import { messageOf } from '../../../hooks/errors.js'
import { idOf } from '../../../hooks/events.js'
import type { Core } from '../../core/feature.js'
import type { Caller } from '../../core/host.js'
import { HOST } from '../../core/ledger/ref.js'
import { readUnlessDeleted } from '../../core/sync/read-object.js'
import type { Scope } from '../../core/sync/scope.js'
import { resolveName } from '../../core/sync/status.js'
import { callerOf } from '../../web/callers.js'
import { HttpError } from '../../web/errors.js'
import { UNCACHED } from '../../web/headers.js'
import { repositoryUnavailable } from './unavailable.js'

export async function answerStatus(core: Core, text: string, reply: FastifyReply): Promise<object> {
  reply.headers(UNCACHED)
  const caller = await callerOf(core, reply.request)
  const { repository, id } = await resolveName(core.ledger.db, HOST, idOf(text))
  // The host is asked first, so that its failure does not tell what the ledger holds.
  const visibility = caller?.admin
    ? 'all'
    : core.repositories.has(repository) &&
      (await visibilityOf(core.scope(repository), id, caller).catch((error) => {
        reply.log.warn({ object: id }, `A DOI's state cannot be told. ${messageOf(error)}`)
        throw repositoryUnavailable(reply)
      }))
  const status = visibility && (await core.api.status(text))
  if (!status) throw new HttpError(404, 'DOI_NOT_FOUND', 'No DOI is known for this object')
  const { doi, state, error, warnings } = status
  const landingUrl = doi ? core.site.landingUrl(doi as Doi) : undefined
  return { doi, state, landingUrl, ...(visibility === 'all' && { error, warnings }) }
}

async function visibilityOf(
  scope: Scope,
  id: string,
  caller: Caller | null,
): Promise<'all' | 'state' | null> {
  const current = await readUnlessDeleted(scope, id)
  if (caller) {
    const object = current.is === 'public' ? current.object : await scope.host.getObject(id)
    if (typeof object === 'object' && object?.rightsHolder === caller.subject) return 'all'
  }
  return current.is === 'public' ? 'state' : null
}
