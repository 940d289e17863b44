import assert from 'node:assert/strict'
import fc from 'fast-check'
import { XmlDocument } from 'libxml2-wasm'
import t from 'tap'
import { CrosswalkError, toDataCiteJson } from 'fastify-doi/crosswalks'
import { readDataCiteRecord } from '#crosswalks/datacite/read-record.js'
import { parseAnvl, writeAnvl } from '#plugin/core/registrars/ezid/anvl.js'
import { converted, CREATOR, emlWith, fixture, itemWith } from '../support/sources.js'
import { skipXsd, xsdErrors } from '../support/xsd.js'

const RUNS = { seed: 20260114, numRuns: Number(process.env.FASTIFY_DOI_RUNS ?? 300) }

const SPECIAL_STRINGS = [
  '&',
  '<',
  '>',
  '"',
  "'",
  '%',
  '%0A',
  '&D;',
  ']]>',
  ':',
  '#',
  '\\',
  '/',
  '[',
  '@',
  '\n',
  '\r',
  '\t',
  ' ',
  '\u00a0',
  '\u0085',
  '\u2028',
  '\0',
  '\v',
  '\ud83d',
  '\ufffd',
  'e\u0301',
  '😀',
  '$&',
]
const anyText = fc
  .array(
    fc.oneof(
      fc.constantFrom(...SPECIAL_STRINGS),
      fc.string({ unit: 'binary', maxLength: 3 }),
      fc.string({ maxLength: 4 }),
    ),
    { maxLength: 12 },
  )
  .map((parts) => parts.join(''))

/** What the documentation says of text, written without the code that does it. */
function normalised(text) {
  const isKept = (code) =>
    code < 0x20
      ? code >= 9 && code <= 13
      : !(
          (code >= 0x7f && code <= 0x9f && code !== 0x85) ||
          (code >= 0xd800 && code <= 0xdfff) ||
          [0x200b, 0xfeff, 0xfffd, 0xfffe, 0xffff].includes(code)
        )
  const kept = [...text].filter((character) => isKept(character.codePointAt(0))).join('')
  return kept
    .split(/(?:(?!\u3000)[\s\x85])+/)
    .join(' ')
    .trim()
    .normalize('NFC')
}

/** Reads with libxml2, which shares nothing with the writer. */
function contentAt(xml, path) {
  const document = XmlDocument.fromString(xml)
  try {
    return document.get(path, { d: 'http://datacite.org/schema/kernel-4' })?.content
  } finally {
    document.dispose()
  }
}

t.test('any text, once normalised, survives into the XML and through ANVL', async (t) => {
  const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
  const property = fc.asyncProperty(anyText, async (text) => {
    const expected = normalised(text)
    // Signs alone, such as `/`, are a placeholder.
    fc.pre(/[^-–—_.?*/ [\]()<>]/.test(expected))
    for (const [source, path] of [
      [itemWith({ 'dc.title': text }), '//d:title'],
      [emlWith('', `<title>${escaped(text)}</title>${CREATOR}`), '//d:title'],
      [
        { titles: [{ title: 'T' }], subjects: [{ subject: 'S', subjectScheme: text }] },
        '//d:subject/@subjectScheme',
      ],
    ]) {
      const { xml } = await converted(source)
      if (contentAt(parseAnvl(writeAnvl({ datacite: xml })).datacite, path) !== expected)
        return false
    }
    return true
  })
  await t.resolves(fc.assert(property, RUNS))
})

/** Passes on a refusal with a cause, or on a record that is complete, valid and reads back the same. */
async function checkOutcome(source) {
  let result
  try {
    result = await converted(source)
  } catch (error) {
    if (error instanceof CrosswalkError && error.code !== 'BAD_CROSSWALK') return
    throw error
  }
  const { xml, record } = result
  assert.ok(contentAt(xml, '//d:title') && contentAt(xml, '//d:creatorName'))
  assert.doesNotMatch(xml, /\ufffd|undefined|NaN|\[object /)
  assert.deepEqual(await readDataCiteRecord(xml), record)
  if (!skipXsd) assert.deepEqual(xsdErrors(xml), [])
}

const SAMPLES = [
  'eml/full.xml',
  'dublin-core/item.dim.xml',
  'datacite/full.xml',
  'datacite/kernel-3.xml',
  'datacite/rest-reply.json',
].map((name) => fixture(name))
const sample = fc.constantFrom(...SAMPLES)
const edits = (value) => fc.array(fc.tuple(fc.nat(), value), { minLength: 1, maxLength: 12 })
const oddValue = fc.oneof(
  anyText,
  fc.webUrl(),
  fc.constantFrom(
    '',
    '0',
    '-0',
    '1e3',
    '91',
    '0000',
    '2019-02-30',
    '2019/',
    'http://[x',
    'a:b:c//',
    '//a:b',
    'x@y.org',
  ),
)

t.test('damaged bytes give a valid record or a named refusal', async (t) => {
  const damage = fc.tuple(fc.nat(40), fc.uint8Array({ maxLength: 3 }))
  const property = fc.asyncProperty(
    sample,
    fc.array(fc.tuple(fc.nat(), damage), { minLength: 1, maxLength: 2 }),
    (bytes, changes) =>
      checkOutcome(
        changes.reduce((whole, [at, [cut, put]]) => {
          const start = at % whole.length
          return Buffer.concat([whole.subarray(0, start), put, whole.subarray(start + cut)])
        }, bytes),
      ),
  )
  await t.resolves(fc.assert(property, RUNS))
})

t.test('any values in a document give a valid record or a named refusal', async (t) => {
  const property = fc.asyncProperty(sample, edits(fc.option(oddValue)), (bytes, changes) => {
    // The odd pieces are attribute values and the text of leaves.
    const pieces = bytes.toString().split(/((?<!xmlns\S*=")(?<=\w=")[^"]*|(?<=>)[^<>]+(?=<\/))/)
    for (const [at, value] of changes) {
      pieces[(at % Math.ceil(pieces.length / 2)) * 2 - 1] = (value ?? '').replace(
        /[&<"]/g,
        (mark) => `&#${mark.charCodeAt(0)};`,
      )
    }
    return checkOutcome(pieces.join(''))
  })
  await t.resolves(fc.assert(property, RUNS))
})

t.test('any values in an object give a valid record or a named refusal', async (t) => {
  const json = toDataCiteJson((await converted(fixture('datacite/full.xml'))).record)
  const places = (value) =>
    typeof value === 'object' && value
      ? Object.keys(value).flatMap((key) => [[value, key], ...places(value[key])])
      : []
  const property = fc.asyncProperty(
    edits(fc.oneof(oddValue, fc.jsonValue({ maxDepth: 2 }))),
    (changes) => {
      const copy = structuredClone(json)
      const all = places(copy)
      for (const [at, value] of changes) {
        const [holder, key] = all[at % all.length]
        holder[key] = value
      }
      return checkOutcome(copy)
    },
  )
  await t.resolves(fc.assert(property, RUNS))
})
