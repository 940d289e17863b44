import { XmlDocument } from 'libxml2-wasm'
import t from 'tap'
import { readDataCiteRecord } from '#crosswalks/datacite/read-record.js'
import { converted, fixture } from '../support/sources.js'
import { skipXsd, xsdErrors } from '../support/xsd.js'

// Each input is modelled on a fault that a real record had. Its checks are XPaths without namespaces.

const checks = JSON.parse(fixture('cases/checks.json'))

for (const [name, { doi, holds }] of Object.entries(checks)) {
  t.test(`${name} gives a true record`, async (t) => {
    const { xml, record, notices } = await converted(fixture(`cases/${name}`), { doi })
    const document = XmlDocument.fromString(xml.replace(/ xmlns="[^"]*"/, ''))
    for (const xpath of holds) t.ok(document.get(`/resource[${xpath}]`), xpath)
    document.dispose()
    t.strictSame(await readDataCiteRecord(xml), record, 'it reads back the same')
    t.notOk(
      notices.some(({ code }) => code === 'other'),
      'each warning has a kind',
    )
    if (!skipXsd) t.strictSame(xsdErrors(xml), [])
  })
}
