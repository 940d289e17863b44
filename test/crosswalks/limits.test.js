import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import t from 'tap'
import { LARGE_DOCUMENTS } from '../bench/large-documents.js'
import { datasetWith, isoParty, isoWith } from '../support/geo-sources.js'
import { converted, emlWith, times } from '../support/sources.js'

const SCRIPT = fileURLToPath(new URL('../bench/convert-large.js', import.meta.url))

// The benchmark `limits` converts these at full size under a heap of 512 MB.
t.test(
  'every kind of large document gives a record or a refusal, at a 32nd of the size and a 6th of the heap',
  async (t) => {
    const { stdout } = await promisify(execFile)(process.execPath, [
      '--max-old-space-size=85',
      SCRIPT,
      '2',
    ])
    const results = JSON.parse(stdout)
    t.strictSame(Object.keys(results), Object.keys(LARGE_DOCUMENTS))
    for (const [name, { outcome }] of Object.entries(results))
      t.match(outcome, /^(?:a record|LIMIT_EXCEEDED|SEVERAL_RECORDS|RECORD_TOO_LARGE)$/, name)
  },
)

t.test('what would take the host’s memory is refused before it has all arrived', async (t) => {
  for (const [start, piece, message] of [
    ['', () => '[', /deeper than the limit of 200/],
    ['[', () => '{},', /more than 100000 fields/],
    ['{', (n) => `"k${n}":1,`, /more than 10000 keys/],
    ['<eml><other a="', () => '\n\n\n\n', /attribute of over 1000000 characters/],
    ['<eml><other ', (n) => `a${n}="" `, /more than 1000 attributes/],
    ['<eml><', () => 'name', /name of over/],
    ['<eml><dataset><title>', () => 'a<!---->', /more than 100000 fields/],
    ['', () => '    ', /blank characters/],
  ]) {
    async function* endless() {
      yield start
      for (let n = 0; ;) yield times(1000, () => piece(n++)).join('')
    }
    await t.rejects(converted(endless(), { limits: { bytes: 3e6 } }), {
      code: 'LIMIT_EXCEEDED',
      message,
    })
  }
})

t.test(
  'a vast text is left out with a warning, and passed over where no rule reads it',
  async (t) => {
    const vast = '1,2\r\n'.repeat(300_000)
    for (const source of [
      emlWith(`<abstract><para>${vast}</para></abstract>`),
      JSON.stringify(datasetWith({ description: vast })),
    ]) {
      const { record, warnings } = await converted(source)
      t.strictSame([record.titles[0].title, record.descriptions], ['Tides', []])
      t.match(warnings.join(), /holds over 1000000 characters/)
    }
    t.strictSame(
      (await converted(emlWith(`<pubDate>2020</pubDate><dataTable>${vast}</dataTable>`))).warnings,
      [],
    )
  },
)

t.test('thousands of authors are all kept, in order', async (t) => {
  const names = times(3000, (n) => `Lab ${n}`)
  const citation = names
    .map((name) => `<citedResponsibleParty>${isoParty(name, 'author')}</citedResponsibleParty>`)
    .join('')
  for (const source of [
    isoWith({ citation }),
    JSON.stringify(datasetWith({ creator: { '@list': names.map((name) => ({ name })) } })),
  ])
    t.equal((await converted(source)).record.creators.map(({ name }) => name).join(), names.join())
})
