import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { convert } from 'fastify-doi/crosswalks'

export const fixturePath = (name) =>
  fileURLToPath(new URL(`../../fixtures/${name}`, import.meta.url))
export const fixture = (name) => readFileSync(fixturePath(name))

export const OPTIONS = {
  doi: '10.5072/test',
  publisher: 'Example Data Repository',
  object: { rightsHolder: 'uid=ada,o=Lab,dc=example,dc=org', dateUploaded: '2015-06-01T12:00:00Z' },
}

/** `convert`, with a DOI, a publisher and an object for the fallbacks. */
export const converted = (source, options) => convert(source, { ...OPTIONS, ...options })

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
