import type { FastifyRequest } from 'fastify'
import Negotiator from 'negotiator'
import type { Caller } from '../../http/callers.js'
import { HttpError } from '../../http/errors.js'
import type { RouteContext } from '../../http/routes.js'
import { findDeposit } from '../../ledger/deposits.js'
import type { Service } from '../../service.js'
import type { Deposit } from '../deposit.js'
import { type Desk, noSuchDeposit } from '../desk.js'
import type { Files } from '../files.js'
import type { Deposits } from '../index.js'

type OfDeposit = FastifyRequest & { params: { id: string } }

/**
 * Says who may do what. The handlers ask it, so that all of the host's hooks have run by then.
 * Their routes use `attachValidation`, and a stranger learns nothing from a bad request.
 */
export class Door {
  readonly service: Service
  readonly desk: Desk
  readonly files: Files

  constructor(
    private readonly context: RouteContext,
    { desk, files }: Deposits,
  ) {
    this.service = context.service
    this.desk = desk
    this.files = files
  }

  async caller(request: FastifyRequest): Promise<Required<Caller>> {
    const caller = await this.context.callerOf(request)
    if (caller) return caller
    throw new HttpError(401, 'DOI_SIGN_IN', 'Sign in to work with deposits.')
  }

  /** For its owner and for admins. Nobody else learns that it exists. */
  async own(request: OfDeposit): Promise<Deposit> {
    const { subject, admin } = await this.caller(request)
    const deposit = await this.desk.find(request.params.id)
    if (admin || subject === deposit.owner) return deposit
    throw noSuchDeposit()
  }

  /** For everybody, once its data is locked. */
  async readable(request: OfDeposit): Promise<Deposit> {
    const deposit = await findDeposit(this.service.ledger.db, request.params.id)
    return deposit?.terms ? deposit : this.own(request)
  }
}

export function checkValid({ validationError }: FastifyRequest): void {
  if (validationError) throw validationError
}

export function wantsPage({ headers }: FastifyRequest): boolean {
  return new Negotiator({ headers }).mediaType(['application/json', 'text/html']) === 'text/html'
}
