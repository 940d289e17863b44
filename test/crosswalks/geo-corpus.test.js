import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { XmlDocument } from 'libxml2-wasm'
import t from 'tap'
import { outside } from '../support/outside.js'
import { converted } from '../support/sources.js'
import { skipXsd, xsdErrors } from '../support/xsd.js'

// Real files. The XML is read a second time with libxml2, to check the records against it.

const corpus = outside('corpus')
const skip = corpus.skip || skipXsd

const NEVER_SENT =
  /\w@[\w-]+\.[a-z]{2}|\b\d{3}[-.]\d{3}[-.]\d{4}\b|\\\\\w|\b[A-Z]:\\|Server=|REQUIRED:/
const NO_VALUE = /^(?:|none|unknown|n\/a|null|not specified|REQUIRED:.*)$/is
const letters = (text) => text.replace(/[^a-z]/gi, '').slice(0, 20)

const ISO = '//identificationInfo[1]/*'
const EXPECTED = {
  iso: {
    titles: `${ISO}/citation/*/title/*[1]`,
    descriptions: `${ISO}/abstract/*[1]`,
    subjects: `${ISO}/descriptiveKeywords/*/keyword/*[1]`,
    creators: `${ISO}/citation/*/citedResponsibleParty/*[role/*/@codeListValue="author"]/individualName`,
    rightsList: `${ISO}/resourceConstraints/*/reference/*/title`,
  },
  fgdc: {
    titles: '//idinfo/citation/citeinfo/title',
    descriptions: '//idinfo/descript/abstract',
    subjects: '//idinfo/keywords/theme/themekey',
    creators: '//idinfo/citation/citeinfo/origin',
  },
  'schema-org': {},
}

function firstTexts(bytes, paths) {
  if (Object.keys(paths).length === 0) return []
  const document = XmlDocument.fromBuffer(bytes)
  const found = Object.entries(paths).map(([property, path]) => {
    const nodes = document.find(path.replace(/(?<=[/[])([a-z]\w+)/gi, '*[local-name()="$1"]'))
    return [
      property,
      nodes.map(({ content }) => content.trim()).find((text) => !NO_VALUE.test(text)),
    ]
  })
  document.dispose()
  return found.filter(([, text]) => text !== undefined)
}

for (const [folder, paths] of Object.entries(EXPECTED)) {
  t.test(
    `every real ${folder} record is valid, is its own, and has nothing private`,
    { skip },
    async (t) => {
      const faults = []
      let count = 0
      for (const name of readdirSync(join(corpus.path, folder))) {
        const bytes = readFileSync(join(corpus.path, folder, name))
        const { record, xml, code, message } = await converted(bytes).catch((error) => error)
        if (code === 'SEVERAL_RECORDS') continue
        count++
        const found = xml ? [...xsdErrors(xml), ...(NEVER_SENT.exec(xml) ?? [])] : [message]
        if (record?.titles[0].title === 'Metadata object') found.push('no title')
        for (const [property, text] of record ? firstTexts(bytes, paths) : []) {
          const values = record[property].map((value) => letters(Object.values(value)[0]))
          const expected = letters(text.replace(/<[^>]*>|\(ORCID.*|, \d+ .*/g, ''))
          // Statements of one licence become one entry, in the words of the fullest.
          if (property === 'rightsList' && record.rightsList.some((each) => each.rightsIdentifier))
            continue
          // An origin may be a list of people.
          if (!values.includes(expected) && !values.join('').startsWith(expected))
            found.push(`${property} lacks ${text.slice(0, 60)}`)
        }
        faults.push(...found.map((fault) => `${name}: ${fault}`))
      }
      t.strictSame(faults, [])
      t.ok(count > 20, `${count} records`)
    },
  )
}
