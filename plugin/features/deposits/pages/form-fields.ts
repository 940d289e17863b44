import { authorSplitter, takeOrcid } from '../author-list.js'
import type { Description } from '../deposit.js'
import type { Edit } from '../description.js'

export const LABELS = {
  title: 'Title',
  furtherAuthors: 'Further authors',
  abstract: 'Abstract',
  licence: 'Licence',
  keywords: 'Keywords',
  resourceType: 'Resource type',
  journalReference: 'Journal reference',
  language: 'Language',
  reason: 'Reason for the correction',
}

/** The lists of the form, and the fields of each row. They are named like `funding.0.funder`. */
export const ROWS = {
  creators: {
    name: 'Name',
    orcid: 'ORCID iD',
    affiliation: 'Affiliation',
    organisation: 'Organisation',
  },
  funding: { funder: 'Funder', award: 'Award number' },
  relatedWorks: { identifier: 'DOI or web address', relation: 'Relation' },
}

export type FieldName = keyof typeof LABELS
export type ListName = keyof typeof ROWS
export type Row = Record<string, string | undefined>

/** The form's fields, as they were typed. What the form did not have is absent. */
export type FormValues = Partial<Record<FieldName, string> & Record<ListName, Row[]>>

export const FIRST_AUTHOR = 'firstAuthor'
/** Longer lines are refused later, without being looked at here. */
const LONGEST_SPLIT = 20_000
/** One more than any list may have, so that a longer one is still refused. */
const MOST_ROWS = 8001
/** Any more authors are shown as lines of text. */
const MOST_AUTHOR_ROWS = 200

export function controlName(list: ListName, index: number, field: string): string {
  const name = `${list}.${index}.${field}`
  return name === 'creators.0.name' ? FIRST_AUTHOR : name
}

export function formValuesOf(description: Description): FormValues {
  const { titles, creators, keywords, funding = [], relatedWorks = [], ...texts } = description
  return {
    ...texts,
    title: titles[0]?.title,
    keywords: keywords?.join('\n'),
    creators: creators.map((author) => ({
      ...author,
      organisation: author.organisation ? 'on' : undefined,
    })),
    funding: funding.map((each) => ({ ...each })),
    relatedWorks: relatedWorks.map((each) => ({ ...each })),
  }
}

/** Empty rows are left out, but for the first author's. */
export function readForm(fields: Row): FormValues {
  const typed: FormValues = {}
  for (const name of Object.keys(LABELS) as FieldName[]) typed[name] = fields[name]
  for (const list of Object.keys(ROWS) as ListName[]) {
    const names = Object.keys(ROWS[list])
    for (let index = 0; index < MOST_ROWS; index++) {
      const values = names.map((name) => fields[controlName(list, index, name)])
      if (values[0] === undefined) break
      const rows = (typed[list] ??= [])
      if (values.some((value) => value?.trim()) || (list === 'creators' && index === 0))
        rows.push(Object.fromEntries(names.map((name, at) => [name, values[at]])))
    }
  }
  return typed
}

/**
 * Gives each author a row, with the ORCID iD in its own field. `wasSplit` says that a line held
 * several names. Rows that the author has confirmed stay as they are.
 */
export function withAuthorRows(
  typed: FormValues,
  isConfirmed: boolean,
): { typed: FormValues; wasSplit: boolean } {
  if (!typed.creators) return { typed, wasSplit: false }
  const lines = (typed.furtherAuthors ?? '')
    .split(/[\r\n;]+/, MOST_ROWS)
    .filter((line) => line.trim())
  const split = authorSplitter()
  let wasSplit = false
  const spread = (row: Row, maySplit: boolean): Row[] => {
    const name = row.name?.trim() ?? ''
    if (name.length > LONGEST_SPLIT) return [row]
    const names = maySplit && !row.organisation ? split(name.replace(/\s+/g, ' ')) : [name]
    wasSplit ||= names.length > 1
    return names.map((each, index) => {
      const own = index === 0 ? row : {}
      return own.orcid?.trim() ? { ...own, name: each } : { ...own, ...takeOrcid(each) }
    })
  }
  const creators = [
    ...typed.creators.flatMap((row) => spread(row, !isConfirmed)),
    ...lines.flatMap((name) => spread({ name }, true)),
  ]
  return {
    typed: { ...typed, creators: creators.slice(0, MOST_ROWS), furtherAuthors: '' },
    wasSplit,
  }
}

export function withFewRows(typed: FormValues): FormValues {
  const { creators = [] } = typed
  if (creators.length <= MOST_AUTHOR_ROWS) return typed
  const lines = creators
    .slice(MOST_AUTHOR_ROWS)
    .map(({ name, orcid }) => [name, orcid].filter(Boolean).join(' '))
  return {
    ...typed,
    creators: creators.slice(0, MOST_AUTHOR_ROWS),
    furtherAuthors: lines.join('\n'),
  }
}

/** A field that the form did not have stays as it is. */
export function editOf(
  typed: FormValues,
  before?: Description,
): Edit & { reason?: string | undefined } {
  const { creators, keywords, funding, relatedWorks } = typed
  // An author who was shown as a line keeps what a line cannot hold.
  const unshown = new Map(before?.creators.slice(MOST_AUTHOR_ROWS).map((each) => [each.name, each]))
  // One line is a list, unless it is the one keyword that was there before.
  const isList = !/[\n;]/.test(keywords?.trim() ?? '') && keywords !== before?.keywords?.[0]
  return {
    ...typed,
    creators: creators?.map((row) => ({
      ...row,
      name: row.name ?? '',
      organisation: Boolean(row.organisation),
      ...(!('affiliation' in row) && { ...unshown.get(row.name ?? ''), orcid: row.orcid }),
    })),
    keywords: keywords?.split(
      isList ? ',' : keywords.trim().includes('\n') ? '\n' : ';',
      MOST_ROWS,
    ),
    funding: funding?.map(({ funder = '', award }) => ({ funder, award })),
    relatedWorks: relatedWorks?.map(({ identifier = '', relation = '' }) => ({
      identifier,
      relation,
    })),
  }
}

/** Words the validation errors of an `Edit`, by the name of the control that each belongs to. */
export function errorsOf(problems: Record<string, string>): Row {
  const errors: Row = {}
  for (const [path, problem] of Object.entries(problems)) {
    const [name = '', index = '0', field] = path.split('.')
    const labels: Row | undefined = ROWS[name as ListName]
    if (!labels) {
      errors[name] ??= `${path === name ? LABELS[name as FieldName] : 'An entry'} ${problem}.`
      continue
    }
    const control = controlName(
      name as ListName,
      Number(index),
      field ?? Object.keys(labels)[0] ?? '',
    )
    if (name === 'creators' && Number(index) >= MOST_AUTHOR_ROWS) {
      errors.furtherAuthors ??= `Author ${Number(index) + 1}: ${labels[field ?? 'name']} ${problem}.`
      continue
    }
    const subject = !field ? 'The list' : control === FIRST_AUTHOR ? 'First author' : labels[field]
    errors[control] ??= `${subject} ${problem}.`
  }
  return errors
}
