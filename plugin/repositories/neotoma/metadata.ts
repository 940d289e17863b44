import type { NeotomaDataset } from '../../../crosswalks/neotoma/dataset.js'
import { withoutTime } from '../../../crosswalks/values/dates.js'
import { digestOf } from '../../core/digest.js'
import { CONSTITUENT_JOIN } from './constituent.js'
import { extentOf } from './geography.js'
import type { Layout } from './layout.js'
import { readPeople } from './people.js'

// `datasets.recdatemodified` is not read: a trigger moves it when the DOI is written to that table.
const DATASET = `
  select d.collectionunitid, d.datasetname, d.notes, d.recdatecreated as created, y.datasettype,
    b.databasename, u.handle, u.collunitname, u.colldate, u.notes as unitnotes, s.sitename,
    s.sitedescription, s.geog, s.latitudenorth as north, s.latitudesouth as south,
    s.longitudeeast as east, s.longitudewest as west
  from {datasets} d
  left join {datasettypes} y on y.datasettypeid = d.datasettypeid
  left join {collectionunits} u on u.collectionunitid = d.collectionunitid
  left join {sites} s on s.siteid = u.siteid
  ${CONSTITUENT_JOIN}
  where d.datasetid = :id`

const SUBMISSIONS = `
  select submissiondate as submitted, recdatecreated as created, recdatemodified as modified
  from {datasetsubmissions} t where datasetid = :id
  order by coalesce(submissiondate, ''), submissionid`

const PUBLICATIONS = `
  select p.year, p.citation, p.doi
  from {datasetpublications} t join {publications} p on p.publicationid = t.publicationid
  where t.datasetid = :id order by p.publicationid`

const SAMPLES = `
  select s.sampleid, s.samplename, s.sampledate, s.analysisdate, s.labnumber, s.preparationmethod,
    s.taxonid, s.notes, s.analysisunitid, u.analysisunitname, u.depth, u.thickness
  from {samples} s left join {analysisunits} u on u.analysisunitid = s.analysisunitid
  where s.datasetid = :id`

const VALUES = `
  select v.sampleid, v.variableid, v.value
  from {samples} s join {data} v on v.sampleid = s.sampleid where s.datasetid = :id`

const AGES = `
  select a.sampleid, a.chronologyid, a.age, a.ageyounger, a.ageolder, c.agetypeid, c.isdefault,
    c.agemodel
  from {samples} s join {sampleages} a on a.sampleid = s.sampleid
  left join {chronologies} c on c.chronologyid = a.chronologyid
  where s.datasetid = :id`

const ARKS = `
  select distinct x.identifier
  from {datasets} d join {chronologies} h on h.collectionunitid = d.collectionunitid
  join {chroncontrols} c on c.chronologyid = h.chronologyid
  join {geochroncontrols} g on g.chroncontrolid = c.chroncontrolid
  join {externalgeochronology} x on x.geochronid = g.geochronid
  join {externaldatabases} e on e.extdatabaseid = x.extdatabaseid
  where d.datasetid = :id and e.extdatabasename = 'ARK' order by x.identifier`

/** The smallest first. Unlike the minter, it gives a site at sea no nearest unit: it is not there. */
async function readRegions(layout: Layout, geog: string | undefined): Promise<string[]> {
  const postgis = layout.minter?.postgis
  if (!postgis || !geog) return []
  const [row = {}] = await layout.select<string>(
    `select name_5, name_4, name_3, name_2, name_1, name_0 from ap.gadm
     where ${postgis}.st_contains(shape, cast(:geog as ${postgis}.geometry))
     order by 6, 5, 4, 3, 2, 1 limit 1`,
    { geog },
  )
  return Object.values(row) as string[]
}

export async function readDataset(layout: Layout, id: number): Promise<NeotomaDataset | null> {
  const select = (sql: string): ReturnType<typeof layout.select<string>> =>
    layout.select(sql, { id })
  const sorted = async (sql: string): Promise<string[]> =>
    (await select(sql)).map((row) => JSON.stringify(row)).sort()
  const day = (time: string | undefined): string | undefined => time && withoutTime(time)

  const [row] = await select(DATASET)
  if (!row) return null
  const { north, south, east, west } = extentOf(row.geog) ?? row
  const samples = await sorted(SAMPLES)
  const notes = [row.datasetname, row.notes, day(row.colldate), row.unitnotes]
  const { blur, notice } = layout.rules
  return {
    neotomaId: String(id),
    type: row.datasettype,
    created: day(row.created),
    database: row.databasename,
    collectionUnit: row.collunitname ?? row.handle,
    site: { name: row.sitename, description: row.sitedescription, north, south, east, west },
    people: await readPeople(layout, id, Number(row.collectionunitid ?? -1)),
    submissions: (await select(SUBMISSIONS)).map(({ submitted, created, modified }) => ({
      submitted: day(submitted),
      created: day(created),
      modified: day(modified),
    })),
    publications: await select(PUBLICATIONS),
    samples: samples.length,
    content: digestOf([notes, samples, await sorted(VALUES), await sorted(AGES)]),
    // Absent where they do not apply, so that they raise no version there.
    ...(blur > 0 && { blur }),
    ...(notice && { notice }),
    ...(layout.minter && {
      minter: true,
      regions: await readRegions(layout, row.geog),
      arks: (await select(ARKS)).flatMap(({ identifier }) => identifier ?? []),
    }),
  }
}
