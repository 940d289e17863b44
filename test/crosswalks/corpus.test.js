import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { XmlDocument } from 'libxml2-wasm'
import t from 'tap'
import {
  CrosswalkError,
  formatClass,
  readResourceMap,
  readSystemMetadata,
} from 'fastify-doi/crosswalks'
import { outside } from '../support/outside.js'
import { converted } from '../support/sources.js'
import { skipXsd, xsdErrors } from '../support/xsd.js'

// Real files, read a second time with libxml2 to check the records against them.

const corpus = outside('corpus')
const skip = corpus.skip || skipXsd

const tidy = (text) => text.replaceAll('\ufffd', '').replace(/\s+/g, ' ').trim().normalize()
const any = (name) => `*[local-name()="${name}"]`

/** Each file's name and bytes, and `find(xpath)`, which is absent where libxml2 cannot read it. */
function* filesIn(folder) {
  for (const name of readdirSync(join(corpus.path, folder))) {
    const bytes = readFileSync(join(corpus.path, folder, name))
    const document = parsed(bytes)
    const find =
      document &&
      ((path) =>
        document
          .find(path)
          .map((node) => tidy(node.content))
          .filter(Boolean))
    yield { name, bytes, find, document }
    document?.dispose()
  }
}

function parsed(bytes) {
  try {
    return XmlDocument.fromBuffer(bytes)
  } catch {
    return undefined
  }
}

/** Converts a folder, and collects what `check` finds wrong. A refusal is a fault unless `mayBeRefused`. */
async function faultsIn(folder, check, mayBeRefused = () => false) {
  const faults = []
  let count = 0
  for (const file of filesIn(folder)) {
    const result = await converted(file.bytes).catch((error) => error)
    const found = []
    if (!(result instanceof Error)) {
      found.push(...xsdErrors(result.xml), ...(file.find ? check(file, result) : []))
      count++
    } else if (!(result instanceof CrosswalkError) || (file.find && !mayBeRefused(file, result)))
      found.push(result.message)
    faults.push(...found.map((fault) => `${file.name}: ${fault}`))
  }
  return count > 0 ? faults : ['nothing was converted']
}

const PLACEHOLDERS = ['TBA', '????']
const FIGSHARE_ACCOUNT = / \(\d{7}\)$/
const REPAIRS = { 'PatiÃ±o, Carlos': 'Patiño, Carlos' }

const lost = (wanted, kept) =>
  wanted
    .filter((text) => !text.includes('@') && !PLACEHOLDERS.includes(text))
    .map((text) => REPAIRS[text] ?? text.replace(FIGSHARE_ACCOUNT, ''))
    .filter((text) => !kept.some((value) => value.includes(text)))
    .map((text) => `lost ${text}`)
const namesIn = ({ creators }) =>
  creators.flatMap(({ name, affiliation = [] }) => [name, ...affiliation.map((each) => each.name)])
const titlesIn = ({ titles }) => titles.map(({ title }) => title)

t.test(
  "EML converts to valid records with every creator and title, and no party's contact details",
  { skip },
  async (t) => {
    const resource = '/*/*[self::dataset or self::software or self::citation or self::protocol][1]'
    const check = ({ find }, { record, xml }) => [
      ...lost(find(`${resource}/title/text() | ${resource}/title/value`), titlesIn(record)),
      ...lost(
        find(
          `${resource}/creator/individualName/*[not(self::salutation)]/text() | ${resource}/creator/organizationName/text()`,
        ),
        namesIn(record),
      ),
      ...(record.creators.length <
      find(`${resource}/creator[normalize-space(individualName)]`).length
        ? ['too few creators']
        : []),
      ...find('//electronicMailAddress | //phone')
        .filter((detail) => /@|\d.*\d{4}/.test(detail) && xml.includes(detail))
        .map((detail) => `sent ${detail}`),
    ]
    t.strictSame(await faultsIn('eml', check, ({ find }) => find(resource).length === 0), [])
  },
)

t.test(
  'each single Dublin Core record converts to a valid one with every creator and title',
  { skip },
  async (t) => {
    const item = `[not(ancestor::${any('amdSec')})]`
    const dspace = (test) =>
      `//*[${test}][@mdschema="dc" or parent::dublin_core[not(@schema) or @schema="dc"]]${item}`
    const simple = (name) => `//${any('dc')}/${any(name)}`
    const check = ({ find }, { record, xml }) => [
      ...lost(find(`${dspace('@element="title"')} | ${simple('title')}`), titlesIn(record)),
      ...lost(
        find(`${dspace('@element="creator" or @qualifier="author"')} | ${simple('creator')}`),
        namesIn(record),
      ),
      ...find(dspace('@qualifier="provenance" and contains(normalize-space(), " ")'))
        .filter((note) => xml.includes(note.slice(0, 40)))
        .map((note) => `sent ${note}`),
    ]
    const isSeveral = ({ document }, { message }) =>
      message.includes(
        `holds ${document.find(`//${any('record')}/${any('metadata')}`).length} records`,
      )
    t.strictSame(await faultsIn('dim', check, isSeveral), [])
  },
)

t.test(
  "DataCite records stay valid, and DataCite's own examples lose only what 4.6 cannot hold",
  { skip },
  async (t) => {
    // New in 4.7, or in one example on purpose: two dates that are not ISO, two misspelt attributes.
    const EXPECTED_LOSSES =
      /=(?:Poster|Presentation|RAiD|SWHID|swh:.*|Yesterday|321 BCE|some URI)$|^relationType=Other$|^(?:relationTypeInformation|affilicationIdentifierScheme|schemeURL|schemaLocation|identifier)=/
    const factsOf = (document) =>
      document
        .find('//@* | //*[not(*)][not(@dateType) or . != "Yesterday"] | //*[*[local-name()="br"]]')
        .flatMap((node) => {
          const decoded = node.content.replaceAll('&ldquo;', '“').replaceAll('&rdquo;', '”')
          const text = tidy(decoded).replaceAll(' ', node.name === 'description' ? '' : ' ')
          return text ? [`${node.name}=${Number.isNaN(Number(text)) ? text : Number(text)}`] : []
        })
    let examples = 0
    const check = ({ name, find, document }, { record, xml }) => {
      const faults = [
        ...lost(find(`//${any('resource')}/${any('titles')}/*`), titlesIn(record)),
        ...lost(
          find(`//${any('resource')}/${any('creators')}//${any('creatorName')}`),
          namesIn(record),
        ),
      ]
      if (!name.startsWith('datacite-schema--') || !document.root.namespaceUri.endsWith('kernel-4'))
        return faults
      examples++
      const output = XmlDocument.fromString(xml)
      const kept = new Set(factsOf(output))
      output.dispose()
      const isOfLostDate = (fact) =>
        fact.startsWith('dateType=') &&
        find('//*[@dateType][. = "Yesterday"]/@dateType').includes(fact.slice(9))
      return [
        ...faults,
        ...factsOf(document).filter(
          (fact) => !kept.has(fact) && !EXPECTED_LOSSES.test(fact) && !isOfLostDate(fact),
        ),
      ]
    }
    t.strictSame(await faultsIn('datacite', check), [])
    t.ok(examples > 10, `${examples} examples`)
  },
)

t.test('all well-formed system metadata and resource maps are read', { skip }, async (t) => {
  for (const { name, bytes, find } of filesIn('sysmeta')) {
    const { id, accessPolicy } = await readSystemMetadata(bytes)
    t.strictSame(
      [id, accessPolicy.length],
      [find('/*/identifier')[0], find('//allow/subject').length],
      name,
    )
  }
  for (const { name, bytes, find } of filesIn('ore')) {
    if (!find) continue
    const { members } = await readResourceMap(bytes)
    const stated = new Set(
      find(
        `//${any('aggregates')}/@*[local-name()="resource"] | //${any('aggregates')}/*/@*[local-name()="about"]`,
      ),
    )
    t.ok(members.length >= Math.max(1, stated.size), name)
  }
})

t.test("every format in DataONE's list has its class", { skip }, async (t) => {
  for (const { find } of filesIn('dataone-formats')) {
    const wrong = (test, expected) =>
      find(`//objectFormat[${test}]/formatId`).filter((id) => formatClass(id) !== expected)
    t.ok(find('//formatId').length > 100)
    t.strictSame(
      [wrong('formatType="DATA"', 'data'), wrong('formatType!="DATA"', 'metadata')],
      [[], []],
    )
  }
})
