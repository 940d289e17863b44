import type { Context, ValueOf } from '../engine/rules.js'
import type { Field } from '../source/field.js'
import { readDate, withoutTime, yearIn, yearsIn } from '../values/dates.js'
import { quote } from '../values/text.js'
import { FIELDS } from './field-names.js'

/** No item has this many dates of one kind. */
const MAX_DATES = 50

/** A lone time on the full hour is a day that a program wrote out. Any other is the clock's at a deposit. */
function isTimestamp({ text, name, parent }: Field): boolean {
  if (!/\d[T ]\d\d:\d\d/.test(text)) return false
  return !/[T ]\d\d:00:00/.test(text) || parent?.named(name).length !== 1
}

function yearOf({ text }: Field): number {
  const year = parseInt(readDate(text) ?? yearIn(text) ?? '')
  return year >= 1000 && year < 3000 ? year : NaN
}

/**
 * DSpace flattens the dates of accession, availability and issue into `dc:date`. The first two
 * are timestamps, or the same day twice. What is left may be the date of issue.
 */
function datesOfTheWork(fields: readonly Field[]): Field[] {
  const dated = fields.slice(0, MAX_DATES).filter((field) => yearOf(field) && !isTimestamp(field))
  if (dated.length < 2) return dated
  const days = fields.slice(0, MAX_DATES).map(({ text }) => text.slice(0, 10))
  const isRepeated = ({ text }: Field): boolean =>
    text.length >= 10 && days.indexOf(text.slice(0, 10)) !== days.lastIndexOf(text.slice(0, 10))
  const single = dated.filter((field) => !isRepeated(field))
  return (single.length > 0 ? single : dated).sort((a, b) => yearOf(a) - yearOf(b))
}

const isOneYear = (dates: Field[]): boolean => new Set(dates.map(yearOf)).size === 1

export function yearOfPlainDates(fields: readonly Field[], { warn }: Context): string | undefined {
  const dates = datesOfTheWork(fields)
  const text = dates[0]?.text
  if (text && !isOneYear(dates))
    warn(
      `the dates do not say which is that of issue, so the year is taken from the earliest, ${quote(text)}`,
    )
  return text
}

/** A date of issue such as `1983 (reprinted 2001)` is still a better guess than the deposit's. */
export function firstYearNamed({ text }: Field, { warn }: Context): string | undefined {
  const [year] = yearsIn(text)
  if (year) warn(`${quote(text)} has several years, so the year is taken from its start`)
  return year
}

/** A date that stands in for that of issue, if it is of the wanted kind. */
export function guessedYear(
  kind: 'day' | 'timestamp',
): (field: Field, context: Context) => string | undefined {
  return (field, { warn }) => {
    if (!yearOf(field) || isTimestamp(field) !== (kind === 'timestamp')) return undefined
    const what =
      kind === 'day'
        ? quote(field.text)
        : `${quote(field.text)}, which may be the time of the deposit`
    warn(`there is no date of issue, so the year is taken from ${what}`)
    return field.text
  }
}

/** The unqualified dates. One is Issued where nothing else could be the date of issue. */
export function plainDates(fields: readonly Field[], { record }: Context): ValueOf<'dates'>[] {
  const own = record.dates.some(({ dateType }) => dateType === 'Issued')
    ? []
    : datesOfTheWork(fields)
  const issued = isOneYear(own) ? own[0] : undefined
  const day = issued && fields.length > 1 && readDate(issued.text)
  // One day may be given twice, in words and in figures.
  const isIssued = (field: Field): boolean =>
    field.text === issued?.text || (!!day && own.includes(field) && readDate(field.text) === day)
  return fields.slice(0, MAX_DATES).map((field) => ({
    date: withoutTime(field.text),
    dateType: isIssued(field) ? 'Issued' : 'Other',
  }))
}

/** DSpace writes an embargo without end as a day in the year 9999 or 10000. */
export function embargoEnd({ text }: Field): ValueOf<'dates'> | undefined {
  const date = /^\+?(?:[3-9]\d{3}|\d{5,})-/.test(text) ? undefined : readDate(text)
  return date ? { date, dateType: 'Available' } : undefined
}

/** Under an embargo, DSpace's `date.available` is only the day on which the metadata was. */
export function availableDate(field: Field): ValueOf<'dates'> | undefined {
  const hasEmbargo = FIELDS.embargoEnds.some((name) =>
    field.parent?.named(name).slice(0, 5).some(embargoEnd),
  )
  return hasEmbargo ? undefined : { date: withoutTime(field.text), dateType: 'Available' }
}
