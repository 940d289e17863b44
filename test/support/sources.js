import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { convert } from 'fastify-doi/crosswalks'

export const fixturePath = (name) =>
  fileURLToPath(new URL(`../../fixtures/${name}`, import.meta.url))
export const fixture = (name) => readFileSync(fixturePath(name))

const OPTIONS = {
  doi: '10.5072/test',
  publisher: 'Example Data Repository',
  object: { rightsHolder: 'uid=ada,o=Lab,dc=example,dc=org', dateUploaded: '2015-06-01T12:00:00Z' },
}

export const WITH_FALLBACKS = { ...OPTIONS, year: 2015 }

/** `convert`, with a DOI, a publisher, and an object and a year for the fallbacks. */
export const converted = (source, options) =>
  convert(source, { ...OPTIONS, ...(!options?.object && { year: 2015 }), ...options })

/** As `converted`, with more about the object. */
export const withObject = (source, object, options) =>
  converted(source, { object: { ...OPTIONS.object, ...object }, ...options })

export const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))

export const TITLE = '<title>Tides</title>'
export const CREATOR = '<creator><organizationName>Bay Lab</organizationName></creator>'

/** An EML document with a title and a creator, and then `body` on line 3. */
export function emlWith(body, start = TITLE + CREATOR) {
  return `<eml:eml xmlns:eml="https://eml.ecoinformatics.org/eml-2.2.0">
<dataset>${start}
${body}</dataset></eml:eml>`
}

/** A Dublin Core item with a title, a creator and a type, and these fields. */
export function itemWith(fields) {
  return { 'dc.title': 'Tides', 'dc.creator': 'Lee, Ada', 'dc.type': 'Dataset', ...fields }
}

/** The rows of the table that follows these words in a page of docs/, as lists of cells. */
export function documentedTable(words, name = 'mappings.md') {
  const page = readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8')
  const [table] = /^\|.*(?:\n\|.*)+/m.exec(page.slice(page.indexOf(words)))
  const cells = (row) =>
    row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim())
  return table.split('\n').slice(2).map(cells)
}

/** Each of a record's links as one line. */
export const linksOf = ({ relatedIdentifiers }) =>
  relatedIdentifiers.map(
    (link) => `${link.relationType} ${link.relatedIdentifierType} ${link.relatedIdentifier}`,
  )

/** Each of a record's dates as one line. */
export const datesOf = ({ dates }) => dates.map(({ dateType, date }) => `${dateType} ${date}`)

/** Each of a record's contributors as one line. */
export const contributorsOf = ({ contributors }) =>
  contributors.map(({ contributorType, name }) => `${contributorType} ${name}`)
