import { Readable } from 'node:stream'
import iconv from 'iconv-lite'
import t from 'tap'
import { CrosswalkError } from 'fastify-doi/crosswalks'
import { converted, CREATOR, datesOf, emlWith, fixture, itemWith } from '../support/sources.js'

const declaring = (text, encoding) => text.replace('encoding="UTF-8"', `encoding="${encoding}"`)
const inChunks = (whole, size) =>
  Readable.from(
    Array.from({ length: Math.ceil(whole.length / size) }, (_, n) =>
      whole.slice(n * size, (n + 1) * size),
    ),
  )
const titled = (title) => emlWith('', `<title>${title}</title>${CREATOR}`)
const titleOf = async (source) => (await converted(source)).record.titles[0].title

const SAVED_AS = {
  'UTF-8 with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'a string with a byte-order mark': (text) => `\ufeff${declaring(text, 'UTF-16')}`,
  'a mark that contradicts the declaration': (text) =>
    Buffer.from(`\ufeff${declaring(text, 'KOI8-R')}`),
  'UTF-16LE with a mark': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
  'UTF-16BE with a mark': (text) => iconv.encode(text, 'utf-16be', { addBOM: true }),
  'UTF-16LE': (text) => iconv.encode(declaring(text, 'UTF-16'), 'utf-16le'),
  'UTF-16BE': (text) => iconv.encode(declaring(text, 'UTF-16'), 'utf-16be'),
  'UTF-32 with a mark': (text) => iconv.encode(text, 'utf-32le', { addBOM: true }),
  'UTF-8 that declares UTF-16': (text) => Buffer.from(declaring(text, 'UTF-16')),
  'Windows-1252': (text) => iconv.encode(declaring(text, 'windows-1252'), 'cp1252'),
  'Windows-1252 that declares Latin-1': (text) =>
    iconv.encode(declaring(text, 'ISO-8859-1'), 'cp1252'),
  'Mac Roman': (text) => iconv.encode(declaring(text, 'macintosh'), 'macintosh'),
  GB18030: (text) => iconv.encode(declaring(text, 'GB18030'), 'gb18030'),
  'Windows line ends': (text) => text.replaceAll('\n', '\r\n'),
  'old Mac line ends': (text) => text.replaceAll('\n', '\r'),
  'blank lines and a comment first': (text) => `\n\n  <!-- exported -->\n${text}`,
  'an end-of-file mark and padding': (text) => `${text}\x1a\0\0`,
  'decomposed accents': (text) => text.normalize('NFD'),
  'other prefixes': (text) => text.replace(/(<\/?|xmlns:)(?:eml|dim)(?=[:=])/g, '$1x'),
  CDATA: (text) => text.replace(/>([^<>&\n]+)</g, '><![CDATA[$1]]><'),
  'padded values': (text) =>
    text.replace(
      /(<((?:dim:)?(?:field|title|\w+Name|\w+Date|\w+Coordinate))\b[^>]*>)([^<]+)/g,
      '$1\n\t $3\u00a0 ',
    ),
  'named and numbered entities': (text) =>
    text.replaceAll('é', '&eacute;').replaceAll('ü', '&#252;').replaceAll('–', '&ndash;'),
  'a DTD': (text) => text.replace('?>', '?><!DOCTYPE x SYSTEM "absent.dtd">'),
  'a stream of single bytes': (text) => inChunks(Buffer.from(text), 1),
  'a stream of strings': (text) => inChunks(text, 7),
  'a plain Uint8Array': (text) => new TextEncoder().encode(`  ${text}`).subarray(2),
}

const MISDECLARED = {
  'Windows-1252 that declares UTF-8': (text) => iconv.encode(text, 'cp1252'),
  'UTF-8 that declares Latin-1': (text) => Buffer.from(declaring(text, 'ISO-8859-1')),
  'UTF-8 that declares something unknown': (text) => Buffer.from(declaring(text, 'Klingon')),
}

for (const name of ['eml/full.xml', 'dublin-core/item.dim.xml', 'datacite/full.xml']) {
  t.test(`${name} gives the same record however it was saved`, async (t) => {
    const text = fixture(name).toString()
    const clean = await converted(text)
    for (const [form, save] of Object.entries({ ...SAVED_AS, ...MISDECLARED })) {
      const { xml, warnings } = await converted(save(text))
      t.strictSame([xml, warnings.length], [clean.xml, form in MISDECLARED ? 1 : 0], form)
    }
  })
}

t.test('Windows text pasted into UTF-8 spoils neither', async (t) => {
  const [start, end] = titled('Étang Salé @ ü').split('@')
  t.equal(
    await titleOf(Buffer.concat([Buffer.from(start), Buffer.from([0x96]), Buffer.from(end)])),
    'Étang Salé – ü',
  )
})

t.test(
  'an undeclared encoding gives the right text or a refusal, and never nonsense',
  async (t) => {
    const json = (name) =>
      JSON.stringify({ '@context': 'https://schema.org', '@type': 'Dataset', name })
    const latin1 = (text) => `<?xml version="1.0" encoding="ISO-8859-1"?>${titled(text)}`
    for (const document of [json, titled, latin1]) {
      for (const text of ['长江中下游湖泊水温观测数据', 'Céline’s tides', 'δ18O at 4°C']) {
        const { record, notices } = await converted(iconv.encode(document(text), 'gbk'))
        t.equal(record.titles[0].title, text)
        t.match(notices[0], { code: 'encoding-guessed', message: /GBK/ })
      }
      for (const [text, encoding] of [
        ['琵琶湖の水温についての観測データ', 'shift_jis'],
        ['琵琶湖の水温についての観測データ', 'euc-jp'],
        ['한강 하류의 수온 관측 자료', 'euc-kr'],
        ['臺灣北部森林土壤溫度觀測資料', 'big5'],
        ['Температура воды в озере', 'cp1251'],
      ]) {
        await t.rejects(
          converted(iconv.encode(document(text), encoding)),
          { code: 'MALFORMED_SOURCE', message: /save it as UTF-8/ },
          encoding,
        )
      }
      for (const text of ['¡Árbol! Ação', 'Pääjärvi ––––', '«Été» à 20°–25°', '£½', '“Café”…®'])
        t.equal(await titleOf(iconv.encode(document(text), 'cp1252')), text)
    }
    t.equal(await titleOf(iconv.encode(json('Linköping'), 'gb18030')), 'Linköping')
    const stray = await converted(iconv.encode(titled('Lake озеро'), 'cp1251'))
    t.equal(stray.record.titles[0].title, 'Lake')
    t.ok(stray.notices.some(({ code }) => code === 'lost-characters'))
  },
)

t.test('no character is broken where a long document is cut into blocks', async (t) => {
  for (const padding of ['', 'a', 'ab', 'abc']) {
    const abstract = padding + '😀é'.repeat(15000)
    const text = emlWith(`<abstract>${abstract}</abstract>`)
    for (const source of [
      text,
      Buffer.from(text),
      inChunks(Buffer.from(text), 4099),
      iconv.encode(text, 'utf-16be'),
    ]) {
      t.ok((await converted(source)).record.descriptions[0].description === abstract)
    }
  }
})

t.test('forbidden and replacement characters are removed', async (t) => {
  t.equal(await titleOf(titled('a\x02b&#2;c\vd\ud800')), 'abc d')
  t.equal(await titleOf(itemWith({ 'dc.title': '\x1b[32ma\x02b\x1b[0m\udc00\uffff' })), 'ab')
  const { xml, warnings } = await converted(titled('M\ufffdller'))
  t.match(xml, '>Mller<')
  t.match(warnings, [/replacement characters/])
})

t.test('dates are read as people write them', async (t) => {
  for (const [written, date, warning] of [
    ['2019-03', '2019-03'],
    ['2019-12-31T23:30:00-08:00', '2019-12-31'],
    ['2019-03-04 17:55:27', '2019-03-04'],
    ['2019-03-04+01:00', '2019-03-04'],
    ['2019/03/04', '2019-03-04'],
    ['2019-3-4', '2019-03-04'],
    ['20190304', '2019-03-04'],
    ['March 2019', '2019-03'],
    ['Mar. 4th, 2019', '2019-03-04'],
    ['04-Mar-2019', '2019-03-04'],
    ['Mon, 04 Mar 2019 10:00:00 GMT', '2019-03-04'],
    ['24/03/2019', '2019-03-24'],
    ['3/24/2019 5:30 PM', '2019-03-24'],
    ['ca. 1990', '1990'],
    ['[1990?]', '1990'],
    ['Spring 2019', '2019'],
    ['1990–1995', '1990/1995'],
    ['2020-02-29', '2020-02-29'],
    ['03/04/2019', '2019', /could be day or month first/],
    ...['2019-02-29', '2008-18-03', '0000', 'Spring term', '1995/1990'].map((text) => [
      text,
      undefined,
      /is not a date/,
    ]),
  ]) {
    const { record, warnings } = await converted(itemWith({ 'dc.date.issued': written }))
    t.strictSame(
      [datesOf(record), record.publicationYear],
      date
        ? [[`Issued ${date}`], parseInt(date)]
        : [[], /^(?:19|20)/.test(written) ? parseInt(written) : 2015],
      written,
    )
    t.match(warnings.join(), warning ?? /^$/)
  }
})

t.test('languages become BCP 47 tags', async (t) => {
  for (const [written, tag] of [
    ['en_US', 'en-US'],
    ['eng', 'en'],
    ['ENGLISH', 'en'],
    ['ger', 'de'],
    ['Deutsch', 'de'],
    ['Dutch', 'nl'],
    ['ZH_hant_tw', 'zh-Hant-TW'],
    ['mul', 'mul'],
    ['*'],
    ['other'],
    ['N/A'],
  ]) {
    const { record, warnings } = await converted(itemWith({ 'dc.language': written }))
    t.strictSame([record.language, warnings], [tag, []], written)
  }
  t.match((await converted(itemWith({ 'dc.language': 'plain talk' }))).warnings, [
    /"plain talk" is not a language/,
  ])
})

t.test(
  'a title keeps its own language where the same one on the root is not believed',
  async (t) => {
    const { record } = await converted(`<?xml version="1.0"?><eml xml:lang="fr"><dataset>
    <title xml:lang="fr">Marées</title>${CREATOR}<language>German</language></dataset></eml>`)
    t.equal(record.titles[0].lang, 'fr')
  },
)

t.test('a flat name is split only where it reads "Family, Given"', async (t) => {
  const read = (name) => converted(itemWith({ 'dc.creator': name }))
  for (const name of [
    'Ada Lee',
    'Lee, Ada, Jr.',
    'Acme, Inc.',
    'University of Maryland, College Park',
    'Lee, Kim & Roe',
  ]) {
    t.strictSame((await read(name)).record.creators, [{ name }])
  }
  t.strictSame((await read('Lee,')).record.creators, [{ name: 'Lee' }])
  const { record, warnings } = await read(['van der Lee,Ada <ada@example.org>', 'jo@example.org'])
  t.match(record.creators, [{ nameType: 'Personal', familyName: 'van der Lee', givenName: 'Ada' }])
  t.equal(record.creators.length, 1)
  t.strictSame(warnings, ['dc.creator: an e-mail address in the place of a name is left out'])
})

t.test('bad input is refused with its cause', async (t) => {
  const cyclic = itemWith({})
  cyclic.self = cyclic
  for (const [source, code, message] of [
    ['', 'EMPTY_SOURCE', /empty/],
    [Buffer.from('\ufeff \n'), 'EMPTY_SOURCE', /empty/],
    [Readable.from([]), 'EMPTY_SOURCE', /empty/],
    [
      emlWith('<abstract>Cut').split('</dataset')[0],
      'MALFORMED_SOURCE',
      /^line 3: .*ends inside <abstract>.*cut off/,
    ],
    [
      emlWith('<abstract>R & D\n\n</abstract><purpose>a; b</purpose>'),
      'MALFORMED_SOURCE',
      /^line 3: .*"&" stands alone/,
    ],
    [emlWith('<abstract>R&D\n\n</abstract>'), 'MALFORMED_SOURCE', /^line 3: .*"&" stands alone/],
    [
      emlWith('<dataTable><a></b></dataTable>'),
      'MALFORMED_SOURCE',
      /^line 3: .*unexpected close tag/,
    ],
    [emlWith('') + emlWith(''), 'MALFORMED_SOURCE', /only one root/],
    [
      `<!DOCTYPE eml [<!ENTITY mine "x">]>${titled('&mine;')}`,
      'MALFORMED_SOURCE',
      /&mine;.*not expanded/,
    ],
    [
      `<!DOCTYPE eml [<!ENTITY mine SYSTEM "absent.txt">]>${titled('&mine;')}`,
      'MALFORMED_SOURCE',
      /not expanded/,
    ],
    ['{\n"dc.title": "Tides",\n}', 'MALFORMED_SOURCE', /^line 3: the JSON/],
    ['<!doctype html><html><body><p>502<br></body>', 'UNKNOWN_FORMAT', /an HTML page/],
    ['<?xml version="1.0"?><html/>', 'UNKNOWN_FORMAT', /an HTML page/],
    ['title,year\nTides,2019', 'UNKNOWN_FORMAT', /neither XML nor JSON: it begins "title,year/],
    ['<shelf xmlns="urn:x"><dc/></shelf>', 'UNKNOWN_FORMAT', /<shelf> in the namespace urn:x/],
    [{ name: 'Tides' }, 'UNKNOWN_FORMAT', /keys \[name\]/],
    [undefined, 'UNKNOWN_FORMAT', /undefined/],
    [emlWith('<a>'.repeat(199)), 'LIMIT_EXCEEDED', /^line 3: .*200 levels/],
    [
      emlWith(`<abstract>${'<a/>'.repeat(100_001)}</abstract>`),
      'LIMIT_EXCEEDED',
      /more than 100000 fields/,
    ],
    [cyclic, 'LIMIT_EXCEEDED', /200 levels/],
  ]) {
    const error = await converted(source, { limits: { bytes: 1e6 } }).catch((refusal) => refusal)
    t.ok(error instanceof CrosswalkError)
    t.match(error, { code, message }, String(message))
  }
})

t.test('a stream is given up as soon as it is past the limit', async (t) => {
  let chunks = 0
  const endless = new Readable({
    read() {
      this.push(chunks++ === 0 ? '<eml><dataset>' : ' '.repeat(20_000))
    },
  })
  await t.rejects(converted(endless, { limits: { bytes: 100_000 } }), {
    code: 'LIMIT_EXCEEDED',
    message: /100000 bytes/,
  })
  t.ok(endless.destroyed && chunks < 20)
  await t.rejects(converted(Buffer.alloc(64 * 2 ** 20 + 1)), { code: 'LIMIT_EXCEEDED' })
  await t.resolves(
    converted(emlWith('<a>'.repeat(300) + '</a>'.repeat(300)), { limits: { depth: 302 } }),
  )
})

t.test("a stream's own error passes through, so that it can be retried", async (t) => {
  const reset = new Error('connection reset')
  async function* interrupted() {
    yield Buffer.from('<eml><dataset>')
    throw reset
  }
  t.equal(await converted(Readable.from(interrupted())).catch((error) => error), reset)
})

t.test('the event loop gets turns while a long document is read', async (t) => {
  let turns = 0
  let next = setImmediate(function count() {
    turns++
    next = setImmediate(count)
  })
  await converted(
    emlWith(`<dataTable>${'<attribute>depth</attribute>'.repeat(40_000)}</dataTable>`),
  )
  clearImmediate(next)
  t.ok(turns >= 16, `${turns} turns in a megabyte`)
})
