import t from 'tap'
import { digestOf } from '#plugin/core/digest.js'
import { bytesInTurns, digestInTurns, textInTurns } from '#plugin/core/large-text.js'
import { quote } from '#plugin/core/registrars/quote.js'
import { startHost } from '../../support/host.js'
import { times } from '../../support/sources.js'

const TOKEN = 'a-long-token-for-the-admin'

t.test(
  'a large text has the same bytes, characters and digest, wherever its pieces end',
  async (t) => {
    for (const start of ['', 'é']) {
      const text = start + '😀'.repeat(600_000)
      t.ok((await bytesInTurns(text)).equals(Buffer.from(text)))
      t.ok((await textInTurns(Buffer.from(text))) === text)
      t.equal(await digestInTurns(text), digestOf(text))
    }
  },
)

t.test('no part of a password is quoted from a long reply, wherever that is cut', async (t) => {
  const password = 'QZJXKWVQZJ'
  const request = { headers: { authorization: `Basic ${btoa(`ada:${password}`)}` } }
  const quotes = []
  for (let blanks = 49_960; blanks < 50_005; blanks++) {
    const edge = ' '.repeat(blanks)
    quotes.push(quote(`a${edge}${password}${' '.repeat(9000)}${password}${edge}z`, request))
  }
  t.notMatch(quotes.join(), /[A-Z]/)
  t.match(quotes[0], /^a \*\*\* … \*\*\* z$/)
})

t.test(
  'a record of megabytes is sent, kept and compared whole, and its history is paged',
  async (t) => {
    const settings = { 'doi.registrar': 'datacite-rest', 'doi.admin.token': TOKEN }
    const { app, doi, sandbox, save } = await startHost(t, settings)
    const id = 'doi:10.5072/fk2large'
    const texts = times(
      12,
      (n) => `<description descriptionType="Other">${n} ${'潮é '.repeat(35_000)}z</description>`,
    )
    const version = (title) => ({
      formatId: 'http://datacite.org/schema/kernel-4',
      metadata: `<resource xmlns="http://datacite.org/schema/kernel-4"><titles><title>${title}</title></titles><descriptions>${texts.join('')}</descriptions></resource>`,
    })
    for (const title of ['Ebb', 'Flood', 'Tides'])
      t.equal((await save(id, version(title))).state, 'registered')
    const { xml } = sandbox.record('10.5072/fk2large')
    t.ok(xml.includes('>Tides<') && texts.every((text) => xml.includes(text)))
    t.strictSame(await doi.verify(), { checked: 1, drifted: [], unreadable: [] })

    const page = async (query) => {
      const url = `/doi/admin/dois/${encodeURIComponent(id)}${query}`
      return (await app.inject({ url, headers: { authorization: `Bearer ${TOKEN}` } })).json()
    }
    const first = await page('')
    const second = await page(`?before=${first.next}`)
    const titlesOf = ({ history }) =>
      history.map(({ payload }) => /<title>(\w+)/.exec(payload)?.[1])
    t.strictSame(
      [titlesOf(first), titlesOf(second), second.next],
      [['Tides', 'Flood'], ['Ebb'], null],
    )
    t.strictSame(first.history[1].changes, [
      { property: 'titles', before: [{ title: 'Ebb' }], after: [{ title: 'Flood' }] },
    ])
  },
)
