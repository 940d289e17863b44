import type { NeotomaDataset, Person, Role } from '../../../crosswalks/neotoma/dataset.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import type { Layout, Row } from './layout.js'

/** Joins `c`, the contact of `r.contactid` under the present name, through two changes of name. */
const CONTACT = `
  left join {contacts} c0 on c0.contactid = r.contactid
  left join {contacts} c1 on c1.contactid = c0.aliasid
  left join {contacts} c2 on c2.contactid = c1.aliasid
  left join {contacts} c on c.contactid = coalesce(c2.contactid, c1.contactid, c0.contactid)`

/** Under the present name, then under the former. With `in (…)`, MariaDB would scan the table. */
const IDENTIFIERS = `
  cross join (select 0 as former union all select 1) n
  left join {externalcontacts} x
    on x.contactid = case when n.former = 1 then c0.contactid else c.contactid end
  left join {externaldatabases} e on e.extdatabaseid = x.extdatabaseid`

/** The databases disagree on where null sorts. */
const nullsLast = (order: string): string => `coalesce(${order}, 2147483647)`

const ROLES = `
  select 'pi' as role, contactid, 0 as part, ${nullsLast('piorder')} as place,
    null as familyname, null as initials
  from {datasetpis} t where datasetid = :id
  union all
  select 'author', a.contactid, a.publicationid, ${nullsLast('a.authororder')}, a.familyname, a.initials
  from {datasetpublications} p join {publicationauthors} a on a.publicationid = p.publicationid
  where p.datasetid = :id
  union all
  select 'collector', contactid, 0, ${nullsLast('collectororder')}, null, null
  from {collectors} t where collectionunitid = :unit
  union all
  select 'analyst', a.contactid, 0, min(${nullsLast('a.analystorder')}), null, null
  from {samples} s join {sampleanalysts} a on a.sampleid = s.sampleid
  where s.datasetid = :id group by a.contactid
  union all
  select 'submitter', contactid, 0, submissionid, null, null
  from {datasetsubmissions} t where datasetid = :id
  union all
  select 'chronologist', contactid, 0, chronologyid, null, null
  from {chronologies} t where collectionunitid = :unit`

/** Everybody whom the record names, in order, and once in each role. */
export async function readPeople(
  layout: Layout,
  id: number,
  unit: number,
): Promise<NeotomaDataset['people']> {
  // The minter has cited each under the name that was entered, and a citation must not change.
  const c = layout.minter ? 'c0' : 'c'
  const rows = await layout.select<PersonColumn>(
    `select r.role, ${c}.contactid, ${c}.contactname, ${c}.familyname, ${c}.givennames, c.address,
       r.familyname as cited, r.initials, x.identifier, e.extdatabasename as scheme
     from (${ROLES}) r ${CONTACT} ${IDENTIFIERS}
     order by r.part, r.place, coalesce(c.contactid, 0), r.familyname, r.initials,
       n.former, x.identifier`,
    { id, unit },
  )
  const people: NeotomaDataset['people'] = {
    pi: [],
    collector: [],
    analyst: [],
    submitter: [],
    chronologist: [],
    author: [],
  }
  const seen = new Map<string, Person>()
  for (const row of rows) {
    const { role, contactid, cited, initials, identifier, scheme } = row
    if (!contactid && !cited) continue
    const key = `${role} ${contactid ?? `${cited}, ${initials}`}`
    let person = seen.get(key)
    if (!person) {
      seen.set(key, (person = personOf(row)))
      people[role as Role].push(person)
    }
    // An ISNI looks the same, so the digits alone do not tell.
    if (/orcid/i.test(`${scheme} ${identifier}`)) person.orcid ??= identifier
  }
  return people
}

type PersonColumn =
  | 'role'
  | 'contactid'
  | 'contactname'
  | 'familyname'
  | 'givennames'
  | 'address'
  | 'cited'
  | 'initials'
  | 'identifier'
  | 'scheme'

/** A publication's author need not be a contact. */
function personOf(row: Row<PersonColumn>): Person {
  if (!row.contactid) return { familyName: row.cited, givenNames: row.initials }
  const { contactname: name, familyname: familyName, givennames: givenNames, address } = row
  return { name, familyName, givenNames, address }
}

/** The PIs, and the steward of the constituent database. Those without an address are left out. */
export async function readContacts(
  layout: Layout,
  id: number,
  database: number | null,
): Promise<RepositoryObject['contacts']> {
  const rows = await layout.select<'email' | 'contactname' | 'givennames' | 'familyname'>(
    `select coalesce(nullif(trim(c.email), ''), c0.email) as email,
       c.contactname, c.givennames, c.familyname
     from (
       select contactid, 0 as part, ${nullsLast('piorder')} as place
       from {datasetpis} t where datasetid = :id
       union all
       select contactid, 1, 0 from {constituentdatabases} t where databaseid = :database
     ) r ${CONTACT}
     order by r.part, r.place, r.contactid`,
    { id, database },
  )
  const contacts = rows.flatMap(({ email, contactname, givennames, familyname }) => {
    const name = givennames && familyname ? `${givennames} ${familyname}` : contactname
    const parts = email?.split(/\s*[;,]\s*/).filter(Boolean) ?? []
    const addresses = !email || parts.every((part) => part.includes('@')) ? parts : [email]
    return addresses.map((address) => [address, { email: address, name }] as const)
  })
  return [...new Map(contacts).values()]
}
