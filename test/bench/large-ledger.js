import { CALLERS, LANES } from '#plugin/core/ledger/enqueue.js'
import { saveFact } from '#plugin/core/ledger/facts.js'
import { HOST, refOf } from '#plugin/core/ledger/ref.js'
import { converted } from '../support/sources.js'
import { eml } from '../support/memory-repository.js'

const BATCH = 2000
const DAY_MS = 86_400_000
const TITLE = 'Tide pool census of the outer coast, 2019 to 2021'
const TARGET =
  'https://repo.example.org/mn/v2/object/urn%3Auuid%3A0000000-4c1d-4b7e-9a52-000000000000'

export const CAUSES = [
  'the domain is not allowed',
  'the record has no title',
  'the URL is too long',
].map((words) => `EZID answered PUT /id/… with 400: bad request - ${words}`)

/** In no order, as random suffixes are. */
const scrambled = (n) => ((n * 2_654_435_761) % 2 ** 32).toString(36).padStart(7, '0')
export const doiOf = (n) => `10.5072/fk2${scrambled(n)}`
export const idOf = (n) =>
  `urn:uuid:${scrambled(n + 1e6)}-4c1d-4b7e-9a52-${String(n).padStart(12, '0')}`

/**
 * Fills an empty ledger. Of each thousand DOIs 3 have failed, 10 are hidden and 20 are queued again.
 * For each thousand there are also 30 private objects, 10 of them under embargo, and 20 new ones
 * that are only queued.
 */
export async function fillLedger(db, dialect, dois) {
  await db.schema.createTable('seeds', (table) => {
    table.integer('n')
    for (const column of ['ref', 'id', 'doi']) table.string(column, 60)
  })
  const privateEnd = dois * 1.03
  const end = dois * 1.05
  await db.transaction(async (trx) => {
    for (let first = 0; first < end; first += BATCH) {
      const rows = Array.from({ length: Math.min(BATCH, end - first) }, (_, offset) => {
        const n = first + offset
        return `(${n}, '${refOf({ repository: HOST, id: idOf(n) })}', '${idOf(n)}', '${doiOf(n)}')`
      })
      await trx.raw(`insert into seeds values ${rows.join()}`)
    }
  })

  const quoted = (text) => db.raw('?', [text]).toQuery()
  const copy = (table, where, columns) =>
    db.raw(`insert into ${table} (${Object.keys(columns)})
      select ${Object.values(columns).join().replaceAll('?', '\\?')} from seeds where ${where} order by ref`)
  const now = Date.now()
  const name = { ref: 'ref', repository: quoted(HOST), id: 'id' }
  const hasFailed = `n < ${dois} and n % 1000 < 3`
  const cause = `case when ${hasFailed} then case n % 1000 ${CAUSES.map((text, n) => `when ${n} then ${quoted(text)}`).join(' ')} end end`

  // First, so that the host's background work does not begin on these objects.
  const positions = ['registered', 'hidden', 'failed', 'private'].map((state) => [state, now])
  await saveFact(db, 'index position', { note: JSON.stringify(Object.fromEntries(positions)) })
  await copy('doi_objects', `n < ${privateEnd}`, {
    ...name,
    label: 'id',
    doi: `case when n < ${dois} then doi end`,
    state: `case when n >= ${dois} then 'private' when ${hasFailed} then 'failed'
      when n % 100 = 50 then 'hidden' else 'registered' end`,
    code: `case when ${hasFailed} then 'DOI_REGISTRAR_REFUSED' end`,
    error: cause,
    cause,
    warnings: "'[]'",
    eligible: 1,
    withheld: `case when n >= ${dois} then 1 else 0 end`,
    face: 'ref',
    updated: `${now - 30 * DAY_MS} + n * 100`,
  })
  const { xml } = await converted(eml(TITLE))
  await copy('doi_registrations', `n < ${dois}`, {
    doi: 'doi',
    ref: 'ref',
    origin: "'chosen'",
    standing: "case when n % 100 = 50 then 'hidden' else 'published' end",
    url: quoted(TARGET),
    xml: quoted(xml),
    ...{ attempts: "'[]'", edition: "'null'", refused: "'null'" },
    ...{ shown: 1, pinned: 0, saved: 1, told: 1 },
  })
  // As the background work leaves the index of titles: one in a hundred has a warning.
  await copy('doi_index', `n < ${dois}`, {
    ref: 'ref',
    stamp: `${now - 30 * DAY_MS} + n * 100`,
    warned: 'case when n % 100 = 9 then 1 else 0 end',
    month: `${2016 * 12} + n % 120`,
    parts: 'n % 128',
    words: `case when n = 5000 then 'kelp forests lee, ada' else ${quoted(`${TITLE} lee, ada`.toLowerCase())} end`,
    title: quoted(TITLE),
    url: quoted(TARGET),
  })
  const queue = (where, lane, caller, due) =>
    copy('doi_queue', where, {
      ...name,
      ...{ lane, caller, due, queued: due },
      ...{ revision: 1, reports: 1, deletion: 0, resend: 0, forced: 0 },
    })
  const waiting = `${now - DAY_MS} + n`
  await queue(`n < ${dois} and n % 50 = 7`, LANES.live, CALLERS.host, waiting)
  await queue(`n >= ${privateEnd}`, LANES.backlog, CALLERS.host, waiting)
  await queue(
    `n >= ${dois} and n < ${privateEnd} and n % 3 = 0`,
    LANES.live,
    CALLERS.recheck,
    `${now + DAY_MS} + n`,
  )
  await db.schema.dropTable('seeds')

  // A server does this by itself as its tables grow. SQLite never does.
  const tables = 'doi_objects, doi_registrations, doi_queue, doi_index'
  if (dialect !== 'sqlite')
    await db.raw(dialect === 'postgres' ? `vacuum analyze ${tables}` : `analyze table ${tables}`)
}
