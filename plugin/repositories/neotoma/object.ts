import {
  NEOTOMA,
  NEOTOMA_FORMAT,
  NEOTOMA_TODAY,
  type NeotomaObject,
} from '../../../crosswalks/neotoma/dataset.js'
import { CONSTITUENT_JOIN } from './constituent.js'
import { DOI_COLUMNS, DOI_JOIN, type DoiColumn, storedDois } from './dois.js'
import type { Layout } from './layout.js'
import { SNAPSHOT_SIZE } from './minter.js'
import { readContacts } from './people.js'
import { exclusionOf } from './rules.js'

const ARRIVAL = `d.datasettypeid,
  (select 1 from {samples} t where datasetid = :id limit 1) as samples,
  (select min(submissiondate) from {datasetsubmissions} t where datasetid = :id) as submitted`

type Column =
  | DoiColumn
  | 'created'
  | 'embargoid'
  | 'embargodate'
  | 'databaseid'
  | 'databasename'
  | 'datasettypeid'
  | 'samples'
  | 'submitted'
  | 'size'

export async function readObject(layout: Layout, id: number): Promise<NeotomaObject | null> {
  const { minter, rules } = layout
  const size = rules.snapshotSize && minter?.canReadSnapshots ? SNAPSHOT_SIZE : 'null'
  const rows = await layout.select<Column>(
    `select d.recdatecreated as created, d.embargoid, e.embargodate, b.databaseid, b.databasename,
       ${DOI_COLUMNS}, ${ARRIVAL}, ${size} as size
     from {datasets} d
     left join {embargo} e on e.embargoid = d.embargoid
     ${CONSTITUENT_JOIN} ${DOI_JOIN}
     where d.datasetid = :id`,
    { id },
  )
  const [dataset] = rows
  if (!dataset) return null
  const { created = '', embargoid, embargodate, databaseid, databasename } = dataset
  const stored = await storedDois(layout, id, rows)
  const candidate = {
    type: Number(dataset.datasettypeid),
    hasSamples: Number(dataset.samples) > 0,
    arrivals: [created, dataset.submitted],
  }
  const excluded = exclusionOf(candidate, rules, Date.now())
  const issued = stored.flatMap(({ doi, since }) =>
    doi ? [{ doi, date: since.slice(0, 10) }] : [],
  )
  // A rule whose `from` is no date grants nothing, and the admin is shown the text.
  const from = embargoid && (embargodate ?? `the missing date of embargo ${embargoid}`)
  return {
    id: String(id),
    formatId: NEOTOMA_FORMAT,
    rightsHolder: databasename ?? (minter ? NEOTOMA_TODAY : NEOTOMA),
    dateUploaded: created,
    accessPolicy: [{ subject: 'public', permission: 'read', ...(from && { from }) }],
    doi: stored[0]?.text,
    dois: stored.flatMap(({ doi, published }) => (doi && published ? [doi] : [])),
    ...(excluded && { excluded }),
    ...(minter && { keepsCitation: true }),
    ...(rules.year === 'issued' && { issued }),
    size: dataset.size ? Number(dataset.size) : undefined,
    contacts: await readContacts(layout, id, databaseid ? Number(databaseid) : null),
  }
}
