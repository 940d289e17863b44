import t from 'tap'
import { convert, fgdc } from 'fastify-doi/crosswalks'
import { fgdcWith } from '../support/geo-sources.js'
import { converted, CREATOR, emlWith, WITH_FALLBACKS } from '../support/sources.js'

/** A record with this in a part that no rule reads, and a wrong date after it. */
const around = (unread) =>
  fgdcWith(`<browse>${unread}</browse><pubdate>soon</pubdate><origin>Bay Survey</origin>`)

t.test('a fault is refused where no rule reads it too', async (t) => {
  const faults = [
    '<a><b></a></b>',
    '<a></ab>',
    '<a x="&amp;" b="" c="" d="" e="" f="" g="" x="2"/>',
    '<a x="&nosuch;"/>',
    '<a x="1" y="2" x="3"/>',
    '<a>&nosuch;</a>',
    '<a>b & c</a>',
    '<a x="1"y="2"/>',
  ]
  for (const fault of faults)
    await t.rejects(converted(around(`<z/>${fault}`)), { code: 'MALFORMED_SOURCE' }, fault)
})

t.test('lines and levels are counted where no rule reads them', async (t) => {
  const source = around('<a\nx="1">\n<b>&amp;\n</b></a>\n<c/>\n')
  t.match((await converted(source)).warnings[0], /^line 6, /)
  t.ok(await converted(source, { limits: { depth: 7 } }))
  await t.rejects(converted(source, { limits: { depth: 6 } }), { code: 'LIMIT_EXCEEDED' })
})

t.test('a control character is left out of ASCII bytes, wherever it stands', async (t) => {
  const titles = new Set()
  for (let code = 0; code < 32; code++) {
    for (const shift of ['', ' ', '  ', '   ']) {
      const unread = `${shift}<!-- ${String.fromCharCode(code)} -->`
      titles.add((await converted(Buffer.from(around(unread)))).record.titles[0].title)
    }
  }
  t.strictSame([...titles], ['Tides'])
})

t.test('a comment ends where XML says, and its lines are counted', async (t) => {
  const title = async (text) =>
    (await converted(emlWith('', `<title>${text}</title>${CREATOR}`))).record.titles[0].title
  t.equal(await title('Ti<!-- <b> & -->des<!---->'), 'Tides')
  t.equal(await title('Ti<!--> x -->des'), 'Tides')
  t.match((await converted(around('<!--\n\n-->'))).warnings[0], /^line 3, /)
})

t.test('a tag that was met before is read as it stands now', async (t) => {
  const item = (schema, lang) =>
    `<dublin_core schema="${schema}" xml:lang="${lang}"><dcvalue element="title">Ebbe</dcvalue></dublin_core>`
  const titlesOf = async (source) => (await converted(source)).record.titles
  t.strictSame(await titlesOf(item('dc', 'de')), [{ title: 'Ebbe', lang: 'de' }])
  t.strictSame(await titlesOf(item('dc', 'da')), [{ title: 'Ebbe', lang: 'da' }])
  t.strictSame(await titlesOf(item('local', 'de')), [{ title: 'Metadata object' }])
})

t.test('a character is read whole, and a forbidden one left out, at any byte', async (t) => {
  const titles = new Set()
  for (let blanks = 1930; blanks < 1960; blanks++) {
    for (const forbidden of ['', '\x01', '\uffff']) {
      const start = `${' '.repeat(blanks)}<title>é潮😀${forbidden}é潮😀</title>${CREATOR}`
      titles.add((await converted(Buffer.from(emlWith('', start)))).record.titles[0].title)
    }
  }
  t.strictSame([...titles], ['é潮😀é潮😀'])
})

t.test("a built-in rule with a maintainer's mapper can read all of its field", async (t) => {
  const contact = '<cntorgp><cntorg>Bay Lab</cntorg></cntorgp><cntpos>Data desk</cntpos>'
  const make = (field) => ({ name: field.get('cntpos'), contributorType: 'ContactPerson' })
  const crosswalks = [fgdc.extend({ contributors: { ...fgdc.rules.contributors[0], make } })]
  const source = fgdcWith('', `<ptcontac><cntinfo>${contact}</cntinfo></ptcontac>`)
  t.match((await converted(source, { crosswalks })).record.contributors, [{ name: 'Data desk' }])
})

t.test('a conversion keeps the options that it was called with', async (t) => {
  const options = { ...WITH_FALLBACKS }
  const dois = ['10.5072/a', '10.5072/b']
  const both = dois.map((doi) => convert(emlWith(''), Object.assign(options, { doi })))
  t.strictSame(
    (await Promise.all(both)).map(({ record }) => record.doi),
    dois,
  )
})
