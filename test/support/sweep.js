import { eventually } from './host.js'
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
    await eventually(async () => (await sweeps()) > before)
    await eventually(
      async () => (await db('doi_facts').where({ name: 'chore sweep' }).first()).note !== '0',
    )
    await doi.flush()
  })
}
