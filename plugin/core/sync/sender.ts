import { messageOf, Refusal } from '../../../hooks/errors.js'
import { afterRereading } from '../../../hooks/owner.js'
import {
  ABSENT,
  afterSending,
  isAtRegistrar,
  type Registration,
  reservation,
  type Step,
} from '../../../hooks/step.js'
import { afterReading, type Claimant, type Found, takenByAnother } from '../../../hooks/takeover.js'
import { noTarget } from '../../../hooks/target.js'
import { digestOf } from '../digest.js'
import { addHistory, type HistoryEntry } from '../ledger/history.js'
import type { Job } from '../ledger/queue.js'
import { REGISTRARS } from '../registrars/index.js'
import { type Registrar, RegistrarError } from '../registrars/registrar.js'
import { differences } from './differences.js'
import type { LeasedRegistration } from './leased-registration.js'
import type { BuiltRecord, PendingRecord } from './pending-record.js'
import { requireStillPublic } from './read-object.js'
import { foundIn } from './registrar-copy.js'
import { codeOf, Interruption, isRefusal, SuffixTaken } from './retry-policy.js'
import type { Scope } from './scope.js'
import type { SharedReads } from './shared-reads.js'
import type { Suffixes } from './suffixes.js'
import type { Call, CallOptions, ThrottledRegistrar } from './throttled-registrar.js'
import type { UnknownDois } from './unknown-dois.js'

/** The way to the registrar, for one job. */
export interface Sending {
  registrar: ThrottledRegistrar
  suffixes: Suffixes
  unknownDois: UnknownDois
  reads: SharedReads
  /** Whether any request, and whether any write, has left. */
  sent: { request: boolean; write: boolean }
}

/** A public object's record, and what it was built from. */
interface Content {
  record: PendingRecord
  built: BuiltRecord
}

/** Carries out one step of a plan at the registrar, and stores its outcome before going on. */
export class Sender {
  /** A DOI that the registrar has just chosen. It is stored with the first write, and its history with the reply. */
  private minted: { known: Registration; history: Omit<HistoryEntry, 'doi'> } | undefined

  constructor(
    private readonly scope: Scope,
    private readonly job: Job,
    private readonly registration: LeasedRegistration,
    private readonly sending: Sending,
  ) {}

  /** Has the registrar choose the DOI. */
  async mint(): Promise<Registration> {
    const shoulder = this.scope.settings.shoulders[0].spelled
    const { result: doi, reply } = await this.call((registrar) => registrar.mint(shoulder))
    const known = { ...reservation(doi), disclosed: false }
    this.minted = { known, history: { action: 'reserve', ok: true, reply } }
    return known
  }

  /** For a job that has ended before either. */
  async saveMinted(): Promise<void> {
    const { minted } = this
    this.minted = undefined
    if (minted)
      await this.registration.save(this.registration.stored ?? minted.known, [minted.history])
  }

  /** Resolves to what is known afterwards. Without content, the object is not public. */
  async send(known: Registration, step: Step, content: Content | null): Promise<Registration> {
    if (step.do === 'read')
      return this.read(known, content && (await content.record.claimant(known.doi)))
    if (step.do === 'hide') return this.hide(known)
    if (content && step.do === 'create') return this.create(known, step, content)
    if (content && step.do === 'update') return this.update(known, step, content)
    throw noTarget()
  }

  /** Without a claimant, nothing is taken over: it only settles whether a write of ours arrived. */
  async read(before: Registration, claimant: Claimant | null): Promise<Registration> {
    const { result: copy } = await this.call((registrar) => registrar.read(before.doi)).catch(
      async (error: unknown) => {
        if (error instanceof RegistrarError) {
          const entry = { action: 'read', ok: false, reply: error.message } as const
          await addHistory(this.scope.ledger.db, this.job.ref, { doi: before.doi, ...entry })
        }
        throw error
      },
    )
    const found = await foundIn(copy)
    const hasOwner = this.scope.host.doiOwner !== undefined
    if (hasOwner && copy && found && isAtRegistrar(before))
      return this.reread(before, found, copy.raw)
    const { known, is } = afterReading(before, found, claimant, this.job.forced && !hasOwner)
    if (is === 'taken') return this.abandonSuffix()
    if (!copy || is === 'not ours') return this.save(known)
    const action = is === 'own' ? 'read' : 'takeover'
    return this.save(known, { action, ok: true, url: copy.url, payload: copy.xml, reply: copy.raw })
  }

  /** The history keeps what the DOI's owner has written, since it is about to be replaced. */
  private async reread(before: Registration, found: Found, reply: string): Promise<Registration> {
    const { xml } = REGISTRARS[this.scope.settings.registrar].asStored(before)
    const recordDiffers = (await differences({ xml }, { xml: found.xml })).length > 0
    const known = afterRereading(before, found, recordDiffers)
    const isNews =
      recordDiffers || known.url !== before.url || known.registrarState !== before.registrarState
    if (!isNews) return this.save(known)
    return this.save(known, { action: 'read', ok: true, url: found.url, payload: found.xml, reply })
  }

  private async create(
    known: Registration,
    step: Extract<Step, { do: 'create' }>,
    { record, built: wanted }: Content,
  ): Promise<Registration> {
    const { url, xml } = step
    const { asStored } = REGISTRARS[this.scope.settings.registrar]
    const storedUrl = asStored({ url, xml: null }).url ?? url
    const others = known.attempts.filter(
      (each) => each.url !== storedUrl || each.title !== wanted.title,
    )
    const attempts = [...others, { url: storedUrl, title: wanted.title }]
    const entry = { action: 'create', url, payload: xml } as const
    const { result, reply } = await this.write(
      known,
      { unconfirmedWrite: 'state', attempts },
      entry,
      record,
      (registrar) => registrar.create(known.doi, { url, xml }),
    )
    if (result === 'published') {
      return this.save(afterSending(known, step, wanted, result), { ...entry, ok: true, reply })
    }

    // An earlier attempt of ours may have arrived late, and a host's DOI may be there to take over.
    if (!known.disclosed && known.attempts.length === 0) return this.abandonSuffix()
    await this.save(known)
    const after = await this.read(known, await record.claimant(known.doi))
    if (after.registrarState !== 'absent') return after
    if (after.disclosed) throw takenByAnother(after.doi)
    return this.abandonSuffix()
  }

  private async update(
    known: Registration,
    step: Extract<Step, { do: 'update' }>,
    { record, built: wanted }: Content,
  ): Promise<Registration> {
    const { url, xml, publish } = step
    const entry = { action: 'update', url, payload: xml } as const
    const unconfirmedWrite = publish ? 'state' : 'content'
    const { result, reply } = await this.write(
      known,
      { unconfirmedWrite },
      entry,
      record,
      (registrar) => registrar.update(known.doi, { url, xml, publish }),
    )
    if (result === 'missing')
      return this.save({ ...known, ...ABSENT }, { ...entry, ok: false, reply })
    const unreported = publish ? 'published' : known.registrarState
    // We did not hide it, so somebody else has.
    const state = result === 'hidden' ? 'withdrawn' : result === 'accepted' ? unreported : result
    return this.save(afterSending(known, step, wanted, state), { ...entry, ok: true, reply })
  }

  private async hide(known: Registration): Promise<Registration> {
    const entry = { action: 'hide' } as const
    const { result, reply } = await this.write(
      known,
      { unconfirmedWrite: 'state' },
      entry,
      null,
      (registrar) => registrar.hide(known.doi),
    )
    const after = result === 'missing' ? ABSENT : { registrarState: result, unconfirmedWrite: null }
    return this.save({ ...known, ...after }, { ...entry, ok: result === 'hidden', reply })
  }

  /** Marks the write as unconfirmed before it leaves, so that the mark outlives a crash. */
  private async write<Result>(
    known: Registration,
    unconfirmed: Partial<Registration>,
    entry: Omit<HistoryEntry, 'doi' | 'ok' | 'reply'>,
    record: PendingRecord | null,
    operation: (registrar: Registrar) => Promise<Result>,
  ): Promise<Call<Result>> {
    const { refused } = known
    if (refused && refused.digest === digestOf(entry))
      throw new Refusal(refused.code, refused.message)
    // `onDelete` may have named the object since this job began.
    if (record && (await this.sending.reads.isDeleted(this.job.ref)))
      throw new Interruption('The object is deleted')
    await this.save({ ...known, ...unconfirmed })
    let left = false
    // The public-read gate comes last: waits and reads have passed since the object was first read.
    const beforeWrite = async (): Promise<void> => {
      await this.registration.requireLease()
      if (record) await requireStillPublic(this.scope, record.id, record.object)
      if (Date.now() >= this.job.lease) throw new Interruption('The lease has run out')
      left = true
    }
    try {
      return await this.call(operation, { beforeWrite })
    } catch (error) {
      const unwritten = !left || (error instanceof RegistrarError && error.details.unwritten)
      const after = unwritten ? { ...known } : { ...known, ...unconfirmed }
      const message = messageOf(error)
      if (isRefusal(error))
        after.refused = { digest: digestOf(entry), code: codeOf(error), message }
      await this.save(after, left ? { ...entry, ok: false, reply: message } : undefined)
      throw error
    }
  }

  /** A suffix that nobody has been shown is somebody else's at the registrar. */
  private async abandonSuffix(): Promise<never> {
    // Only the registrar's word that nothing of ours is there lets a job go on to another DOI.
    const { stored } = this.registration
    if (stored?.disclosed) throw takenByAnother(stored.doi)
    await this.registration.abandon()
    this.minted = undefined
    throw new SuffixTaken()
  }

  private call<Result>(
    operation: (registrar: Registrar) => Promise<Result>,
    options?: CallOptions,
  ): Promise<Call<Result>> {
    return this.sending.registrar.call(this.scope.settings, operation, {
      ...options,
      object: this.job.ref,
      onSend: ({ method }) => {
        this.sending.sent.request = true
        this.sending.sent.write ||= method !== 'GET'
      },
    })
  }

  private async save(
    known: Registration,
    history?: Omit<HistoryEntry, 'doi'>,
  ): Promise<Registration> {
    const entries = history ? [this.minted?.history ?? [], history].flat() : []
    if (history) this.minted = undefined
    await this.registration.save(known, entries)
    return known
  }
}
