import assert from 'node:assert/strict'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parse as parseProperties } from 'dot-properties'
import { CrosswalkError, crosswalk, each, text } from 'fastify-doi/crosswalks'
import { cleanLine, cleanParagraphs } from '#crosswalks/values/clean-text.js'
import { readDate, withoutTime } from '#crosswalks/values/dates.js'
import { readFunding } from '#crosswalks/values/funding.js'
import { findDois, readIdentifier } from '#crosswalks/values/identifiers.js'
import { readLicence, readRights } from '#crosswalks/values/licences.js'
import { personalName, readFlatName, withoutEmail } from '#crosswalks/values/names.js'
import { normalise, normaliseParagraphs } from '#crosswalks/values/text.js'
import { ALL_PROPERTIES } from '#plugin/built-in.js'
import { readIdList } from '#plugin/cli/id-list.js'
import { parseSettings } from '#plugin/core/config/settings.js'
import { parseAnvl, writeAnvl } from '#plugin/core/registrars/ezid/anvl.js'
import { parsePath } from '#plugin/features/deposits/paths.js'
import { converted, fixture } from '../support/sources.js'
import { compareJson, compareXml } from './comparisons.js'

const fixtures = (...names) => names.map((name) => fixture(name).toString())
const words = (list) => list.split('|')
const ignore = () => {}

/** A built-in crosswalk that throws is wrapped in a refusal, and is a crash all the same. */
const isRefusal = (error) => error instanceof CrosswalkError && error.code !== 'BAD_CROSSWALK'
const hasCode = (error) => /^DOI_/.test(error.code)
const convert = async (source) => (await converted(source)).xml

const XML = {
  samples: fixtures(
    'eml/full.xml',
    'dublin-core/item.dim.xml',
    'datacite/full.xml',
    'iso/19139.xml',
    'iso/19115-3.xml',
    'fgdc/full.xml',
  ),
  signs: words(
    '<|>|</|/>|<a>|</a>|<a/>|<a b="c"/>| b="c"|=|&|&amp;|&#10;|;|<!--|-->|<![CDATA[|]]>|<?a |?>|:|C:\\|\\\\|http://|, and ',
  ),
}
const JSON_TEXT = {
  samples: fixtures('schema-org/dataset.jsonld', 'datacite/rest-reply.json'),
  signs: words(
    '{|}|[|]|:|"a":1,|"a",|null,|{},|[],|\\u00e9|\\n|1e9|"@id":"#station",|"@graph":[],|"@value":{},|"@context":{"name":"@id"},|"@list":1,|1 2,',
  ),
}

const folder = mkdtempSync(join(tmpdir(), 'fastify-doi-fuzz-'))
export const removeFiles = () => rmSync(folder, { recursive: true, force: true })

/**
 * Each parser, with samples and signs to make its inputs of. `run` may throw only what `isRefusal`
 * accepts.
 */
export const TARGETS = {
  xml: { ...XML, run: convert, isRefusal },
  'xml, against saxes': { ...XML, run: compareXml },
  json: { ...JSON_TEXT, run: convert, isRefusal },
  'json, against JSON.parse': { ...JSON_TEXT, run: compareJson },
  dates: {
    samples: [
      '2019-03-04T10:00:00.5+01:00/2020',
      '24th of March 2019',
      'ca. 1990?',
      '500 BC',
      '03/04/2019 - present',
    ],
    signs: words('T|:|00|1999| to |March |Z|–|?|]'),
    run: (written) => [readDate(written, ignore), withoutTime(written)],
  },
  names: {
    samples: [
      'Lee, Ada (Bay Lab)',
      'Ada Lee <ada@example.org>',
      'Lee, A. https://orcid.org/0000-0002-1825-0097',
      'Univ. of Bay & Co',
    ],
    signs: words('@|<|;|Lee, |J. |institut|orcid|0000-|mailto:|$'),
    run(written) {
      const name = withoutEmail(normalise(written), ignore)
      return [readFlatName(name), personalName(name), personalName(name, name)]
    },
  },
  licences: {
    samples: [
      'This work is licensed under CC BY-NC 4.0, except the maps.',
      'https://creativecommons.org/licenses/by/3.0/de/',
      'Creative Commons Attribution-NoDerivatives 4.0 International (CC0)',
      'MIT',
    ],
    signs: words(
      'CC |BY-|4.0 |not |attribution |https://|creativecommons.org/licenses/|spdx.org/licenses/|license |. ',
    ),
    run: (written) => [
      readRights(normaliseParagraphs(written)),
      readLicence(normalise(written), normalise(written)),
    ],
  },
  markup: {
    samples: [
      '<p>10<sup>6</sup> <a href="https://example.org">a</a></p>&amp;lt;b&amp;gt;',
      '## Head\n- **a** [b](https://example.org) `c` x^2^\n- _d_',
      'Tel. +1 555 010 0199, ada (at) example.org',
      '<mml:msup><mml:mn>2</mml:mn></mml:msup><!-- a --><style>b</style>',
    ],
    signs: words(
      '<|>|<p>|</p>|<a |<a href="a">|<sup>|<msup>| a=b|<!--|&amp;|&|*|**|_|[|](|# |`|^|@|a.|12 |â€',
    ),
    run: (written) => [cleanLine(written, ignore), cleanParagraphs(written, ignore)],
  },
  'identifiers and funding': {
    samples: [
      'See doi:10.5072/a(1). and https://hdl.handle.net/1/2',
      'Funded by the National Science Foundation (grant DEB-1234567); NERC NE/E007895/1',
    ],
    signs: words('10.5072/|doi.org/|%|grant |NSF |and |; |123'),
    run: (written) => [findDois(written), readIdentifier(written), readFunding(written)],
  },
  anvl: {
    samples: ['success: doi:10.5072/A\n_target: https://example.org/%25\ndatacite: <a>%0A</a>\n'],
    signs: words(':|: |%|%0A|%25|a: b\n'),
    run(written) {
      assert.equal(parseAnvl(writeAnvl({ value: written })).value, written)
      return parseAnvl(written)
    },
  },
  properties: {
    samples: [
      'doi.enabled=true\ndoi.siteUrl=https://${host}/a\nhost = example.org\ndoi.publisher: Bay \\\n  Lab\ndoi.shoulder.1=doi:10.5072/FK2\ndoi.sweep=1h\ndoi.rateLimit=5\ndoi.crosswalk.type.map=Image\n',
    ],
    signs: words('=|${|}|${host}|${doi.siteUrl}|\\\n|\\u00|#|doi.|doi.a=1\n'),
    run: (written) =>
      parseSettings({
        table: ALL_PROPERTIES,
        properties: parseProperties(written),
        environment: {},
      }).inForce,
    isRefusal: hasCode,
  },
  'id lists': {
    samples: [
      'id,title\n12,"Tides, high"\n="13",b\n',
      'sep=;\nDataset ID;a\n1.0;b\n',
      'doi:10.5072/a\n# note\nb\n',
    ],
    signs: words(';|""|="|id|#|a,b\n|.0'),
    run(written) {
      writeFileSync(join(folder, 'ids.csv'), written)
      return readIdList(join(folder, 'ids.csv'))
    },
    isRefusal: hasCode,
  },
  'file paths': {
    samples: ['counts/pool 1.csv', 'é/.a/b..c'],
    signs: words('..|../|./|C:|\u202e'),
    run(written) {
      const path = parsePath(written)
      assert.ok(join('/data', path).startsWith('/data/'))
      return path
    },
    isRefusal: hasCode,
  },
  'crosswalk paths': {
    samples: ["a/**/b[@c='d'|'e'][1]/../@f", '/a.*/*[b[c!="d"]]/.'],
    signs: words('[|]|a[|*|**/|../|a/|@|=|!=|[1]'),
    async run(path) {
      const crosswalks = [crosswalk('a', { xml: 'r' }, { sizes: each(path, text) })]
      return (await converted('<r><a f="1"><b c="d">2<c>3</c></b></a></r>', { crosswalks })).record
        .sizes
    },
    isRefusal: ({ message }) => /has a wrong rule for sizes/.test(message),
  },
}
