import type { Knex } from 'knex'
import type { Registration } from '../../../hooks/step.js'
import { findHolds, type StoredHold } from '../ledger/holds.js'
import { findObjects, type ObjectEntry } from '../ledger/objects.js'
import type { Job } from '../ledger/queue.js'
import { findRegistrations } from '../ledger/registrations.js'
import { findAllRelations, type StoredRelations } from '../ledger/relations.js'

/** What the ledger held of an object when its job was claimed. */
export interface StoredState {
  before: ObjectEntry | null
  registration: Registration | null
  relations: StoredRelations
  hold: StoredHold | null
}

/** For all the jobs of one claim together, in their order. */
export async function readStoredStates(db: Knex, jobs: Job[]): Promise<StoredState[]> {
  if (jobs.length === 0) return []
  const refs = jobs.map(({ ref }) => ref)
  const objects = await findObjects(db, refs)
  const registrations = await findRegistrations(db, 'ref', refs)
  const relations = await findAllRelations(db, refs)
  const holds = objects.size > 0 ? await findHolds(db, [...objects.keys()]) : undefined
  return refs.map((ref) => ({
    before: objects.get(ref) ?? null,
    registration: registrations.find((each) => each.ref === ref) ?? null,
    relations: relations.get(ref) as StoredRelations,
    hold: holds?.get(ref) ?? null,
  }))
}
