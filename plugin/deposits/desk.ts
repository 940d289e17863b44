import { setTimeout as sleep } from 'node:timers/promises'
import { writeXml } from '../../crosswalks/record/write-xml.js'
import { newRegistration } from '../../hooks/step.js'
import type { Caller } from '../http/callers.js'
import { HttpError } from '../http/errors.js'
import { addStatus } from '../ledger/deposit-history.js'
import { findDeposit, insertDeposit } from '../ledger/deposits.js'
import { refOf } from '../ledger/ref.js'
import { insertRegistration } from '../ledger/registrations.js'
import type { Service } from '../service.js'
import type { Storage } from '../storage/storage.js'
import { randomDoi } from '../sync/suffixes.js'
import { type Deposit, nameOf } from './deposit.js'
import { applyEdit, differsOnlyInReference, type Edit } from './description.js'
import { DepositFolder } from './folder.js'
import type { Keeper } from './keeper.js'
import { advance, type Event, statusAfter } from './lifecycle.js'
import { recordOf } from './record.js'
import { register } from './registering.js'
import { busy, Turn } from './turn.js'

/** The longest rest between two tries for a turn that another instance has. */
const TURN_POLL_MS = 30

/** What an author does with a deposit. Who may do it is for the routes to check. */
export class Desk {
  /** For each deposit, this instance's last request for its turn. */
  private readonly waiting = new Map<string, Promise<unknown>>()

  constructor(
    private readonly service: Service,
    private readonly storage: Storage,
    private readonly keeper: Keeper,
  ) {}

  folderOf(id: string): DepositFolder {
    return new DepositFolder(this.storage, id)
  }

  /** Throws a 404, and with an event also the 409 of a deposit that does not allow it. */
  async find(id: string, event?: Event): Promise<Deposit> {
    return checked(await findDeposit(this.service.ledger.db, id), event)
  }

  async create({ subject }: Caller, edit: Edit): Promise<Deposit> {
    const { ledger, settings } = this.service
    const [shoulder] = settings.current.shoulders
    const doi = randomDoi(shoulder)
    const id = doi.slice(shoulder.start.length)
    const deposit: Deposit = {
      ...{ id, doi, owner: subject, status: 'in progress', description: applyEdit(edit) },
      ...{ terms: null, files: 0, bytes: 0, error: null, retrying: false, intent: null },
      created: Date.now(),
    }
    const folder = this.folderOf(id)
    await folder.create(writeXml(recordOf(deposit, settings.current)))
    try {
      await ledger.db.transaction(async (trx) => {
        // Shown, so that the worker never swaps it: the author cites it from now on.
        const registration = { ...newRegistration(doi, 'chosen'), shown: true, saved: true }
        await insertRegistration(trx, registration, refOf(nameOf(id)))
        await insertDeposit(trx, deposit)
        await addStatus(trx, id, deposit)
      })
    } catch (error) {
      await folder.delete().catch(() => {})
      throw error
    }
    return deposit
  }

  edit(id: string, edit: Edit): Promise<void> {
    return this.inTurn(id, 'cite', async (turn, deposit) => {
      const description = applyEdit(edit, deposit.description)
      if (!differsOnlyInReference(description, deposit.description)) statusAfter(deposit, 'update')
      await turn.describe({ ...deposit, description }, { enqueue: deposit.status === 'minted' })
    })
  }

  delete(id: string): Promise<void> {
    return this.inTurn(id, 'update', (turn, deposit) => turn.delete(deposit))
  }

  /** Takes the first step. The keeper and the worker take the rest. */
  async mint(id: string): Promise<void> {
    await this.inTurn(id, 'mint', async (turn, deposit) => {
      if (deposit.terms) {
        const { pause } = this.service.registry.line
        // Trying bad credentials again and again could get the account barred.
        if (pause.state?.cause === 'outage') await pause.probeNow()
        return register(turn, deposit)
      }
      await this.checkMintable(deposit)
      await turn.commit((trx) => advance(trx, deposit, 'mint', { due: Date.now() }))
    })
    this.keeper.wake()
  }

  /** Throws what a mint would, short of a wrong status. */
  async checkMintable({ id, files }: Deposit): Promise<void> {
    if (files === 0 && (await this.folderOf(id).isEmpty()))
      throw new HttpError(409, 'DOI_NO_FILES', 'The deposit has no files. Upload at least one.')
    if (this.service.settings.current.publisher) return
    const message = 'No deposit can be finalised until an admin has set doi.publisher.'
    throw new HttpError(409, 'DOI_DISABLED', message)
  }

  /** Runs `use` while nobody else can change the deposit, if its status then allows the event. */
  inTurn<Result>(
    id: string,
    event: Event,
    use: (turn: Turn, deposit: Deposit) => Promise<Result>,
  ): Promise<Result> {
    const run = async (): Promise<Result> => {
      const turn = await this.awaitTurn(id, event)
      try {
        return await use(turn, checked(await turn.settle(), event))
      } finally {
        await turn.end()
      }
    }
    const result = (this.waiting.get(id) ?? Promise.resolve()).then(run)
    const over = result
      .catch(() => this.keeper.wake())
      .finally(() => this.waiting.get(id) === over && this.waiting.delete(id))
    this.waiting.set(id, over)
    return result
  }

  private async awaitTurn(id: string, event: Event): Promise<Turn> {
    // Long enough for the lease of an instance that has crashed to run out.
    const { leaseMs, timeoutMs } = this.service.settings.current
    const deadline = Date.now() + leaseMs + timeoutMs
    do {
      // Locking may keep the turn for long, and the answer is known already.
      await this.find(id, event)
      const turn = await Turn.take(this.service, this.storage, id)
      if (turn) return turn
      await sleep(Math.random() * TURN_POLL_MS)
    } while (Date.now() < deadline)
    throw busy()
  }
}

function checked(deposit: Deposit | null, event: Event | undefined): Deposit {
  if (!deposit) throw noSuchDeposit()
  if (event) statusAfter(deposit, event)
  return deposit
}

export function noSuchDeposit(): HttpError {
  return new HttpError(404, 'DOI_NOT_FOUND', 'There is no such deposit, or it is not yours.')
}
