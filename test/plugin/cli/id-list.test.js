import { join } from 'node:path'
import t from 'tap'
import { readIdList } from '#plugin/cli/id-list.js'
import { folderWith } from '../../support/command-line.js'

const read = (content, column) => readIdList(join(folderWith({ list: content }), 'list'), column)
const ids = async (...args) => (await read(...args)).map(({ id }) => id)

for (const [form, content, column] of [
  ['a plain list', '1001\n1002'],
  ['CRLF, padding and empty rows', '\r\n 1001\u00a0\r\n\r\n1002 \r\n\r\n'],
  ['old Mac line ends', '1001\r1002\r'],
  [
    'UTF-16 with tabs',
    Buffer.from('\uFEFFSite\tDataset ID\r\nLac é\t1001\r\nB\t1002\r\n', 'utf16le'),
  ],
  ['Latin-1 with semicolons', Buffer.from('Site;id\nLac é, nord;1001\nB;1002\n', 'latin1')],
  ['a title above the heading', 'Uploads of May,\n,\nname,DatasetID\n"Lake, north",1001\nB,1002'],
  ["Excel's separator hint", 'sep=|\nid|name\n1001|A\n1002|B'],
  ['trailing separators', '1001;;\n1002;;\n;;'],
  ['quotes and formulas', '"1001"\n="1002"'],
  ['numbers with a decimal part', 'id\n1001.0\n1002,00'],
  ['comments', '# from the May upload\n1001\n1002'],
  ['a column by heading', 'id,Nr.\n1,1001\n2,1002', 'nr'],
  ['a column by number', 'A,1001\nB,1002', '2'],
]) {
  t.test(`${form} gives the same ids`, async (t) =>
    t.strictSame(await ids(content, column), ['1001', '1002']),
  )
}

t.test('an id keeps its commas, signs and case, and knows its line', async (t) => {
  t.strictSame(await read('id\n\ndoi:10.5072/A+b#c\na,b.1.0\nurn:x'), [
    { id: 'doi:10.5072/A+b#c', line: 3 },
    { id: 'a,b.1.0', line: 4 },
    { id: 'urn:x', line: 5 },
  ])
})

t.test('a list that is not clear is refused, not guessed at', async (t) => {
  await t.rejects(read('1,1001\n2,1002'), { message: /several columns.*--column/ })
  await t.rejects(read('a,b\n1,2', 'c'), { message: /no column is headed "c"/ })
  await t.rejects(read('id\n\n'), { message: /holds no ids/ })
  await t.rejects(read(Buffer.from('PK\x03\x04\x14\0\x06\0', 'latin1')), {
    message: /Save it as CSV/,
  })
  await t.rejects(read('"1001\n1002'), { message: /Quote Not Closed/ })
  await t.rejects(readIdList('none.csv'), { message: /^none\.csv: .*no such file/ })
})
