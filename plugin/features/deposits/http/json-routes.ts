import type { FastifyInstance, FastifyRequest } from 'fastify'
import { HttpError } from '../../../web/errors.js'
import { sendPage } from '../../../web/pages/send-page.js'
import { Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import { refuseGeneratedFields } from '../description.js'
import { depositPage } from '../pages/deposit.js'
import { listPage } from '../pages/list.js'
import { listDeposits } from '../sql/deposits.js'
import { checkValid, type DepositAccess, wantsPage } from './access.js'
import * as schemas from './schemas.js'
import { summaryOf, viewOf } from './views.js'

const { tags, refusals, OfDeposit: params, DepositView, Paging } = schemas
const attachValidation = true

const DECISIONS = [
  [
    'withdraw',
    'withdrawn',
    schemas.Withdrawing,
    'Close the files, hide the DOI and leave a tombstone',
  ],
  ['restore', 'restored', schemas.Restoring, 'Undo a withdrawal'],
] as const

/** The deposits themselves. The two that only read give a browser their page. */
export async function jsonRoutes(
  app: Routes,
  { access }: { access: DepositAccess },
): Promise<void> {
  const { core, deposits } = access
  allowEmptyJson(app)
  const viewAnew = async (request: FastifyRequest, id: string): ReturnType<typeof viewOf> =>
    viewOf(core, await deposits.find(id), access.isAdmin(request))

  const create = {
    summary: 'Create a deposit, and get its DOI',
    tags,
    body: schemas.NewDeposit,
    response: { 201: DepositView, ...refusals(400, 401, 403, 503) },
  }
  app.post('/deposits', { schema: create, attachValidation }, async (request, reply) => {
    const caller = await access.caller(request)
    refuseGeneratedFields(request.body)
    checkValid(request)
    const deposit = await deposits.create(caller, request.body)
    reply.code(201).header('location', `${core.site.path}/deposits/${deposit.id}`)
    return viewOf(core, deposit, caller.admin)
  })

  const list = {
    summary: "List the caller's deposits, or all of them for an admin",
    tags,
    querystring: Paging,
    response: {
      200: Type.Object(
        { total: Type.Integer(), deposits: Type.Array(schemas.DepositSummary) },
        { description: 'Newest first' },
      ),
      ...refusals(400, 401),
    },
  }
  app.get('/deposits', { schema: list, attachValidation }, async (request, reply) => {
    const { subject, admin } = await access.caller(request)
    checkValid(request)
    const page = request.query
    const found = await listDeposits(core.ledger.db, admin ? undefined : subject, page)
    if (wantsPage(request)) return sendPage(reply, listPage(core, { ...found, page, admin }))
    return { ...found, deposits: found.deposits.map((deposit) => summaryOf(core, deposit, admin)) }
  })

  const show = {
    summary: 'Show a deposit, with its metadata, files and history',
    tags,
    params,
    response: { 200: DepositView, ...refusals(401, 404) },
  }
  app.get('/deposits/:id', { schema: show }, async (request, reply) => {
    const deposit = await access.own(request)
    const isAdmin = access.isAdmin(request)
    if (!wantsPage(request)) return viewOf(core, deposit, isAdmin)
    const { offset } = request.query as { offset?: string }
    return sendPage(reply, await depositPage(core, deposit, { offset, isAdmin }))
  })

  const edit = {
    summary: 'Edit a draft, or the journal reference of a minted deposit',
    description: 'An admin can correct any field of a minted deposit.',
    tags,
    params,
    body: schemas.DepositEdit,
    response: { 200: DepositView, ...refusals(400, 401, 403, 404, 409, 503) },
  }
  app.patch('/deposits/:id', { schema: edit, attachValidation }, async (request) => {
    const { id } = await access.own(request)
    refuseGeneratedFields(request.body)
    checkValid(request)
    await deposits.edit(id, request.body, await access.caller(request))
    return viewAnew(request, id)
  })

  const remove = {
    summary: 'Delete a draft with its files',
    tags,
    params,
    response: { 204: Type.Null({ description: 'Deleted' }), ...refusals(401, 403, 404, 409, 503) },
  }
  app.delete('/deposits/:id', { schema: remove }, async (request, reply) => {
    await deposits.delete((await access.own(request)).id)
    return reply.code(204).send(null)
  })

  const mint = {
    summary: 'Lock the data and register the DOI, for good',
    description: 'The work goes on in the background. After an error status, this tries again.',
    tags,
    params,
    response: { 202: DepositView, ...refusals(401, 403, 404, 409, 503) },
  }
  app.post('/deposits/:id/mint', { schema: mint }, async (request, reply) => {
    const { id } = await access.own(request)
    await deposits.mint(id, await access.caller(request))
    return reply.code(202).send(await viewAnew(request, id))
  })

  // For the page's script, which then skips what is there, and cannot lose the rest unnoticed.
  const announce = {
    hide: true,
    params,
    body: Type.Object({ paths: Type.Array(Type.String(), { maxItems: 200 }) }),
  }
  app.post('/deposits/:id/announce', { schema: announce, attachValidation }, async (request) => {
    const { id } = await access.own(request)
    checkValid(request)
    return { stored: await access.files.announce(id, request.body.paths) }
  })

  for (const [verb, action, body, summary] of DECISIONS) {
    const response = { 200: DepositView, ...refusals(400, 401, 403, 404, 409, 503) }
    const schema = { summary, description: 'For admins only.', tags, params, body, response }
    app.post(`/deposits/:id/${verb}`, { schema, attachValidation }, async (request) => {
      const { id } = await access.asAdmin(request)
      checkValid(request)
      await deposits.decide(id, action, await access.caller(request), request.body.reason)
      return viewAnew(request, id)
    })
  }
}

/** Many clients name a content type even where they send nothing, as with a mint. */
function allowEmptyJson(app: FastifyInstance): void {
  const parseJson = app.getDefaultJsonParser('error', 'error')
  app.removeAllContentTypeParsers()
  app.addContentTypeParser<string>('*', { parseAs: 'string' }, (request, body, done) => {
    if (body === '') return done(null, undefined)
    if (/^application\/json\b/i.test(request.headers['content-type'] ?? ''))
      return void parseJson(request, body, done)
    done(new HttpError(415, 'DOI_BAD_REQUEST', 'Send JSON, with Content-Type: application/json'))
  })
}
