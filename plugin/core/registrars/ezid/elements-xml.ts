import { escapeUTF8 } from 'entities/escape'

/** The elements that can supply each property, in the order that EZID prefers them. */
const SOURCES = [
  ['datacite.creator', 'dc.creator', 'erc.who'],
  ['datacite.title', 'dc.title', 'erc.what'],
  ['datacite.publisher', 'dc.publisher'],
  ['datacite.publicationyear', 'dc.date', 'erc.when'],
  ['datacite.resourcetype'],
]

/** What an old record's elements say, as DataCite XML. What they lack is empty. */
export function elementsXml(elements: Record<string, string | undefined>): string | undefined {
  const values = SOURCES.map((names) => names.map((name) => elements[name]).find(Boolean) ?? '')
  if (!values.some(Boolean)) return undefined
  const [creator, title, publisher, date = '', type = ''] = values.map((value) => escapeUTF8(value))
  const [general, ...specific] = type.split('/')
  return `<resource xmlns="http://datacite.org/schema/kernel-4">
  <creators><creator><creatorName>${creator}</creatorName></creator></creators>
  <titles><title>${title}</title></titles>
  <publisher>${publisher}</publisher>
  <publicationYear>${/^\d{4}(?!\d)/.exec(date)?.[0] ?? ''}</publicationYear>
  <resourceType resourceTypeGeneral="${general}">${specific.join('/')}</resourceType>
</resource>`
}
