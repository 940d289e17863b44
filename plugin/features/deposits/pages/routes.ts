import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { HttpError } from '../../../web/errors.js'
import { sendPage } from '../../../web/pages/send-page.js'
import type { Routes } from '../../../web/scope.js'
import type { Deposit } from '../deposit.js'
import type { DepositAccess } from '../http/access.js'
import { allows, statusAfter } from '../lifecycle.js'
import { deletePage } from './confirm.js'
import { depositPage } from './deposit.js'
import { finalisePage } from './finalise.js'
import { formRoutes } from './form-routes.js'
import { uploadsIn } from './multipart.js'
import { pathOf } from './parts.js'
import { fieldsOf, OF_DEPOSIT, refusalOf } from './requests.js'

const MOST_FIELDS = 2000

/** The forms. Each works without scripts, and leads back to a page by a redirect. */
export async function pageRoutes(
  app: Routes,
  { access }: { access: DepositAccess },
): Promise<void> {
  const { core, deposits, files } = access
  app.removeAllContentTypeParsers()
  app.addContentTypeParser<string>(
    'application/x-www-form-urlencoded',
    { parseAs: 'string' },
    (_request, body, done) =>
      body.split('&', MOST_FIELDS + 1).length > MOST_FIELDS
        ? done(
            new HttpError(413, 'DOI_BAD_REQUEST', `A form can have at most ${MOST_FIELDS} fields.`),
          )
        : done(null, new URLSearchParams(body)),
  )
  app.addContentTypeParser('multipart/form-data', (_request, payload, done) => done(null, payload))

  const goTo = (reply: FastifyReply, deposit?: Deposit, query = ''): FastifyReply =>
    reply.redirect(pathOf(core, deposit) + query, 303)

  formRoutes(app, access)

  app.post('/deposits/:id/upload', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    statusAfter(deposit, 'update')
    if (!(request.body instanceof Readable))
      throw new HttpError(415, 'DOI_BAD_REQUEST', 'Send the files as multipart/form-data.')
    const refused: string[] = []
    for await (const upload of uploadsIn(request.body, request.headers)) {
      await files.store(deposit.id, upload).catch((error) => {
        const { status, message } = refusalOf(access, error, reply)
        reply.code(status)
        refused.push(message)
      })
    }
    if (refused.length === 0) return goTo(reply, deposit)
    return sendPage(
      reply,
      await depositPage(core, await deposits.find(deposit.id), {
        refused,
        isAdmin: access.isAdmin(request),
      }),
    )
  })
  app.post('/deposits/:id/remove', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    const { folder, only } = fieldsOf(request.body)
    const ticked = request.body instanceof URLSearchParams ? request.body.getAll('path') : []
    if (folder) await files.removeFolder(deposit.id, folder)
    else await files.remove(deposit.id, only === undefined ? ticked : [only])
    const offset = Number((request.query as { offset?: string }).offset)
    return goTo(reply, deposit, `${offset ? `?offset=${offset}` : ''}#files`)
  })

  app.get('/deposits/:id/finalise', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    if (!allows(deposit, 'update')) return goTo(reply, deposit)
    const caller = await access.caller(request)
    try {
      await deposits.checkMintable(deposit, caller)
    } catch (error) {
      const { status, message } = refusalOf(access, error, reply)
      return sendPage(
        reply.code(status),
        await depositPage(core, deposit, { finaliseError: message, isAdmin: caller.admin }),
      )
    }
    const page = Math.trunc(Number((request.query as { page?: string }).page))
    return sendPage(reply, await finalisePage(core, deposit, page >= 1 && page <= 1e7 ? page : 1))
  })
  app.post('/deposits/:id/finalise', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    await deposits.mint(deposit.id, await access.caller(request)).catch((error: HttpError) => {
      // A second click finds the deposit on its way, which is what was asked for.
      if (error.code !== 'DOI_WRONG_STATUS') throw error
    })
    return goTo(reply, deposit)
  })

  app.get('/deposits/:id/delete', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    statusAfter(deposit, 'update')
    return sendPage(reply, deletePage(core, deposit))
  })
  app.post('/deposits/:id/delete', OF_DEPOSIT, async (request, reply) => {
    await deposits.delete((await access.own(request)).id)
    return goTo(reply)
  })
}
