import type { FastifyRequest } from 'fastify'
import Negotiator from 'negotiator'
import type { Caller } from '../../../core/host.js'
import { callerOf } from '../../../web/callers.js'
import { HttpError } from '../../../web/errors.js'
import { type DepositService, noSuchDeposit } from '../deposit-service.js'
import type { Deposit } from '../deposit.js'
import type { Files } from '../files.js'
import type { DepositCore } from '../properties.js'
import { findDeposit } from '../sql/deposits.js'

type OfDeposit = FastifyRequest & { params: { id: string } }

/**
 * Says who may do what. The handlers ask it, so that all of the host's hooks have run by then.
 * Their routes use `attachValidation`, and an outsider learns nothing from a bad request.
 */
export class DepositAccess {
  constructor(
    readonly core: DepositCore,
    readonly deposits: DepositService,
    readonly files: Files,
  ) {}

  async caller(request: FastifyRequest): Promise<Required<Caller>> {
    const caller = await callerOf(this.core, request)
    if (caller) return caller
    throw new HttpError(401, 'DOI_SIGN_IN', 'Sign in to work with deposits.')
  }

  /** For its owner and for admins. Nobody else learns that it exists. */
  async own(request: OfDeposit): Promise<Deposit> {
    const { subject, admin } = await this.caller(request)
    const deposit = await this.deposits.find(request.params.id)
    if (admin || subject === deposit.owner) return deposit
    throw noSuchDeposit()
  }

  /** For everybody, once its data is locked. */
  async readable(request: OfDeposit): Promise<Deposit> {
    const deposit = await findDeposit(this.core.ledger.db, request.params.id)
    return deposit?.terms ? deposit : this.own(request)
  }
}

export function checkValid({ validationError }: FastifyRequest): void {
  if (validationError) throw validationError
}

export function wantsPage({ headers }: FastifyRequest): boolean {
  return new Negotiator({ headers }).mediaType(['application/json', 'text/html']) === 'text/html'
}
