import t from 'tap'
import { writeXml } from '#crosswalks/writers/datacite-xml.js'
import { converted, emlWith, itemWith, times } from '../support/sources.js'

const many = (count, make) => times(count, make).join('')
const abstractOf = (inside) => converted(emlWith(`<abstract>${inside}</abstract>`))

t.test("a party's names and roles cannot multiply into a vast record", async (t) => {
  const party = (names, roles) =>
    emlWith(
      `<associatedParty>${many(names, (n) => `<organizationName>o${n}</organizationName>`)}${'<role>editor</role>'.repeat(roles)}</associatedParty>`,
    )
  await t.rejects(converted(party(4000, 4000)), {
    code: 'LIMIT_EXCEEDED',
    message: /^line 3: one associatedParty/,
  })
  t.equal((await converted(party(400, 400))).record.contributors.length, 400)
  const people = many(
    100,
    (n) =>
      `<individualName><surName>p${n}</surName></individualName><organizationName>o${n}</organizationName>`,
  )
  await t.rejects(converted(emlWith(`<contact>${people}</contact>`)), { code: 'LIMIT_EXCEEDED' })
})

t.test('a vast abstract is cut, with a warning', async (t) => {
  for (const inside of [
    many(99, (n) => `<para xml:lang="en-x-${n}">x</para>`) + '<para/>'.repeat(25_000),
    `<para>${'word é and more '.repeat(20_000)}</para>`,
    `<para>${'1,2\r\n'.repeat(70_000)}</para>`,
  ]) {
    const { xml, notices } = await abstractOf(inside)
    t.ok(xml.length > 8000 && xml.length < 170_000, `${xml.length} characters`)
    t.match(notices, [{ code: 'shortened' }])
  }
})

t.test('a pile of accents is cut before it is composed', async (t) => {
  const { record } = await converted(itemWith({ 'dc.title': `a${'\u0301\u0316'.repeat(40_000)}b` }))
  t.equal(record.titles[0].title.normalize('NFD').length, 32)
})

t.test(
  'a ring of too many points is left out, and an item of too many fields refused',
  async (t) => {
    const ring = `<datasetGPolygon><datasetGPolygonOuterGRing><gRing>${'1,2 '.repeat(6000)}</gRing></datasetGPolygonOuterGRing></datasetGPolygon>`
    const { record, notices } = await converted(
      emlWith(
        `<coverage><geographicCoverage><geographicDescription>Bay</geographicDescription>${ring}</geographicCoverage></coverage>`,
      ),
    )
    t.strictSame(record.geoLocations, [{ geoLocationPlace: 'Bay' }])
    t.match(notices, [{ code: 'bad-coordinates' }])
    await t.rejects(converted(itemWith({ 'dc.subject': Array(150_001).fill('a') })), {
      code: 'LIMIT_EXCEEDED',
      message: /150000 fields/,
    })
  },
)

t.test('40,000 authors are all kept, and the host gets turns while they are written', async (t) => {
  let turns = 0
  let next = setImmediate(function turn() {
    turns++
    next = setImmediate(turn)
  })
  const { record, xml } = await converted(
    itemWith({ 'dc.creator': times(40_000, () => 'Lee, Ada') }),
  )
  clearImmediate(next)
  t.equal(record.creators.length, 40_000)
  t.ok(xml === writeXml(record))
  // Mapping alone gives about 60 turns, and writing one for each 256 kB.
  t.ok(turns > 70, `${turns} turns`)
})
