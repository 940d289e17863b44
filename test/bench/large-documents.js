import { datasetWith, fgdcWith, isoParty, isoWith } from '../support/geo-sources.js'
import { emlWith, times } from '../support/sources.js'

const fill = (size, piece) => piece.repeat(Math.floor(size / Buffer.byteLength(piece)))
const numbered = (count, make) => times(Math.floor(count), make).join('')
const withKeys = (keys) => JSON.stringify(datasetWith({})).replace(/}$/, () => `,${keys}}`)

/** 40,000 at the full size. */
const authors = (size) => Math.floor(size / 1600)

const ORCID = '0009-0009-9999-0019'
const dimField = (name, text, authority = '') => {
  const [schema, element, qualifier = ''] = name.split('.')
  return `<field mdschema="${schema}" element="${element}" qualifier="${qualifier}" authority="${authority}">${text}</field>`
}
const dimWith = (fields) => `<dim>${dimField('dc.title', 'Tides')}${fields}</dim>`
const oaiDcWith = (fields) => `<dc><title>Tides</title>${fields}</dc>`
const dataCiteWith = (body) => `<resource><titles><title>Tides</title></titles>${body}</resource>`

/** The ways to make a document costly, each as a function of the bytes that it may have. */
export const LARGE_DOCUMENTS = {
  'JSON: nested lists': (size) => fill(size / 2, '[') + fill(size / 2, ']'),
  'JSON: empty objects': (size) => withKeys(`"a":[${fill(size, '{},')}1]`),
  'JSON: as many values as are read': (size) =>
    withKeys(`"keywords":[${fill(size / 100, '{"a":1,"b":2,"c":3},').repeat(7)}1]`),
  'JSON: one object of many keys': (size) =>
    withKeys(`${numbered(size / 60, (n) => `"k${n}":1,`)}"a":1`),
  'JSON: a text of escapes': (size) => withKeys(`"description":"${fill(size, '\\n\\u00e9')}"`),
  'XML: an attribute of line breaks': (size) => emlWith(`<a x="${fill(size, '\n')}"/>`),
  'XML: nested attributes of line breaks': (size) =>
    emlWith(`<a x="${fill(size / 100, '\n')}">`.repeat(99) + '</a>'.repeat(99)),
  'XML: elements with attributes': (size) =>
    emlWith(`<abstract>${fill(size, '<a b="" c=""/>')}</abstract>`),
  'XML: a comment of dashes': (size) => emlWith(`<!--${fill(size, '- ')}-->`),
  'XML: a text between comments': (size) =>
    emlWith(`<abstract>${fill(size, 'a<!---->')}</abstract>`),
  'XML: texts of entities': (size) =>
    emlWith(`<abstract>${`<para>${fill(size / 100, '&lt;')}</para>`.repeat(99)}</abstract>`),
  'XML: a pasted table': (size) => emlWith(`<abstract>${fill(size, '1,2\r\n')}</abstract>`),
  'XML: accented prose': (size) =>
    emlWith(`<abstract>${fill(size, 'word é and more ')}</abstract>`),
  'XML: elements that all differ': (size) =>
    fgdcWith(
      '',
      numbered(size / 20, (n) => `<n${n}/>`),
    ),
  'XML: long names that differ at their ends': (size) =>
    fgdcWith('', `<a>${numbered(size / 17_000, (n) => `<${'a'.repeat(16_400)}${n} id="1"/>`)}</a>`),
  'XML: tags that are not plain, between comments': (size) =>
    fgdcWith('', `<a>${fill(size / 10, '<!--a--><a b=">"/>')}</a>`),
  'DIM: fields that all differ': (size) =>
    dimWith(numbered(size / 700, (n) => `<field element="e${n}">v</field>`)),
  'DIM: authors with ORCID iDs': (size) =>
    dimWith(
      numbered(
        authors(size),
        (n) =>
          dimField('dc.contributor.author', 'Lee, Ada', `virtual::${n}`) +
          dimField('person.identifier.orcid', ORCID, `virtual::${n}`) +
          dimField('oairecerif.author.affiliation', 'Bay Lab'),
      ),
    ),
  'xoai: authors': (size) =>
    `<metadata xmlns="http://www.lyncode.com/xoai"><element name="dc"><element name="creator"><element name="none">${numbered(authors(size), (n) => `<field name="value">Lee ${n}, Ada</field><field name="authority">${ORCID}</field>`)}</element></element></element></metadata>`,
  'oai_dc: subjects': (size) => oaiDcWith(numbered(size / 700, (n) => `<subject>k${n}</subject>`)),
  'oai_dc: dates': (size) => oaiDcWith(fill(size / 40, '<date>2019-03-04</date>')),
  'oai_dc: long texts': (size) =>
    oaiDcWith(
      numbered(
        size / 400_000,
        (n) => `<description>${n} ${fill(199_000, 'é &lt;b> 12 ')}</description>`,
      ),
    ),
  'DSpace REST: authors': (size) =>
    JSON.stringify({
      metadata: {
        'dc.contributor.author': times(authors(size), (n) => ({
          value: `Lee ${n}, Ada`,
          authority: ORCID,
        })),
      },
    }),
  'DataCite XML: authors': (size) =>
    dataCiteWith(
      `<creators>${numbered(authors(size), (n) => `<creator><creatorName>Lee ${n}, Ada</creatorName><nameIdentifier nameIdentifierScheme="ORCID">${ORCID}</nameIdentifier><affiliation>Bay Lab</affiliation></creator>`)}</creators>`,
    ),
  'DataCite JSON: authors': (size) =>
    JSON.stringify({
      creators: times(authors(size), (n) => ({ name: `Lee ${n}, Ada`, affiliation: ['Bay Lab'] })),
    }),
  'ISO: authors': (size) =>
    isoWith({
      citation: numbered(
        authors(size),
        (n) => `<citedResponsibleParty>${isoParty(`Lab ${n}`, 'author')}</citedResponsibleParty>`,
      ),
    }),
  'ISO: as many elements as are read': (size) =>
    isoWith({ resource: `<extent>${fill(size / 25, '<abstract/>')}</extent>`.repeat(4) }),
  'ISO: references to a large party': (size) =>
    isoWith({
      record: `<contact>${isoParty(fill(5000, 'Lab '), 'author').replace('>', ' id="a">')}</contact>`,
      resource: fill(size / 50, '<pointOfContact x:href="#a"/>'),
    }),
  'ISO: keywords': (size) =>
    isoWith({
      resource: `<descriptiveKeywords><K>${numbered(size / 300, (n) => `<keyword>k${n}</keyword>`)}</K></descriptiveKeywords>`,
    }),
  'FGDC: authors': (size) =>
    fgdcWith(numbered(authors(size), (n) => `<origin>Lee ${n}, Ada</origin>`)),
  'FGDC: long texts': (size) =>
    fgdcWith(
      '',
      numbered(size / 200_000, (n) => `<datacred>${n} ${fill(199_000, 'é C:\\a ')}</datacred>`),
    ),
  'schema.org: authors': (size) =>
    JSON.stringify(
      datasetWith({
        creator: times(authors(size), (n) => ({
          '@type': 'Person',
          givenName: 'Ada',
          familyName: `Lee ${n}`,
          affiliation: { name: 'Bay Lab' },
        })),
      }),
    ),
  'schema.org: nodes that all refer to each other': (size) => {
    const knows = times(Math.floor(Math.sqrt(size / 2000)), (n) => ({ '@id': `_:${n}` }))
    return JSON.stringify([
      datasetWith({ creator: knows }),
      ...knows.map((node) => ({ ...node, name: 'A', knows })),
    ])
  },
  'schema.org: datasets': (size) =>
    JSON.stringify(
      times(Math.floor(size / 500), (n) => datasetWith({ '@id': `_:${n}`, description: 'A' })),
    ),
}
