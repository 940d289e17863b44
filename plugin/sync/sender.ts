import { DoiError, messageOf, Refusal } from '../../hooks/errors.js'
import {
  ABSENT,
  afterSending,
  nextStep,
  type Registration,
  reservation,
  type Step,
} from '../../hooks/step.js'
import { afterReading, type Claimant, takenByAnother } from '../../hooks/takeover.js'
import { noTarget } from '../../hooks/target.js'
import { digestOf } from '../digest.js'
import type { HistoryEntry } from '../ledger/history.js'
import { type Registrar, RegistrarError } from '../registrars/registrar.js'
import type { Draft, Rendition } from './draft.js'
import type { Call, CallOptions, Line } from './line.js'
import { foundIn } from './registrar-copy.js'
import type { Scope } from './scope.js'
import { codeOf, Interruption, isRefusal, SuffixTaken } from './setbacks.js'
import type { Tenure } from './tenure.js'

/** A read, a write and a second thought take fewer. More means a registrar that contradicts itself. */
const MOST_STEPS = 6

export interface SenderOptions {
  object: string
  /** Throws unless the job may do this at this very moment. For `publish`, the public-read gate. */
  gate: (intent: 'publish' | 'hide') => Promise<void>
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
    return this.save({ ...reservation(doi), shown: false }, { action: 'reserve', ok: true, reply })
  }

  publish(start: Registration, draft: Draft): Promise<void> {
    return this.converge(start, async (known) => {
      const wanted = await draft.render(known.doi, known.edition)
      const step = nextStep(known, wanted)
      if (step.do === 'read') return this.read(known, await draft.claimant(known.doi))
      if (step.do === 'create') return this.create(known, step, wanted, draft)
      if (step.do === 'update') return this.update(known, step, wanted)
      if (step.do === 'ask for a URL') throw noTarget()
      return null
    })
  }

  withdraw(start: Registration, wanted: 'hidden' | 'kept'): Promise<void> {
    return this.converge(start, async (known) => {
      const step = nextStep(known, wanted)
      if (step.do === 'nothing') return null
      return step.do === 'read' ? this.read(known, null) : this.hide(known)
    })
  }

  /** Without a claimant, nothing is taken over: it only settles whether a write of ours arrived. */
  async read(before: Registration, claimant: Claimant | null): Promise<Registration> {
    const { result: copy } = await this.call((registrar) => registrar.read(before.doi))
    const { known, is } = afterReading(before, await foundIn(copy), claimant, this.options.forced)
    if (is === 'taken') return this.giveWay()
    if (!copy || is === 'not ours') return this.save(known)
    const action = is === 'own' ? 'read' : 'takeover'
    return this.save(known, { action, ok: true, url: copy.url, payload: copy.xml, reply: copy.raw })
  }

  /** `takeStep` gives null where nothing is left to do. */
  private async converge(
    start: Registration,
    takeStep: (known: Registration) => Promise<Registration | null>,
  ): Promise<void> {
    let known: Registration | null = start
    for (let count = 0; known && count < MOST_STEPS; count++) known = await takeStep(known)
    if (!known) return
    throw new DoiError(
      'DOI_UNSETTLED',
      `The registrar's answers about ${start.doi} contradict each other`,
    )
  }

  private async create(
    known: Registration,
    step: Extract<Step, { do: 'create' }>,
    wanted: Rendition,
    draft: Draft,
  ): Promise<Registration> {
    const { url, xml } = step
    const others = known.attempts.filter((each) => each.url !== url || each.title !== wanted.title)
    const attempts = [...others, { url, title: wanted.title }]
    const entry = { action: 'create', url, payload: xml } as const
    const { result, reply } = await this.write(
      known,
      { doubt: 'state', attempts },
      entry,
      (registrar) => registrar.create(known.doi, { url, xml }),
    )
    if (result === 'published') {
      return this.save(afterSending(known, step, wanted, result), { ...entry, ok: true, reply })
    }

    // An earlier attempt of ours may have arrived late, and a host's DOI may be there to take over.
    if (!known.shown && known.attempts.length === 0) return this.giveWay()
    await this.save(known)
    const after = await this.read(known, await draft.claimant(known.doi))
    if (after.standing !== 'absent') return after
    if (after.shown) throw takenByAnother(after.doi)
    return this.giveWay()
  }

  private async update(
    known: Registration,
    step: Extract<Step, { do: 'update' }>,
    wanted: Rendition,
  ): Promise<Registration> {
    const { url, xml, publish } = step
    const entry = { action: 'update', url, payload: xml } as const
    const doubt = publish ? 'state' : 'content'
    const { result, reply } = await this.write(known, { doubt }, entry, (registrar) =>
      registrar.update(known.doi, { url, xml, publish }),
    )
    if (result === 'missing')
      return this.save({ ...known, ...ABSENT }, { ...entry, ok: false, reply })
    // We did not hide it, so somebody else has.
    const standing =
      result === 'hidden' ? 'withdrawn' : result === 'accepted' ? 'published' : result
    return this.save(afterSending(known, step, wanted, standing), { ...entry, ok: true, reply })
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
    const { refused } = known
    if (refused && refused.digest === digestOf(entry))
      throw new Refusal(refused.code, refused.message)
    const intent = entry.action === 'hide' ? 'hide' : 'publish'
    if (intent === 'publish' && (await this.tenure.isDeleted()))
      throw new Interruption('The object is deleted')
    await this.save({ ...known, ...doubt })
    let left = false
    const beforeWrite = async (): Promise<void> => {
      await this.options.gate(intent)
      left = true
    }
    try {
      return await this.call(operation, { beforeWrite })
    } catch (error) {
      const unwritten = !left || (error instanceof RegistrarError && error.details.unwritten)
      const after = unwritten ? { ...known } : { ...known, ...doubt }
      const message = messageOf(error)
      if (isRefusal(error))
        after.refused = { digest: digestOf(entry), code: codeOf(error), message }
      await this.save(after, left ? { ...entry, ok: false, reply: message } : undefined)
      throw error
    }
  }

  /** A suffix that nobody has been shown is somebody else's at the registrar. */
  private async giveWay(): Promise<never> {
    await this.tenure.abandon()
    throw new SuffixTaken()
  }

  private call<Result>(
    operation: (registrar: Registrar) => Promise<Result>,
    options?: CallOptions,
  ): Promise<Call<Result>> {
    return this.line.call(this.scope.settings, operation, {
      ...options,
      object: this.options.object,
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
