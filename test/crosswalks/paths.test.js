import t from 'tap'
import { crosswalk, each, eml, first, ifNone, text } from 'fastify-doi/crosswalks'
import { converted, emlWith } from '../support/sources.js'

const SHELF = `<shelf xmlns:l="http://www.w3.org/1999/xlink">
  <book kind="Atlas" l:href="one"><name>A</name><by><role>author</role></by></book>
  <book kind="novel"><name>B</name><name>C</name><by><role>editor</role></by></book>
  <book><name>D</name><note>x/y]</note></book>
</shelf>`

const LARGE_SHELF = `${SHELF}<!--${'a'.repeat(500_000)}-->`

const shelf = (sizes) => crosswalk('shelf', { xml: 'shelf' }, { sizes })
const found = async (rules, source = SHELF, make = shelf) =>
  (await converted(source, { crosswalks: [make(rules)] })).record.sizes.join(' ')

t.test('a path chooses by attributes, children and position, and may go up', async (t) => {
  for (const [path, expected] of Object.entries({
    "book[@kind='atlas']/name": 'A',
    'book[ @kind = "atlas" | "novel" ]/name': 'A B C',
    "book[@kind!='novel']/name": 'A D',
    'book[@kind]/name[1]': 'A B',
    "book[by/role='editor']/name[2]": 'C',
    "book[by[role='author']][1]/name": 'A',
    "book[note='x/y]']/name": 'D',
    "book/name[.='b']": 'B',
    'book/note/../name': 'D',
    "book/name[../by/role='author']": 'A',
    '**/role/../../name': 'A B C',
    'book/@xlink:href': 'one',
    '../book/name': '',
  })) {
    t.equal(await found(each(path, text)), expected, path)
    t.equal(await found(each(path, text), LARGE_SHELF), expected, `${path}, in a large document`)
  }
})

t.test('predicates and the parent step reach what EML would skip', async (t) => {
  const tables = ['a', 'b'].map(
    (name) =>
      `<dataTable><entityName>${name}</entityName><physical><size>${name}1</size></physical></dataTable>`,
  )
  const source = emlWith(tables.join('')).replace('</eml:eml>', '<access>open</access></eml:eml>')
  const rules = each(["dataTable[physical/size='b1']/entityName", '../access'], text)
  t.equal(await found(rules, source, (sizes) => eml.extend({ sizes })), 'b open')
})

t.test('a path that cannot be parsed is refused when the crosswalk loads', async (t) => {
  for (const [path, message] of [
    ['book//name', /character 6: write \/\*\*\//],
    ['book/', /expected a name/],
    ['', /expected a name/],
    ['book[@kind=atlas]', /in quotation marks/],
    ["book[@kind='atlas'", /expected \]/],
    ['book[0]', /count from 1/],
    ['bo*k', /stands alone/],
    ['gmd:book', /leave out its prefix/],
    ['book|shelf', /as a list/],
    ['book/text()', /no element is called "text\(\)"/],
  ])
    t.throws(() => shelf(each(path, text)), { code: 'BAD_CROSSWALK', message }, path)
  await t.rejects(found(each('book', (book) => book.get('a['))), {
    code: 'BAD_CROSSWALK',
    message: /path "a\["/,
  })
})

t.test("an object's keys may hold spaces and signs", async (t) => {
  const rows = (sizes) => crosswalk('rows', { object: () => true }, { sizes })
  const source = { 'Depth (m)': 4, 'a:b': 5, 'c[1]': 6 }
  t.equal(await found(each(['Depth (m)', 'a:b', "'c[1]'"], text), source, rows), '4 5 6')
})

t.test('ifNone runs a rule only where nothing was made, and warns only if it helps', async (t) => {
  const run = (...paths) =>
    converted(SHELF, {
      crosswalks: [shelf([first(paths[0], text), ifNone(each(paths[1], text), 'a guess')])],
    })
  for (const [paths, sizes, isWarned] of [
    [['book/name', 'book/note'], ['A'], false],
    [['none', 'book/by/role'], ['author', 'editor'], true],
    [['none', 'none'], [], false],
  ]) {
    const { record, warnings } = await run(...paths)
    t.strictSame([record.sizes, warnings.includes('a guess')], [sizes, isWarned])
  }
})
