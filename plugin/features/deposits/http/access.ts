import type { FastifyRequest } from 'fastify'
import Negotiator from 'negotiator'
import { callerOf, type KnownCaller } from '../../../web/callers.js'
import { HttpError } from '../../../web/errors.js'
import { type DepositService, noSuchDeposit } from '../deposit-service.js'
import { type Deposit, isOpen } from '../deposit.js'
import type { Files } from '../files.js'
import type { DepositCore } from '../properties.js'
import { findDeposit } from '../sql/deposits.js'

type OfDeposit = FastifyRequest & { params: { id: string } }

/**
 * Says who may do what. The handlers ask it, so that all of the host's hooks have run by then.
 * Their routes use `attachValidation`, and an outsider learns nothing from a bad request.
 */
export class DepositAccess {
  private readonly callers = new WeakMap<FastifyRequest, KnownCaller | null>()

  constructor(
    readonly core: DepositCore,
    readonly deposits: DepositService,
    readonly files: Files,
  ) {}

  async caller(request: FastifyRequest): Promise<KnownCaller> {
    const caller = await this.callerIfAny(request)
    if (caller) return caller
    throw new HttpError(401, 'DOI_SIGN_IN', 'Sign in to work with deposits.')
  }

  /** False, too, before anybody has asked who is calling. */
  isAdmin(request: FastifyRequest): boolean {
    return this.callers.get(request)?.admin ?? false
  }

  /** Its owner learns that only admins may, and nobody else that it exists. */
  async asAdmin(request: OfDeposit): Promise<Deposit> {
    const deposit = await this.own(request)
    if (this.isAdmin(request)) return deposit
    throw new HttpError(403, 'DOI_FORBIDDEN', 'Only an admin can withdraw or restore a deposit.')
  }

  /** For its owner and for admins. Nobody else learns that it exists. */
  async own(request: OfDeposit): Promise<Deposit> {
    const { subject, admin } = await this.caller(request)
    const deposit = await this.deposits.find(request.params.id)
    if (admin || subject === deposit.owner) return deposit
    throw noSuchDeposit()
  }

  /** For everybody, once its data is locked, unless an admin has closed it. */
  async readable(request: OfDeposit): Promise<Deposit> {
    const deposit = await findDeposit(this.core.ledger.db, request.params.id)
    if (deposit && isOpen(deposit)) return deposit
    if (!deposit?.withdrawal) return this.own(request)
    const caller = await this.callerIfAny(request)
    if (caller && (caller.admin || caller.subject === deposit.owner)) return deposit
    throw new HttpError(410, 'DOI_WITHDRAWN', 'The deposit has been withdrawn.')
  }

  private async callerIfAny(request: FastifyRequest): Promise<KnownCaller | null> {
    if (!this.callers.has(request)) this.callers.set(request, await callerOf(this.core, request))
    return this.callers.get(request) ?? null
  }
}

export function checkValid({ validationError }: FastifyRequest): void {
  if (validationError) throw validationError
}

export function wantsPage({ headers }: FastifyRequest): boolean {
  return new Negotiator({ headers }).mediaType(['application/json', 'text/html']) === 'text/html'
}
