import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { DoiError } from '../../../../hooks/errors.js'
import { HttpError } from '../../../web/errors.js'
import { sendPage } from '../../../web/pages/send-page.js'
import type { Routes } from '../../../web/scope.js'
import type { Deposit } from '../deposit.js'
import type { DepositAccess } from '../http/access.js'
import { OfDeposit } from '../http/schemas.js'
import { allows, statusAfter } from '../lifecycle.js'
import { deletePage, finalisePage } from './confirm.js'
import { depositPage } from './deposit.js'
import { editOf, errorsOf, type FormValues, formValuesOf } from './form-fields.js'
import { formPage } from './form.js'
import { uploadsIn } from './multipart.js'
import { pathOf } from './parts.js'

const HIDDEN = { schema: { hide: true } }
const OF_DEPOSIT = { schema: { hide: true, params: OfDeposit } }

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
    (_request, body, done) => done(null, new URLSearchParams(body)),
  )
  app.addContentTypeParser('multipart/form-data', (_request, payload, done) => done(null, payload))

  const goTo = (reply: FastifyReply, deposit?: Deposit, query = ''): FastifyReply =>
    reply.redirect(pathOf(core, deposit) + query, 303)

  /** Whatever goes wrong, what was typed comes back. */
  async function submit(
    reply: FastifyReply,
    state: { typed: FormValues; deposit?: Deposit },
    save: () => Promise<Deposit>,
  ): Promise<FastifyReply> {
    try {
      return goTo(reply, await save())
    } catch (error) {
      const { status, message } = refusalOf(error, reply)
      const { fields } = error as HttpError
      const errorState = fields ? { errors: errorsOf(fields) } : { failure: message }
      return sendPage(reply.code(status), formPage(core, { ...state, ...errorState }))
    }
  }

  app.get('/deposits/new', HIDDEN, async (request, reply) => {
    await access.caller(request)
    return sendPage(reply, formPage(core, { typed: {} }))
  })
  app.post('/deposits/new', HIDDEN, async (request, reply) => {
    const caller = await access.caller(request)
    const typed = { firstAuthor: '', ...fieldsOf(request.body) }
    return submit(reply, { typed }, () => deposits.create(caller, editOf(typed)))
  })

  app.get('/deposits/:id/edit', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    statusAfter(deposit, 'cite')
    return sendPage(reply, formPage(core, { deposit, typed: formValuesOf(deposit.description) }))
  })
  app.post('/deposits/:id/edit', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    const typed = fieldsOf(request.body)
    return submit(reply, { deposit, typed }, async () => {
      await deposits.edit(deposit.id, editOf(typed))
      return deposit
    })
  })

  app.post('/deposits/:id/upload', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    statusAfter(deposit, 'update')
    if (!(request.body instanceof Readable))
      throw new HttpError(415, 'DOI_BAD_REQUEST', 'Send the files as multipart/form-data.')
    const refused: string[] = []
    for await (const upload of uploadsIn(request.body, request.headers)) {
      await files.store(deposit.id, upload).catch((error) => {
        const { status, message } = refusalOf(error, reply)
        reply.code(status)
        refused.push(message)
      })
    }
    if (refused.length === 0) return goTo(reply, deposit)
    return sendPage(reply, await depositPage(core, await deposits.find(deposit.id), { refused }))
  })
  app.post('/deposits/:id/remove', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    await files.remove(deposit.id, fieldsOf(request.body).path ?? '')
    const offset = Number((request.query as { offset?: string }).offset)
    return goTo(reply, deposit, `${offset ? `?offset=${offset}` : ''}#files`)
  })

  app.get('/deposits/:id/finalise', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    if (!allows(deposit, 'update')) return goTo(reply, deposit)
    try {
      await deposits.checkMintable(deposit)
    } catch (error) {
      const { status, message } = refusalOf(error, reply)
      return sendPage(
        reply.code(status),
        await depositPage(core, deposit, { finaliseError: message }),
      )
    }
    return sendPage(reply, finalisePage(core, deposit))
  })
  app.post('/deposits/:id/finalise', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    await deposits.mint(deposit.id).catch((error: HttpError) => {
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

function fieldsOf(body: unknown): Record<string, string | undefined> {
  return body instanceof URLSearchParams ? Object.fromEntries(body) : {}
}

function refusalOf(error: unknown, { log }: FastifyReply): { status: number; message: string } {
  if (error instanceof HttpError) return { status: error.statusCode, message: error.message }
  log.error({ err: error }, 'A deposit form failed')
  const message = error instanceof DoiError ? error.message : 'The server failed. Try again later.'
  return { status: 503, message }
}
