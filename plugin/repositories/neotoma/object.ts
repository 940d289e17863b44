import { NEOTOMA, NEOTOMA_FORMAT, type NeotomaObject } from '../../../crosswalks/neotoma/dataset.js'
import { CONSTITUENT_JOIN } from './constituent.js'
import { DOI_COLUMNS, DOI_JOIN, type DoiColumn, storedDois } from './dois.js'
import type { Layout } from './layout.js'
import { readContacts } from './people.js'

export async function readObject(layout: Layout, id: number): Promise<NeotomaObject | null> {
  const rows = await layout.select<
    DoiColumn | 'created' | 'embargoid' | 'embargodate' | 'databaseid' | 'databasename'
  >(
    `select d.recdatecreated as created, d.embargoid, e.embargodate, b.databaseid, b.databasename,
       ${DOI_COLUMNS}
     from {datasets} d
     left join {embargo} e on e.embargoid = d.embargoid
     ${CONSTITUENT_JOIN} ${DOI_JOIN}
     where d.datasetid = :id`,
    { id },
  )
  const [dataset] = rows
  if (!dataset) return null
  const { created = '', embargoid, embargodate, databaseid, databasename } = dataset
  const stored = storedDois(rows)
  // A rule whose `from` is no date grants nothing, and the admin is shown the text.
  const from = embargoid && (embargodate ?? `the missing date of embargo ${embargoid}`)
  return {
    id: String(id),
    formatId: NEOTOMA_FORMAT,
    rightsHolder: databasename ?? NEOTOMA,
    dateUploaded: created,
    accessPolicy: [{ subject: 'public', permission: 'read', ...(from && { from }) }],
    doi: stored[0]?.text,
    dois: stored.flatMap(({ doi, published }) => (doi && published ? [doi] : [])),
    contacts: await readContacts(layout, id, databaseid ? Number(databaseid) : null),
  }
}
