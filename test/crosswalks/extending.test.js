import t from 'tap'
import {
  all,
  always,
  atMost,
  crosswalk,
  date,
  dublinCore,
  each,
  eml,
  first,
  otherwise,
  personalName,
  subject,
  text,
  title,
} from 'fastify-doi/crosswalks'
import { converted, datesOf, emlWith, fixture, itemWith, withObject } from '../support/sources.js'

t.test(
  'an extension changes one rule, may read what was skipped, and leaves its base alone',
  async (t) => {
    const ours = eml.extend({
      sizes: each('dataTable/physical/size', (size) => `${size.text / 1024} KiB`),
      subjects: [],
    })
    const base = await converted(fixture('eml/full.xml'))
    const { record } = await converted(fixture('eml/full.xml'), { crosswalks: [ours] })
    t.strictSame(record, { ...base.record, sizes: ['2 KiB'], subjects: [] })
    t.strictSame([base.record.sizes, base.record.subjects.length], [['2048 bytes'], 6])
  },
)

t.test('a crosswalk reads SQL rows as it reads XML', async (t) => {
  const sites = crosswalk(
    'sites',
    { object: (source) => 'site' in source },
    {
      creators: each('people', (row) => personalName(row.get('family'), row.get('given'))),
      titles: all(['site/name', 'kind'], (fields) => ({ title: fields.map(text).join(' ') })),
      publicationYear: first('created', text),
      subjects: [
        atMost(1, each('tags', subject())),
        always(({ settings }) => ({ subject: settings['custom.topic'] })),
      ],
      dates: each('created', date('Created')),
      version: [first('version', text), otherwise(() => '1')],
      geoLocations: each('site', (site) => ({
        geoLocationPoint: { pointLongitude: site.get('lon'), pointLatitude: site.get('lat') },
      })),
    },
  )
  const rows = {
    site: { name: 'Hail\x02 Lake', lon: -129.01667, lat: 0 },
    kind: 'pollen',
    version: null,
    tags: ['a', 'b'],
    people: [
      { family: 'Lee', given: 'Ada' },
      { family: 'Kim', given: null },
    ],
    created: new Date('2013-09-30T10:00:00Z'),
  }
  const { record } = await converted(rows, {
    crosswalks: [sites],
    settings: { 'custom.topic': 'Lakes' },
  })
  t.strictSame(
    record.creators.map(({ name }) => name),
    ['Lee, Ada', 'Kim'],
  )
  t.strictSame(
    [record.titles, record.publicationYear, record.version],
    [[{ title: 'Hail Lake pollen' }], 2013, '1'],
  )
  t.strictSame(
    [record.subjects, datesOf(record)],
    [[{ subject: 'a' }, { subject: 'Lakes' }], ['Created 2013-09-30']],
  )
  t.strictSame(record.geoLocations, [
    { geoLocationPoint: { pointLongitude: -129.01667, pointLatitude: 0 } },
  ])
})

t.test(
  "a crosswalk may go by the format's id, and does not take OAI-PMH's wrapper for its root",
  async (t) => {
    const byId = crosswalk('note', { formatIds: ['note'] }, { titles: each('head', title()) })
    t.match(
      (await withObject('<n><head>Tides</head></n>', { formatId: 'note' }, { crosswalks: [byId] }))
        .xml,
      '>Tides<',
    )
    const byRoot = crosswalk('fgdc', { xml: 'metadata' }, {})
    t.match(
      (
        await converted(`<record><metadata>${emlWith('')}</metadata></record>`, {
          crosswalks: [byRoot],
        })
      ).xml,
      '>Tides<',
    )
  },
)

t.test('a faulty crosswalk is refused with the rule and the line', async (t) => {
  const run = (mapper) =>
    converted(emlWith('<pubDate>2001</pubDate>'), {
      crosswalks: [eml.extend({ dates: each('pubDate', mapper) })],
    })
  const refusal = (reason) => ({
    code: 'BAD_CROSSWALK',
    line: 3,
    message: new RegExp(`dates: each\\(pubDate\\).*${reason}`),
  })
  await t.rejects(
    run((field) => field.nothing.here),
    refusal('undefined'),
  )
  await t.rejects(
    run(() => ({ date: '2001', dateTipe: 'Issued' })),
    refusal('no part "dateTipe"'),
  )
  await t.rejects(run(text), refusal('must be an object'))
  await t.rejects(
    run(async () => undefined),
    refusal('cannot be async'),
  )
  t.match((await run(date('Isued'))).warnings, [/"Isued" is not a dateType/])
  t.throws(() => dublinCore.extend({ subject: [] }), {
    code: 'BAD_CROSSWALK',
    message: /"subject": expected one of/,
  })
  t.throws(() => dublinCore.extend({ subjects: subject() }), { message: /no rule/ })
  await t.rejects(converted(itemWith({}), { crosswalks: ['ours.ts'] }), { code: 'BAD_OPTION' })
})

t.test(
  'an explanation gives each value its rule and line, and lists what no rule read',
  async (t) => {
    const { explanation, record } = await converted(fixture('eml/full.xml'), { explain: true })
    t.equal(explanation.values.length, Object.values(record).flat().length - 1)
    t.strictSame(
      explanation.values.find(({ property }) => property === 'language'),
      {
        property: 'language',
        value: 'en',
        rule: 'first(language)',
        field: 'dataset/language',
        line: 29,
      },
    )
    t.match(
      explanation.values.find(({ property }) => property === 'publisher'),
      { rule: /^fallback/, line: undefined },
    )
    t.strictSame(
      explanation.unread.map(({ field, line }) => `${line} ${field.replace('dataset/', '')}`),
      [
        '5 shortName',
        '10 creator/phone',
        '11 creator/electronicMailAddress',
        '75 annotation/propertyURI',
        '86 project/title',
        '101 dataTable/entityName',
        '102 dataTable/physical/objectName',
        '105 usageCitation/title',
      ],
    )
  },
)
