// The host's own SQL. The plugin needs none of it.

/** Resolves to the new dataset's id. */
export async function addDataset(trx, { site, type, pi, email, latitude, longitude }) {
  const now = trx.fn.now()
  const add = async (table, row) =>
    (await trx(table).insert({ ...row, recdatecreated: now, recdatemodified: now }))[0]
  const findOrAdd = async (table, key, row) =>
    (await trx(table).where(row).first(key))?.[key] ?? add(table, row)

  const siteid = await add('sites', {
    sitename: site,
    latitudenorth: latitude,
    latitudesouth: latitude,
    longitudeeast: longitude,
    longitudewest: longitude,
  })
  const datasetid = await add('datasets', {
    collectionunitid: await add('collectionunits', { siteid, handle: `UNIT${siteid}` }),
    datasettypeid: await findOrAdd('datasettypes', 'datasettypeid', { datasettype: type }),
  })
  const contact = { contactname: pi, email: email ?? null }
  const contactid = await findOrAdd('contacts', 'contactid', contact)
  await add('datasetpis', { datasetid, contactid, piorder: 1 })
  await add('datasetsubmissions', { datasetid, contactid, submissiondate: now })
  return datasetid
}

const withSites = (knex) =>
  knex('datasets as d').join('collectionunits as u', 'u.collectionunitid', 'd.collectionunitid')

export function findDataset(knex, datasetid) {
  return withSites(knex).where({ datasetid }).first('siteid')
}

/** Resolves to the ids of the site's datasets. */
export async function renameSite(knex, siteid, sitename) {
  await knex('sites').where({ siteid }).update({ sitename, recdatemodified: knex.fn.now() })
  return withSites(knex).where({ siteid }).pluck('datasetid')
}
