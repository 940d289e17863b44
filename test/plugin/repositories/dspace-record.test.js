import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { convert } from 'fastify-doi/crosswalks'
import t from 'tap'
import { connectDspace, work } from '../../support/dspace.js'
import { outside } from '../../support/outside.js'

const ORCID = '0000-0002-1825-0097'
const ROR = 'https://ror.org/047s2c258'

async function recordOf(repository, uuid) {
  const object = await repository.getObject(uuid)
  const options = { doi: '10.5072/x', publisher: 'Archive', object, links: [] }
  return (await convert(await repository.getMetadata(uuid), options)).record
}

for (const version of [7, 10]) {
  t.test(
    `DSpace ${version}'s linked entities give each author their own iD and affiliation`,
    async (t) => {
      const { dspace, repository } = await connectDspace(t, { version })
      const person = (name, metadata, more) =>
        dspace.addItem({
          entityType: 'Person',
          metadata: { 'person.familyName': name, 'person.givenName': 'Jo', ...metadata },
          ...more,
        }).uuid
      const unit = dspace.addItem({
        entityType: 'OrgUnit',
        metadata: {
          'organization.legalName': 'Northmere, Upper',
          'organization.identifier.ror': ROR,
        },
      }).uuid
      const authors = [
        person('Hidden', { 'person.affiliation.name': 'Secret Institute' }, { restricted: true }),
        person('Carberry', { 'person.identifier.orcid': ORCID }, { orgUnits: [unit] }),
        unit,
      ]
      const byUuid = {
        value: 'Orrelle, Jun',
        authority: person('Orrelle', { 'person.affiliation.name': 'Bay Lab' }),
      }
      const { uuid } = dspace.addItem(
        work('Gauges', { authors, metadata: { 'dc.contributor.author': byUuid } }),
      )
      const { creators } = await recordOf(repository, uuid)
      t.strictSame(
        creators.map(({ name, nameIdentifiers, affiliation }) => [
          name,
          nameIdentifiers?.[0]?.nameIdentifier,
          affiliation?.[0]?.name,
          affiliation?.[0]?.affiliationIdentifier,
        ]),
        [
          ['Orrelle, Jun', undefined, 'Bay Lab', undefined],
          ['Hidden, Jo', undefined, undefined, undefined],
          ['Carberry, Jo', `https://orcid.org/${ORCID}`, 'Northmere, Upper', ROR],
          ['Northmere, Upper', ROR, undefined, undefined],
        ],
      )
    },
  )
}

t.test(
  "the record has the size and formats of all an item's files, and their embargo's end",
  async (t) => {
    const { dspace, repository } = await connectDspace(t, { version: 9 })
    const files = Array.from({ length: 130 }, (_, index) => ({
      name: `${index}.csv`,
      size: 10,
      mediaType: 'text/csv',
    }))
    files.push({ name: 'a.bin', size: 3 }, { name: 'a.pdf', size: 4, mediaType: 'application/pdf' })
    const item = dspace.addItem(work('Gauges', { files, filesEmbargoUntil: '2099-03-01' }))
    const embargoed = await recordOf(repository, item.uuid)
    t.strictSame(
      [embargoed.sizes, embargoed.formats.filter((format) => !format.startsWith('http'))],
      [['1307 bytes'], ['text/csv', 'application/pdf']],
    )
    t.match(embargoed.rightsList, [{ rightsUri: /embargoedAccess/ }])
    t.match(
      embargoed.dates.filter(({ dateType }) => dateType === 'Available'),
      [{ date: '2099-03-01' }],
    )

    item.filesEmbargoUntil = '+010000-01-01'
    const restricted = await recordOf(repository, item.uuid)
    t.match(restricted.rightsList, [{ rightsUri: /restrictedAccess/ }])
    t.notOk(restricted.dates.some(({ dateType }) => dateType === 'Available'))
  },
)

t.test('DSpace 10 embeds short lists, and all files are counted nonetheless', async (t) => {
  const { dspace, repository } = await connectDspace(t, { version: 10 })
  const files = Array.from({ length: 25 }, (_, index) => ({ name: `${index}.csv`, size: 10 }))
  for (const bundles of [[], Array.from({ length: 20 }, (_, index) => `PAGES-${index}`)]) {
    const { uuid } = dspace.addItem(work('Scans', { files, bundles }))
    t.strictSame((await recordOf(repository, uuid)).sizes, ['250 bytes'])
  }
})

t.test(
  "an item's revision moves with all that its record is made of, and with nothing else",
  async (t) => {
    const { dspace, repository } = await connectDspace(t)
    const person = dspace.addItem({
      entityType: 'Person',
      metadata: { 'person.familyName': 'Carberry' },
    })
    const item = dspace.addItem(
      work('Gauges', { authors: [person.uuid], filesEmbargoUntil: '2099-03-01' }),
    )
    const revisions = new Set()
    const count = async () =>
      revisions.add((await repository.getObject(item.uuid)).metadataRevision).size
    t.equal(await count(), 1)
    dspace.editItem(item.uuid, {})
    t.equal(await count(), 1)
    item.filesEmbargoUntil = null
    t.equal(await count(), 2)
    item.files[0].size++
    t.equal(await count(), 3)
    dspace.editItem(person.uuid, { metadata: { 'person.affiliation.name': 'Bay Lab' } })
    for await (const id of repository.listObjects({ since: new Date(Date.now() - 60_000) }))
      t.ok(dspace.item(id))
    t.equal(await count(), 4)
  },
)

const { path, skip } = outside('corpus/dspace-rest')

function* itemsIn(value) {
  if (value?.type === 'item' && value.metadata) yield value
  else if (typeof value === 'object')
    for (const part of Object.values(value ?? {})) yield* itemsIn(part)
}

t.test('every recorded item converts, or is left out for a stated reason', { skip }, async (t) => {
  const { dspace, repository } = await connectDspace(t, { version: 10 })
  const outcomes = {}
  for (const name of readdirSync(path)) {
    for (const item of itemsIn(JSON.parse(readFileSync(join(path, name), 'utf8')))) {
      // The recorded reply itself is served, and the sandbox answers for its links.
      dspace.addItem({ uuid: item.uuid })
      dspace.fail({
        status: 200,
        body: JSON.stringify(item),
        when: (request) => request.path.startsWith(`/api/core/items/${item.uuid}?`),
      })
      dspace.fail({
        status: 204,
        body: '',
        when: (request) => /\/bundles\/.*\/bitstreams/.test(request.path),
      })
      const object = await repository.getObject(item.uuid)
      const outcome =
        typeof object === 'string'
          ? object
          : object.excluded
            ? 'left out'
            : object.doi
              ? 'has a DOI'
              : 'converts'
      outcomes[outcome] = (outcomes[outcome] ?? 0) + 1
      if (outcome === 'private')
        t.ok(item.withdrawn || !item.handle, `${name}: it is not installed`)
      else if (outcome === 'left out')
        t.match(object.excluded.reason, /entity type|discoverable|archive/, name)
      else
        t.equal(
          (await recordOf(repository, item.uuid)).titles[0].title,
          item.name.trim().replace(/\s+/g, ' '),
          name,
        )
      dspace.heal()
    }
  }
  t.comment(JSON.stringify(outcomes))
  t.ok(outcomes.converts > 10)
})
