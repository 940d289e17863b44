import type { FastifyInstance } from 'fastify'
import { Type } from 'typebox'
import { HttpError } from '../../http/errors.js'
import type { Routes } from '../../http/routes.js'
import { listDeposits } from '../../ledger/deposits.js'
import { sendPage } from '../../pages/send-page.js'
import { refuseGeneratedFields } from '../description.js'
import { depositPage } from '../pages/deposit.js'
import { listPage } from '../pages/list.js'
import { checkValid, type Door, wantsPage } from './door.js'
import * as schemas from './schemas.js'
import { summaryOf, viewOf } from './views.js'

const { tags, refusals, OfDeposit: params, DepositView, Paging } = schemas
const attachValidation = true

/** The deposits themselves. The two that only read give a browser their page. */
export async function jsonRoutes(app: Routes, { door }: { door: Door }): Promise<void> {
  const { service, desk } = door
  allowEmptyJson(app)

  const create = {
    summary: 'Create a deposit, and get its DOI',
    tags,
    body: schemas.NewDeposit,
    response: { 201: DepositView, ...refusals(400, 401, 403, 503) },
  }
  app.post('/deposits', { schema: create, attachValidation }, async (request, reply) => {
    const caller = await door.caller(request)
    refuseGeneratedFields(request.body)
    checkValid(request)
    const deposit = await desk.create(caller, request.body)
    reply.code(201).header('location', `${service.site.path}/deposits/${deposit.id}`)
    return viewOf(service, deposit)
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
    const { subject, admin } = await door.caller(request)
    checkValid(request)
    const page = request.query
    const found = await listDeposits(service.ledger.db, admin ? undefined : subject, page)
    if (wantsPage(request)) return sendPage(reply, listPage(service, { ...found, page, admin }))
    return { ...found, deposits: found.deposits.map((deposit) => summaryOf(service, deposit)) }
  })

  const show = {
    summary: 'Show a deposit, with its metadata, files and history',
    tags,
    params,
    response: { 200: DepositView, ...refusals(401, 404) },
  }
  app.get('/deposits/:id', { schema: show }, async (request, reply) => {
    const deposit = await door.own(request)
    if (!wantsPage(request)) return viewOf(service, deposit)
    const { offset } = request.query as { offset?: string }
    return sendPage(reply, await depositPage(service, deposit, { offset }))
  })

  const edit = {
    summary: 'Edit a draft, or the journal reference of a minted deposit',
    tags,
    params,
    body: schemas.DepositEdit,
    response: { 200: DepositView, ...refusals(400, 401, 403, 404, 409, 503) },
  }
  app.patch('/deposits/:id', { schema: edit, attachValidation }, async (request) => {
    const { id } = await door.own(request)
    refuseGeneratedFields(request.body)
    checkValid(request)
    await desk.edit(id, request.body)
    return viewOf(service, await desk.find(id))
  })

  const remove = {
    summary: 'Delete a draft with its files',
    tags,
    params,
    response: { 204: Type.Null({ description: 'Deleted' }), ...refusals(401, 403, 404, 409, 503) },
  }
  app.delete('/deposits/:id', { schema: remove }, async (request, reply) => {
    await desk.delete((await door.own(request)).id)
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
    const { id } = await door.own(request)
    await desk.mint(id)
    return reply.code(202).send(await viewOf(service, await desk.find(id)))
  })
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
