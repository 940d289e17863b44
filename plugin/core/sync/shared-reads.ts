import { setTimeout as sleep } from 'node:timers/promises'
import type { Knex } from 'knex'
import { findAllQueued } from '../ledger/queue.js'
import type { Ref } from '../ledger/ref.js'
import { findAllRelations, type StoredRelations } from '../ledger/relations.js'

/** How long a read waits for others of its kind. */
const GATHER_MS = 30

/**
 * The reads that every job makes. While requests queue for the registrar, a job loses nothing by a
 * short wait, so several then share one statement. That always starts after it was asked for.
 */
export class SharedReads {
  readonly isDeleted: (ref: Ref) => Promise<boolean>
  readonly relations: (ref: Ref) => Promise<StoredRelations>

  constructor(db: Knex, canWait: () => boolean) {
    const queued = shared(canWait, (refs) => findAllQueued(db, refs))
    const relations = shared(canWait, (refs) => findAllRelations(db, refs))
    this.isDeleted = async (ref) => (await queued(ref))?.deleted ?? false
    this.relations = async (ref) => (await relations(ref)) as StoredRelations
  }
}

function shared<Value>(
  canWait: () => boolean,
  read: (refs: Ref[]) => Promise<Map<Ref, Value>>,
): (ref: Ref) => Promise<Value | undefined> {
  let next: { refs: Ref[]; found: Promise<Map<Ref, Value>> } | undefined
  return async (ref) => {
    if (!canWait()) return (await read([ref])).get(ref)
    if (!next) {
      const refs: Ref[] = []
      next = { refs, found: sleep(GATHER_MS).then(() => ((next = undefined), read(refs))) }
    }
    next.refs.push(ref)
    return (await next.found).get(ref)
  }
}
