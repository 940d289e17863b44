import type { Context, ValueOf } from '../engine/rules.js'
import type { Field } from '../source/field.js'
import { readIdentifier, readIssn } from '../values/identifiers.js'
import { isPlaceholder } from '../values/placeholders.js'
import { citedIssue } from './cited-issue.js'
import { FIELDS } from './field-names.js'

type Container = 'Journal' | 'Book' | 'ConferenceProceeding'

/** The general types that appear in something else, whose ISBN or ISSN they carry. */
const CONTAINERS: Record<string, Container | undefined> = {
  JournalArticle: 'Journal',
  DataPaper: 'Journal',
  BookChapter: 'Book',
  ConferencePaper: 'ConferenceProceeding',
}
export const containerOf = ({ record }: Context): Container | undefined =>
  CONTAINERS[record.resourceType?.resourceTypeGeneral ?? '']

/** The journal, book or proceedings in which the item appeared. */
export function container(context: Context, item: Field): ValueOf<'relatedItems'> | undefined {
  const textOf = (names: string[]): string | undefined => {
    for (const name of names) if (item.named(name).length > 0) return item.get(name)
    return undefined
  }
  const type = containerOf(context)
  const partOf = type && textOf(['dc.relation.ispartof'])
  const { title: cited, volume, issue, firstPage, lastPage } = citedIssue(item) ?? {}
  const title =
    textOf(FIELDS.journalTitles) ??
    cited ??
    (partOf && !readIdentifier(partOf) && !readIssn(partOf) ? partOf : undefined)
  if (!title || isPlaceholder(title)) return undefined
  const known = context.record.relatedIdentifiers
    .slice(0, 100)
    .find(({ relatedIdentifierType }) => /^(?:E?ISSN|ISBN)$/.test(relatedIdentifierType))
  return {
    relatedItemType: type ?? 'Journal',
    relationType: 'IsPublishedIn',
    relatedItemIdentifier: known && {
      relatedItemIdentifier: known.relatedIdentifier,
      relatedItemIdentifierType: known.relatedIdentifierType,
    },
    titles: [{ title }],
    volume: textOf(FIELDS.volumes) ?? volume,
    issue: textOf(FIELDS.issues) ?? issue,
    firstPage: textOf(FIELDS.firstPages) ?? firstPage,
    lastPage: textOf(FIELDS.lastPages) ?? lastPage,
  }
}
