import { resolverUrl } from '../doi.js'
import type { Creator, DataCiteRecord } from '../record/record.js'
import { oneLine } from '../values/text.js'
import { keywordsOf, spelledOut, titleOf } from './record-values.js'

// BibTeX counts braces even after a backslash, so `\{` would still unbalance the entry.
const COMMANDS: Record<string, string> = {
  '{': '\\textbraceleft{}',
  '}': '\\textbraceright{}',
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
}

function escaped(text: string): string {
  return oneLine(text).replace(/[{}\\~^<>|#$%&_]/g, (mark) => COMMANDS[mark] ?? `\\${mark}`)
}

/** Braces keep a comma or an "and" from splitting a name. */
function author({ name, familyName, givenName }: Creator): string {
  if (!familyName || !givenName) return `{${escaped(name)}}`
  const parts = [familyName, givenName].map(escaped)
  return parts.map((part) => (/,|\band\b/i.test(part) ? `{${part}}` : part)).join(', ')
}

/** Always `@misc`: the other entry types require fields that a DataCite record lacks. */
export function toBibtex(record: DataCiteRecord): string {
  const { doi } = record
  const fields = {
    author: record.creators.map(author).join(' and '),
    title: `{${escaped(titleOf(record).title)}}`,
    year: record.publicationYear,
    publisher: `{${escaped(record.publisher.name)}}`,
    type: spelledOut(record.resourceType.resourceTypeGeneral),
    version: escaped(record.version ?? ''),
    keywords: escaped(keywordsOf(record).join(', ')),
    // These two are read verbatim. A DOI that can be registered holds no brace or backslash.
    doi,
    url: resolverUrl(doi),
  }
  const lines = Object.entries(fields)
    .filter(([, value]) => value)
    .map(([name, value]) => `  ${name} = {${value}}`)
  return `@misc{${doi.replace(/[^\w./:-]/g, '_')},\n${lines.join(',\n')}\n}\n`
}
