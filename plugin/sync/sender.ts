import type { Doi } from '../../crosswalks/doi.js'
import { DoiError, messageOf, Refusal } from '../../hooks/errors.js'
import { newRegistration, nextStep, type Registration, type Step } from '../../hooks/step.js'
import { adopt, type Claimant, type Found, isAnothers, isOwnAttempt } from '../../hooks/takeover.js'
import { noTarget } from '../../hooks/target.js'
import type { HistoryEntry } from '../ledger/history.js'
import { type Registrar, RegistrarError } from '../registrars/registrar.js'
import type { Rendition } from './draft.js'
import type { Call, CallOptions, Line } from './line.js'
import { recordIn } from './registrar-copy.js'
import type { Scope } from './scope.js'
import { SuffixTaken } from './setbacks.js'
import type { Tenure } from './tenure.js'

/** A read, a write and a second thought take fewer. More means a registrar that contradicts itself. */
const MOST_STEPS = 6

const ABSENT = {
  standing: 'absent',
  doubt: null,
  url: null,
  xml: null,
  pinned: false,
  rich: false,
} as const

export interface SenderOptions {
  /** The public-read gate. It throws unless the object may be published at this very moment. */
  gate: () => Promise<void>
  /** An admin has overruled the guards of a takeover. */
  forced: boolean
}

/** Carries out `nextStep` at the registrar, and writes down each outcome before going on. */
export class Sender {
  /** Whether any request, and whether any write, has left. */
  readonly sent = { request: false, write: false }

  constructor(
    private readonly scope: Scope,
    private readonly line: Line,
    private readonly tenure: Tenure,
    private readonly options: SenderOptions,
  ) {}

  /** Has the registrar choose the DOI. */
  async mint(): Promise<Registration> {
    const shoulder = this.scope.settings.shoulders[0].spelled
    const { result: doi, reply } = await this.call((registrar) => registrar.mint(shoulder))
    return this.save(reservation(doi), { action: 'reserve', ok: true, reply })
  }

  async publish(start: Registration, wanted: Rendition, claimant: Claimant): Promise<void> {
    await this.converge(start, wanted, async (known, step) => {
      if (step.do === 'read') return this.read(known, claimant)
      if (step.do === 'create') return this.create(known, step, wanted, claimant)
      if (step.do === 'update') return this.update(known, step, wanted)
      throw noTarget()
    })
  }

  async withdraw(start: Registration, wanted: 'hidden' | 'kept'): Promise<void> {
    await this.converge(start, wanted, (known, step) =>
      step.do === 'read' ? this.read(known, null) : this.hide(known),
    )
  }

  /** Without a claimant, nothing is taken over: it only settles whether a write of ours arrived. */
  async read(known: Registration, claimant: Claimant | null): Promise<Registration> {
    const { result: copy } = await this.call((registrar) => registrar.read(known.doi))
    if (!copy) return this.save({ ...known, ...ABSENT })

    const found: Found = { ...copy, title: (await recordIn(copy.xml)).titles?.[0]?.title ?? null }
    const own = !copy.foreign && (known.standing === 'reserved' || isOwnAttempt(known, found))
    if (!own) {
      if (!claimant) return this.save({ ...known, doubt: null })
      if (known.origin === 'chosen' || copy.foreign) return this.giveWay(known)
      if (!this.options.forced && isAnothers(known, found, claimant)) throw pasted(known.doi, found)
    }
    const adopted = adopt(known, found, own)
    if (this.options.forced && adopted.standing === 'withdrawn') adopted.standing = 'hidden'
    const action = own ? 'read' : 'takeover'
    return this.save(adopted, {
      action,
      ok: true,
      url: copy.url,
      payload: copy.xml,
      reply: copy.raw,
    })
  }

  private async converge(
    start: Registration,
    wanted: Rendition | 'hidden' | 'kept',
    carryOut: (known: Registration, step: Step) => Promise<Registration>,
  ): Promise<void> {
    for (let known = start, count = 0; count < MOST_STEPS; count++) {
      const step = nextStep(known, wanted)
      if (step.do === 'nothing') return
      known = await carryOut(known, step)
    }
    throw new DoiError(
      'DOI_UNSETTLED',
      `The registrar's answers about ${start.doi} contradict each other`,
    )
  }

  private async create(
    known: Registration,
    { url, xml }: Extract<Step, { do: 'create' }>,
    wanted: Rendition,
    claimant: Claimant,
  ): Promise<Registration> {
    const attempt = { url, title: wanted.title }
    const attempts = [
      ...known.attempts.filter((each) => each.url !== url || each.title !== attempt.title),
      attempt,
    ]
    const entry = { action: 'create', url, payload: xml } as const
    const { result, reply } = await this.write(
      known,
      { doubt: 'state', attempts },
      entry,
      (registrar) => registrar.create(known.doi, { url, xml }),
    )
    if (result === 'published') {
      const published = { standing: result, shown: true, attempts: [], rich: !wanted.onlyFallbacks }
      return this.save({ ...known, ...published, url, xml }, { ...entry, ok: true, reply })
    }

    // An earlier attempt of ours may have arrived late, and a host's DOI may be there to take over.
    if (!known.shown && known.attempts.length === 0) return this.giveWay(known)
    await this.save(known)
    const after = await this.read(known, claimant)
    return after.standing === 'absent' ? this.giveWay(after) : after
  }

  private async update(
    known: Registration,
    { url, xml, publish }: Extract<Step, { do: 'update' }>,
    wanted: Rendition,
  ): Promise<Registration> {
    const entry = { action: 'update', url, payload: xml } as const
    const doubt = publish ? 'state' : 'content'
    const { result, reply } = await this.write(known, { doubt }, entry, (registrar) =>
      registrar.update(known.doi, { url, xml, publish }),
    )
    if (result === 'missing')
      return this.save({ ...known, ...ABSENT }, { ...entry, ok: false, reply })
    const standings = {
      accepted: 'published',
      published: 'published',
      reserved: 'reserved',
      hidden: 'withdrawn',
    } as const
    const after: Registration = {
      ...known,
      standing: standings[result],
      doubt: null,
      ...(url && { url, pinned: known.pinned && !wanted.target?.explicit }),
      ...(xml && { xml, rich: !wanted.onlyFallbacks }),
    }
    return this.save(after, { ...entry, ok: true, reply })
  }

  private async hide(known: Registration): Promise<Registration> {
    const entry = { action: 'hide' } as const
    const { result, reply } = await this.write(known, { doubt: 'state' }, entry, (registrar) =>
      registrar.hide(known.doi),
    )
    const after = result === 'missing' ? ABSENT : { standing: result, doubt: null }
    return this.save({ ...known, ...after }, { ...entry, ok: result === 'hidden', reply })
  }

  /** Stores the doubt before the request leaves, so that a crash leaves the outcome marked unknown. */
  private async write<Result>(
    known: Registration,
    doubt: Partial<Registration>,
    entry: Omit<HistoryEntry, 'doi' | 'ok' | 'reply'>,
    operation: (registrar: Registrar) => Promise<Result>,
  ): Promise<Call<Result>> {
    let marked = false
    let left = false
    const beforeWrite = async (): Promise<void> => {
      if (!marked) await this.save({ ...known, ...doubt })
      marked = true
      if (entry.action !== 'hide') await this.options.gate()
      left = true
    }
    try {
      return await this.call(operation, { beforeWrite })
    } catch (error) {
      if (!marked) throw error
      const unwritten = !left || (error instanceof RegistrarError && error.details.unwritten)
      const failure = left ? { ...entry, ok: false, reply: messageOf(error) } : undefined
      await this.save(unwritten ? known : { ...known, ...doubt }, failure)
      throw error
    }
  }

  /** The DOI is somebody else's at the registrar. */
  private async giveWay({ doi, shown }: Registration): Promise<never> {
    if (shown) {
      throw new Refusal(
        'DOI_TAKEN',
        `The registrar holds ${doi} for somebody else, and it is not overwritten. Ask the registrar whose it is.`,
      )
    }
    await this.tenure.abandon()
    throw new SuffixTaken()
  }

  private call<Result>(
    operation: (registrar: Registrar) => Promise<Result>,
    options?: CallOptions,
  ): Promise<Call<Result>> {
    return this.line.call(this.scope.settings, operation, {
      ...options,
      onSend: ({ method }) => {
        this.sent.request = true
        this.sent.write ||= method !== 'GET'
      },
    })
  }

  private async save(
    known: Registration,
    history?: Omit<HistoryEntry, 'doi'>,
  ): Promise<Registration> {
    await this.tenure.save(known, history)
    return known
  }
}

export function reservation(doi: Doi): Registration {
  return { ...newRegistration(doi, 'chosen'), shown: true, standing: 'reserved' }
}

function pasted(doi: Doi, { url }: Found): Refusal {
  return new Refusal(
    'DOI_ANOTHER_ITEMS',
    `The DOI ${doi} is registered for ${url}, which seems to be another item, so nothing was written. Remove the DOI from this object; if it is this object's after all, retry with force.`,
  )
}
