import { idOf } from '../../../hooks/events.js'
import type { Core } from '../../core/feature.js'
import { findObject } from '../../core/ledger/objects.js'
import { HOST, refOf } from '../../core/ledger/ref.js'
import { callerOf } from '../../web/callers.js'
import { HttpError } from '../../web/errors.js'
import { Type } from '../../web/schema.js'
import type { Routes } from '../../web/scope.js'
import { answerException, FORM_TYPES, parseForm, sendIdentifier } from './wire.js'

const MAX_FORM_BYTES = 64 * 1024

const xml = (description: string): object => ({
  description,
  content: { 'text/xml': { schema: Type.String() } },
})
const ignored = Type.Optional(Type.String({ description: 'Ignored' }))
const CALL = { tags: ['DataONE'], consumes: FORM_TYPES }
const FAILURES = {
  400: xml("DataONE's InvalidRequest, which names the field"),
  500: xml("DataONE's ServiceFailure"),
}

/** The two calls of DataONE's Member Node API that concern DOIs. */
export function dataoneRoutes(app: Routes, core: Core, isNode: boolean): void {
  app.removeAllContentTypeParsers()
  app.addContentTypeParser(FORM_TYPES, { parseAs: 'buffer', bodyLimit: MAX_FORM_BYTES }, parseForm)
  generateRoute(app, core)
  // Any other host has the hooks.
  if (isNode) dirtyRoute(app, core)
}

function generateRoute(app: Routes, core: Core): void {
  app.post(
    '/v2/generate',
    {
      schema: {
        ...CALL,
        summary: 'Reserve a DOI, or make a UUID, for an object that does not exist yet',
        body: Type.Object({
          scheme: Type.String({ description: '`DOI` or `UUID`, in any case' }),
          fragment: ignored,
        }),
        response: {
          200: xml("DataONE's `identifier` element"),
          401: xml("DataONE's InvalidToken: the caller is not signed in"),
          ...FAILURES,
        },
      },
      errorHandler: answerException({
        InvalidToken: 2190,
        ServiceFailure: 2191,
        InvalidRequest: 2193,
      }),
      async onRequest(request) {
        const { authorization, 'sec-fetch-site': site = 'none' } = request.headers
        // Another site's page can post a form, and the browser adds the host's cookies to it.
        const isForged =
          site !== 'none' && site !== 'same-origin' && !/^Bearer /i.test(authorization ?? '')
        if (isForged || !(await callerOf(core, request)))
          throw new HttpError(401, 'DOI_SIGN_IN', 'Sign in: send a current token as a bearer token')
      },
    },
    async ({ body }, reply) => {
      const scheme = body.scheme.toUpperCase()
      if (scheme !== 'DOI' && scheme !== 'UUID')
        throw new HttpError(400, 'DOI_BAD_REQUEST', 'scheme must be DOI or UUID')
      return sendIdentifier(reply, await core.api.generateIdentifier(scheme))
    },
  )
}

/**
 * A Coordinating Node signs in with a client certificate, which ends at the web server. So the call
 * is open to all, and for all but admins only brings forward a job that the sweep would take.
 */
function dirtyRoute(app: Routes, core: Core): void {
  app.post(
    '/v2/dirtySystemMetadata',
    {
      schema: {
        ...CALL,
        summary: "Say that an object's system metadata has changed",
        body: Type.Object({
          pid: Type.Optional(Type.String({ description: "The object's id" })),
          id: Type.Optional(Type.String({ description: 'Another name for `pid`' })),
          serialVersion: ignored,
          dateSysMetaLastModified: ignored,
        }),
        response: {
          200: xml('Empty, whether or not the object is known'),
          ...FAILURES,
        },
      },
      errorHandler: answerException({
        InvalidToken: 1332,
        ServiceFailure: 1333,
        InvalidRequest: 1334,
      }),
    },
    async (request, reply) => {
      const given = request.body.pid || request.body.id
      if (!given) throw new HttpError(400, 'DOI_BAD_REQUEST', 'pid (or id) is required')
      const name = { repository: HOST, id: idOf(given) }
      const { ledger } = core
      const isAdmin = (await callerOf(core, request))?.admin
      const state = (await findObject(ledger.db, { ref: refOf(name) }))?.state
      // One that is pending has its next attempt set, and outsiders must not cut that wait short.
      if (isAdmin || (state && state !== 'pending')) {
        await ledger.enqueue(name, {
          caller: 'recheck',
          lane: isAdmin ? 'live' : 'backlog',
          unattended: !isAdmin,
        })
        core.wake()
      }
      return reply.send()
    },
  )
}
