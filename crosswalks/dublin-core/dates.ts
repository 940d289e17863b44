import type { Context, Mapper, ValueOf } from '../engine/rules.js'
import type { DateType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { readAccessRight } from '../values/access-rights.js'
import { isFarFuture, readDate, withoutTime, yearIn, yearsIn } from '../values/dates.js'
import { quote } from '../values/text.js'
import { citedIssue } from './cited-issue.js'
import { FIELDS } from './field-names.js'
import { firstFields } from './first-fields.js'

/** No item has this many dates of one kind. */
const MAX_DATES = 50

/** A lone time on the full hour is a day that a program wrote out. Any other is the clock's at a deposit. */
function isTimestamp({ text, name, parent }: Field): boolean {
  if (!/\d[T ]\d\d:\d\d/.test(text)) return false
  return !/[T ]\d\d:00:00/.test(text) || parent?.named(name).length !== 1
}

const BUDDHIST_YEAR = /(?<!\d)2[45]\d\d(?!\d)/
const BUDDHIST_ERA = /พ\.? ?ศ\.? ?| ?\bB\.? ?E\b\.? ?/
const BUDDHIST_ERA_AHEAD = 543
/** Digital Commons writes a bare year as the midnight in California at which it began. */
const NEW_YEAR = /^(\d{4})-01-01T0[78]:00:00Z$/

const isThai = (item: Field | undefined): boolean =>
  /[ก-๛]/.test(item?.get('dc.title') ?? '') ||
  FIELDS.languages.some((name) => /^th(?:a|ai)?(?![a-z])/i.test(item?.get(name) ?? ''))

/** The date as the Gregorian calendar has it, and no more exact than it is known. */
function dateIn({ text, parent }: Field): string {
  if (!BUDDHIST_YEAR.test(text)) return text.length === 20 ? text.replace(NEW_YEAR, '$1') : text
  if (!BUDDHIST_ERA.test(text) && !isThai(parent)) return text
  return text
    .replace(BUDDHIST_ERA, '')
    .replace(BUDDHIST_YEAR, (year) => String(Number(year) - BUDDHIST_ERA_AHEAD))
}

/** The day of something that has happened, or is about to. */
function pastDay(field: Field, warn: Context['warn']): string | undefined {
  const day = withoutTime(dateIn(field))
  if (!isFarFuture(parseInt(day.length > 4 ? (readDate(day) ?? '') : day))) return day
  warn(
    `${quote(field.text)} is not a date that can be true, as it is far in the future, so it is left out`,
  )
  return undefined
}

export function pastDate(dateType: DateType): Mapper<ValueOf<'dates'>> {
  return (field, { warn }) => ({ date: pastDay(field, warn), dateType })
}

/** The day of the deposit stands for that of acceptance, unless the item gives that too. */
export function acceptedDate(field: Field, { warn }: Context): ValueOf<'dates'> | undefined {
  const accepted =
    field.name === 'dc.date.accessioned' && field.parent?.named('dc.date.accepted')[0]
  if (accepted && readDate(accepted.text) && yearOf(accepted)) return undefined
  return { date: pastDay(field, warn), dateType: 'Accepted' }
}

/** Where the year is impossible, the date itself is warned of. */
export function dateOfIssue(field: Field): string | undefined {
  const text = dateIn(field)
  return /^\d{4}(?:-|$)/.test(text) && isFarFuture(parseInt(text)) ? undefined : text
}

function yearOf(field: Field): number {
  const text = dateIn(field)
  const year = parseInt(readDate(text) ?? yearIn(text) ?? '')
  return year >= 1000 && !isFarFuture(year) ? year : NaN
}

/** A work may be deposited this many years before it appears. */
const FORTHCOMING = 2

/** Whether a date is too long after the item's deposit to be anything but the end of an embargo. */
function endsEmbargo(field: Field): boolean {
  if (/embargo/i.test(field.text)) return true
  const isAvailable = field.name === 'dc.date.available'
  if (!isAvailable && field.name !== 'dc.date') return false
  const others = field.parent?.named(isAvailable ? 'dc.date.accessioned' : field.name) ?? []
  const deposit = others.slice(0, MAX_DATES).findLast((each) => each !== field && isTimestamp(each))
  if (!deposit || yearOf(field) <= yearOf(deposit) + (isAvailable ? 0 : FORTHCOMING)) return false
  // A migration gives items timestamps that are older than they are, so it takes the access right too.
  const rights = firstFields(field.parent, 'dc.rights')
  return (
    isAvailable || rights.some(({ text }) => readAccessRight(text)?.rights === 'Embargoed Access')
  )
}

/**
 * DSpace flattens the dates of accession, availability and issue into `dc:date`. The first two
 * are timestamps, or the same day twice. What is left may be the date of issue.
 */
function datesOfTheWork(fields: readonly Field[]): Field[] {
  const dated = fields
    .slice(0, MAX_DATES)
    .filter((field) => yearOf(field) && !isTimestamp(field) && !endsEmbargo(field))
  if (dated.length < 2) return dated
  const days = fields.slice(0, MAX_DATES).map(({ text }) => text.slice(0, 10))
  const isRepeated = ({ text }: Field): boolean =>
    text.length >= 10 && days.indexOf(text.slice(0, 10)) !== days.lastIndexOf(text.slice(0, 10))
  const single = dated.filter((field) => !isRepeated(field))
  return (single.length > 0 ? single : dated).sort((a, b) => yearOf(a) - yearOf(b))
}

const isOneYear = (dates: Field[]): boolean =>
  dates.length === 1 || new Set(dates.map(yearOf)).size === 1

const THESIS_NOTE =
  /^(?:Thesis|Dissertation|Tesis|Tese|Thèse|Dissertação)(?: ?[(:]| de (?:mestrado|doutora|maestr|doctora)).{0,200}[.,] ((?:19|20)\d\d)(?:\.?$|\. \D{1,100}$)/i

function yearOfThesis(item: Field): string | undefined {
  const notes = firstFields(item, 'dc.description', 10)
  return notes.map(({ ownText }) => THESIS_NOTE.exec(ownText)?.[1]).find(Boolean)
}

/** Back issues and old theses that are put online are often dated by the day of the upload. */
function yearBeforeUpload([first]: readonly Field[]): string | undefined {
  const year = first?.parent && (citedIssue(first.parent)?.year ?? yearOfThesis(first.parent))
  return first && year && Number(year) < yearOf(first) - 1 ? year : undefined
}

/** `(2014)` or `(November 6, 2014)`. */
const CITED_YEAR = /\((?:\p{L}{3,10}\.? (?:\d\d?, )?)?((?:19|20)\d\d)\)/u

/** The earliest date may be that of submission. The item's own citation tells which is that of issue. */
function citedDate(dates: readonly Field[]): Field | undefined {
  const item = dates[0]?.parent
  const title = item?.get('dc.title')?.slice(0, 30).toLowerCase()
  if (!item || !title) return undefined
  const citation = ['dc.identifier', 'dc.identifier.citation']
    .flatMap((name) => firstFields(item, name))
    .find(({ text }) => text.length < 2000 && text.toLowerCase().includes(title))
  const year = Number(CITED_YEAR.exec(citation?.text ?? '')?.[1])
  return dates.find((field) => yearOf(field) === year)
}

/** A cataloguer's estimate: `ca. 1750` or `1970?`. */
const UNSURE = /^\[?(?:ca\b|c\.|circa|approx)|\?\]?$/i

export function yearOfPlainDates(fields: readonly Field[], { warn }: Context): string | undefined {
  const dates = datesOfTheWork(fields)
  const earlier = yearBeforeUpload(dates.length > 0 ? dates : fields)
  if (earlier) {
    warn(
      `the date is years after that of the journal's issue or the degree, so the year is taken from that, ${earlier}`,
    )
    return earlier
  }
  const text = dates[0] && dateIn(dates[0])
  if (!text) return undefined
  if (isOneYear(dates)) {
    if (UNSURE.test(text))
      warn(`the date is not certain, so the year is taken from an estimate, ${quote(text)}`)
    return text
  }
  const cited = citedDate(dates)
  const chosen = cited ? dateIn(cited) : text
  const which = cited ? "the one in the item's citation" : 'the earliest'
  warn(
    `the dates do not say which is that of issue, so the year is taken from ${which}, ${quote(chosen)}`,
  )
  return chosen
}

/** A date of issue such as `1983 (reprinted 2001)` is still a better guess than the deposit's. */
export function firstYearNamed({ text }: Field, { warn }: Context): string | undefined {
  const [year] = yearsIn(text)
  if (year) warn(`${quote(text)} has several years, so the year is taken from its start`)
  return year
}

/** CONTENTdm writes a span as a list: `1881; 1882`. */
export function firstOfSeveralYears(field: Field, context: Context): string | undefined {
  return yearOf(field) || yearsIn(field.text).length < 2
    ? undefined
    : firstYearNamed(field, context)
}

/** A date that stands in for that of issue, if it is of the wanted kind. */
export function guessedYear(
  kind: 'day' | 'timestamp',
): (field: Field, context: Context) => string | undefined {
  return (field, { warn }) => {
    if (!yearOf(field) || isTimestamp(field) !== (kind === 'timestamp') || endsEmbargo(field))
      return undefined
    const what =
      kind === 'day'
        ? quote(field.text)
        : `${quote(field.text)}, which may be the time of the deposit`
    warn(`there is no date of issue, so the year is taken from ${what}`)
    return dateIn(field)
  }
}

/** The unqualified dates. One is Issued where nothing else could be the date of issue. */
export function plainDates(
  fields: readonly Field[],
  { record, warn }: Context,
): ValueOf<'dates'>[] {
  const own = record.dates.some(({ dateType }) => dateType === 'Issued')
    ? []
    : datesOfTheWork(fields)
  const issued = isOneYear(own) && !yearBeforeUpload(own) ? own[0] : undefined
  const day = issued && fields.length > 1 && readDate(issued.text)
  // One day may be given twice, in words and in figures.
  const isIssued = (field: Field): boolean =>
    field.text === issued?.text || (!!day && own.includes(field) && readDate(field.text) === day)
  return fields.slice(0, MAX_DATES).map((field) => ({
    date: pastDay(field, warn),
    dateType: isIssued(field) ? 'Issued' : 'Other',
  }))
}

/** An embargo without end is written as a day in a year such as 2999, 9999 or 10000. */
const NEVER = /^\+?(?:2[2-9]\d\d|[3-9]\d{3}|\d{5,})(?:-|$)/

export function embargoEnd(field: Field): ValueOf<'dates'> | undefined {
  const text = dateIn(field)
  const date = NEVER.test(text) ? undefined : readDate(text)
  return date ? { date, dateType: 'Available' } : undefined
}

/** Under an embargo, DSpace's `date.available` is only the day on which the metadata was. */
export function availableDate(field: Field): ValueOf<'dates'> | undefined {
  const hasEmbargo = FIELDS.embargoEnds.some((name) =>
    firstFields(field.parent, name, 5).some(embargoEnd),
  )
  const date = withoutTime(dateIn(field))
  return hasEmbargo || NEVER.test(date) ? undefined : { date, dateType: 'Available' }
}
