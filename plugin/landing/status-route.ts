import { Type } from 'typebox'
import type { Doi } from '../../crosswalks/doi.js'
import { messageOf } from '../../hooks/errors.js'
import { idOf } from '../../hooks/events.js'
import type { Caller } from '../http/callers.js'
import { HttpError } from '../http/errors.js'
import type { RouteContext, Routes } from '../http/routes.js'
import { HOST } from '../ledger/ref.js'
import { UNCACHED } from '../pages/send-page.js'
import type { Scope } from '../sync/scope.js'
import { sightOther } from '../sync/sighting.js'
import { findNamed } from '../sync/status.js'
import { failure, getByName, repositoryUnavailable } from './named-route.js'

const PRIVILEGED = "Only for the object's rights holder and for admins"

const schema = {
  summary: "How an object's DOI stands",
  tags: ['Objects'],
  response: {
    200: Type.Object(
      {
        doi: Type.Union([Type.String(), Type.Null()], { description: 'Null until it is certain' }),
        state: Type.Enum(['pending', 'reserved', 'private', 'registered', 'hidden', 'failed']),
        landingUrl: Type.Optional(Type.String()),
        error: Type.Optional(Type.String({ description: PRIVILEGED })),
        warnings: Type.Optional(Type.Array(Type.String(), { description: PRIVILEGED })),
      },
      { description: 'Ask again while the state is `pending`' },
    ),
    400: failure('The text cannot be an id'),
    404: failure('The object is unknown, gets no DOI, or is not for this caller to know of'),
    503: failure('The repository cannot say whether the object is public'),
  },
}

export function statusRoute(app: Routes, { service, api, callerOf }: RouteContext): void {
  const route = { path: '/objects', name: 'id', about: "An object's id, or its DOI" }
  getByName(app, route, { schema }, async (text, request, reply) => {
    reply.headers(UNCACHED)
    const caller = await callerOf(request)
    const { repository, id } = await findNamed(service.ledger.db, HOST, idOf(text))
    // The host is asked first, so that its failure does not tell what the ledger holds.
    const clearance = caller?.admin
      ? 'all'
      : service.repositories.has(repository) &&
        (await clearanceOf(service.worker.scope(repository), id, caller).catch((error) => {
          request.log.warn({ object: id }, `A DOI's state cannot be told. ${messageOf(error)}`)
          throw repositoryUnavailable(reply)
        }))
    const status = clearance && (await api.status(text))
    if (!status) throw new HttpError(404, 'DOI_NOT_FOUND', 'No DOI is known for this object')
    const { doi, state } = status
    const landingUrl = doi ? service.site.landingUrl(doi as Doi) : undefined
    return { doi, state, landingUrl, ...(clearance === 'all' && status) }
  })
}

async function clearanceOf(
  scope: Scope,
  id: string,
  caller: Caller | null,
): Promise<'all' | 'state' | null> {
  const seen = await sightOther(scope, id)
  if (caller) {
    const object = seen.is === 'public' ? seen.object : await scope.host.getObject(id)
    if (typeof object === 'object' && object?.rightsHolder === caller.subject) return 'all'
  }
  return seen.is === 'public' ? 'state' : null
}
