import t from 'tap'
import { fgdcWith } from '../support/geo-sources.js'
import { converted } from '../support/sources.js'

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
