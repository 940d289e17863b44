import { readOrcid } from '../../../crosswalks/values/name-identifiers.js'
import { withoutEmail } from '../../../crosswalks/values/names.js'
import { mapInTurns } from '../../core/map-in-turns.js'
import { authorSplitter, takeOrcid } from './author-list.js'
import type { Author } from './deposit.js'
import type { FieldReader } from './field-reader.js'

/** DataCite's own limit. */
const MOST_CREATORS = 8000

/** A name that is among those `before` has been settled as one author. */
export async function readAuthors(
  reader: FieldReader,
  given: Author[],
  before: Author[] = [],
): Promise<Author[]> {
  if (given.length === 0) reader.refuse('creators', 'needs at least one author')
  const limited = <Item>(items: Item[]): Item[] =>
    reader.items('creators', items, MOST_CREATORS, 'authors')
  const split = authorSplitter()
  const settled = new Set(before.map(({ name }) => name))
  const named = await mapInTurns(limited(given), (author, index) => {
    const field = `creators.${index}`
    // Whoever says more of an author means one author.
    const isBare = !author.orcid && !author.affiliation && author.organisation === undefined
    const mayBeList = isBare && !settled.has(author.name) && /[,;&]| and /.test(author.name)
    const names = mayBeList
      ? split(reader.text(`${field}.name`, author.name, 'authorList'))
      : [author.name]
    return names.map((name) => ({ field, author: { ...author, name } }))
  })
  return mapInTurns(limited(named.flat()), ({ field, author }) => readAuthor(reader, field, author))
}

function readAuthor(reader: FieldReader, field: string, given: Author): Author {
  const typed = reader.required(`${field}.name`, given.name, 'name')
  const taken = takeOrcid(typed)
  const inName = taken.name ? readOrcid(taken.orcid)?.nameIdentifier : undefined
  // The record is public for good, so an address that was pasted with a name is left out.
  const name = withoutEmail(inName ? taken.name : typed, () => {})
  if (name === '') reader.refuse(`${field}.name`, 'is an e-mail address: expected a name')

  const text = reader.optional(`${field}.orcid`, given.orcid, 'name')
  const expected = 'an ORCID iD such as 0000-0002-1825-0097. Look for a mistyped digit'
  const stated =
    text && (readOrcid(text)?.nameIdentifier ?? reader.unexpected(`${field}.orcid`, text, expected))
  const orcid = stated ?? inName
  if (inName && orcid !== inName)
    reader.refuse(`${field}.orcid`, 'differs from the one in the name')
  if (orcid && given.organisation)
    reader.refuse(`${field}.orcid`, "is a person's, and this author is an organisation")
  const affiliation = reader.optional(`${field}.affiliation`, given.affiliation, 'name')
  return { name, orcid, affiliation, organisation: given.organisation || undefined }
}
