import type { Description } from '../deposit.js'
import type { Edit } from '../description.js'

export const LABELS = {
  title: 'Title',
  firstAuthor: 'First author',
  furtherAuthors: 'Further authors',
  journalReference: 'Journal reference',
  language: 'Language',
}

export type FieldName = keyof typeof LABELS

/** The form's fields, as they were typed. */
export type FormValues = Partial<Record<FieldName, string>>

export function formValuesOf({
  titles,
  creators,
  journalReference,
  language,
}: Description): FormValues {
  const [firstAuthor, ...further] = creators.map(({ name }) => name)
  const furtherAuthors = further.join('\n')
  return { title: titles[0]?.title, firstAuthor, furtherAuthors, journalReference, language }
}

/** A field that the form did not have stays as it is. */
export function editOf(typed: FormValues): Edit {
  const { title, firstAuthor, furtherAuthors = '', journalReference, language } = typed
  const further = furtherAuthors.split(/[\r\n;]+/).filter((line) => line.trim())
  const names = firstAuthor === undefined ? undefined : [firstAuthor, ...further]
  return { title, creators: names?.map((name) => ({ name })), journalReference, language }
}

/** Words the validation errors of an `Edit` for the form's fields. */
export function errorsOf(problems: Record<string, string>): FormValues {
  const errors: FormValues = {}
  for (const [path, problem] of Object.entries(problems)) {
    const [name, index] = path.split('.')
    const author = index === '0' ? 'firstAuthor' : 'furtherAuthors'
    const field = name === 'creators' ? author : (name as FieldName)
    const subject = Number(index) > 0 ? `Further author ${index}` : LABELS[field]
    errors[field] ??= `${subject} ${problem}.`
  }
  return errors
}
