import { setTimeout as sleep } from 'node:timers/promises'
import { withKnex } from './scratch-database.js'

/** Lets the schedule run one whole sweep, and the worker finish what that has queued. */
export function sweepOnce({ doi, database }) {
  return withKnex(database, async (db) => {
    const sweeps = async () =>
      (await db('doi_runs').where({ kind: 'sweep' }).whereNotNull('ended')).length
    const before = await sweeps()
    await db('doi_facts').where({ name: 'chore sweep' }).update({ note: '0' })
    // A new interval makes the schedule look again.
    await doi.reload({ 'doi.sweep': `${before + 1}d` })
    const isOver = async () =>
      (await sweeps()) > before &&
      (await db('doi_facts').where({ name: 'chore sweep' }).first()).note !== '0'
    while (!(await isOver())) await sleep(50)
    await doi.flush()
  })
}
