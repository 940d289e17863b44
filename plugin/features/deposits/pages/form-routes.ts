import type { FastifyReply } from 'fastify'
import { HttpError } from '../../../web/errors.js'
import { sendPage } from '../../../web/pages/send-page.js'
import type { Routes } from '../../../web/scope.js'
import type { Deposit } from '../deposit.js'
import type { DepositAccess } from '../http/access.js'
import { statusAfter } from '../lifecycle.js'
import { checkDecision, readReason } from '../withdrawal.js'
import { withdrawalPage } from './confirm.js'
import {
  editOf,
  errorsOf,
  FIRST_AUTHOR,
  formValuesOf,
  readForm,
  withAuthorRows,
} from './form-fields.js'
import { formPage, kindOfForm } from './form.js'
import { pathOf } from './parts.js'
import { fieldsOf, HIDDEN, OF_DEPOSIT, refusalOf } from './requests.js'

/** The forms in which somebody types. Whatever goes wrong, what was typed comes back. */
export function formRoutes(app: Routes, access: DepositAccess): void {
  const { core, deposits } = access

  async function submit(reply: FastifyReply, deposit?: Deposit): Promise<FastifyReply> {
    const caller = await access.caller(reply.request)
    const fields: Record<string, string | undefined> = {
      ...(!deposit && { [FIRST_AUTHOR]: '' }),
      ...fieldsOf(reply.request.body),
    }
    const isConfirmed = fields.confirmed !== undefined
    const { typed, wasSplit } = withAuthorRows(readForm(fields), isConfirmed)
    const state = {
      deposit,
      isAdmin: caller.admin,
      typed,
      wasSplit,
      isConfirmed,
      more: fields.more,
    }
    if (wasSplit || state.more) return sendPage(reply, formPage(core, state))
    try {
      const edit = editOf(typed, deposit?.description)
      if (kindOfForm(state) === 'correction' && typed.creators)
        readReason(typed.reason, { isRequired: true })
      if (deposit) await deposits.edit(deposit.id, edit, caller)
      return reply.redirect(pathOf(core, deposit ?? (await deposits.create(caller, edit))), 303)
    } catch (error) {
      const { status, message } = refusalOf(access, error, reply)
      const { fields } = error as HttpError
      const errorState = fields ? { errors: errorsOf(fields) } : { failure: message }
      return sendPage(reply.code(status), formPage(core, { ...state, ...errorState }))
    }
  }

  app.get('/deposits/new', HIDDEN, async (request, reply) => {
    const { admin } = await access.caller(request)
    return sendPage(reply, formPage(core, { typed: {}, isAdmin: admin }))
  })
  app.post('/deposits/new', HIDDEN, (_request, reply) => submit(reply))

  app.get('/deposits/:id/edit', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.own(request)
    const state = {
      deposit,
      isAdmin: access.isAdmin(request),
      typed: formValuesOf(deposit.description),
    }
    if (kindOfForm(state) !== 'correction') statusAfter(deposit, 'cite')
    return sendPage(reply, formPage(core, state))
  })
  app.post('/deposits/:id/edit', OF_DEPOSIT, async (request, reply) =>
    submit(reply, await access.own(request)),
  )

  app.get('/deposits/:id/withdrawal', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.asAdmin(request)
    checkDecision(deposit, deposit.withdrawal ? 'restored' : 'withdrawn')
    return sendPage(reply, withdrawalPage(core, deposit))
  })
  app.post('/deposits/:id/withdrawal', OF_DEPOSIT, async (request, reply) => {
    const deposit = await access.asAdmin(request)
    const { action, reason } = fieldsOf(request.body)
    try {
      await deposits.decide(
        deposit.id,
        action === 'restored' ? action : 'withdrawn',
        await access.caller(request),
        reason,
      )
      return reply.redirect(pathOf(core, deposit), 303)
    } catch (error) {
      if (!(error instanceof HttpError && error.fields)) throw error
      const errors = { reason: `The reason ${error.fields.reason}.` }
      return sendPage(reply.code(400), withdrawalPage(core, deposit, reason, errors))
    }
  })
}
