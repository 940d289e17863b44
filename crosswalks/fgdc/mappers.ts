import type { Context, Mapper, ValueOf } from '../engine/rules.js'
import { isInternal, unlessInternal, unlessPrivate } from '../geo/internal-paths.js'
import {
  covered,
  forEachParent,
  doisIn,
  linksTo,
  ownIdentifier,
  publicIdentifier,
  textsAt,
} from '../geo/mappers.js'
import { pointOrBox } from '../geo/places.js'
import type { RelationType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { withoutTime } from '../values/dates.js'
import { isPlaceholder } from '../values/placeholders.js'

/** The standard's words for a date that is not known, or has not come. */
const NO_DATE = /^(?:unknown|present|unpublished material)$/i

const PLAIN_DATE = /^\d{4}(?:\d\d(?!00)\d\d)?$/

/** The standard writes `1998`, `199803` or `19980324`, and `bc0500`. People add zeros. */
function calendarDate(text: string): string {
  if (PLAIN_DATE.test(text)) return text
  const day = withoutTime(text)
  const [, year, month] = /^(\d{4})(\d\d)(?:00)?$/.exec(day) ?? []
  if (year) return month === '00' ? year : `${year}-${month}`
  return /^bc\d{4}$/i.test(day) ? `${day.slice(2)} BC` : day
}

/** Of a work that is still coming out, the date on which it began to. */
export function published({ text }: Field): string {
  if (PLAIN_DATE.test(text)) return text
  return calendarDate(text.replace(/(?<=\d) ?(?:-|to) ?(?:present)?$/i, ''))
}

export function issued(field: Field): ValueOf<'dates'> {
  return { date: published(field), dateType: 'Issued' }
}

function dayAt(field: Field, path: string): string {
  const text = field.get(path) ?? ''
  return NO_DATE.test(text) ? '' : calendarDate(text)
}

export function singleDate(field: Field): ValueOf<'dates'> {
  return { date: dayAt(field, 'caldate'), dateType: 'Coverage' }
}

export function dateRange(field: Field): ValueOf<'dates'> | undefined {
  const side = (path: string): string => dayAt(field, path).replaceAll('/', '-')
  return covered(side('begdate'), side('enddate'))
}

export function presentationForm({ text }: Field): ValueOf<'resourceType'> | undefined {
  return isPlaceholder(text) || text === '' || isInternal(text)
    ? undefined
    : { resourceTypeGeneral: 'Dataset', resourceType: text }
}

/** `themekey` has its thesaurus in `themekt`, and so on. Mercury puts several in one set, each before its keywords. */
const thesauriOf = forEachParent((set) => {
  const { children } = set
  const nameOf = ({ text }: Field): string | undefined =>
    text === '' || isPlaceholder(text) ? undefined : unlessPrivate(text)
  const thesauri = children.filter(({ name }) => name.endsWith('kt'))
  const first = thesauri[0] && nameOf(thesauri[0])
  const later = new Map<Field, string | undefined>()
  let current = first
  for (const child of thesauri.length > 1 ? children : []) {
    if (child.name.endsWith('kt')) current = nameOf(child)
    else later.set(child, current)
  }
  return (key: Field) => (later.size > 0 ? later.get(key) : first)
})

export function keyword(field: Field): ValueOf<'subjects'> | undefined {
  const subject = field.rawText
  return isInternal(subject) ? undefined : { subject, subjectScheme: thesauriOf(field)(field) }
}

export function plainKeyword({ text }: Field): ValueOf<'subjects'> {
  return { subject: unlessInternal(text) }
}

export function taxon(field: Field): ValueOf<'subjects'>[] {
  return [scientificName(field), ...textsAt(field, ['common'])].map((name) => ({
    subject: unlessInternal(name),
  }))
}

/** A species is often given as its epithet alone, which means nothing without the genus above it. */
function scientificName(field: Field): string {
  const name = field.get('taxonrv') ?? ''
  const [above] = /^[a-z-]+$/.test(name) ? field.all("..[taxonrn='genus'|'species']") : []
  return above ? `${scientificName(above)} ${name}` : name
}

/** Each DOI or web address. An `onlink` is as often a shared folder or a database. */
export function onlineLinks({ text }: Field): (ValueOf<'alternateIdentifiers'> | undefined)[] {
  if (text === '' || isInternal(text)) return []
  const words = text.includes(' ') && !/ (?:https?|ftp):|: /.test(text) ? [] : text.split(' ', 20)
  return words.map((word) =>
    ownIdentifier(publicIdentifier(word.replace(/^<|[>,;]$/g, ''))?.identifier),
  )
}

/** Where a citation may have a DOI. */
export const LINKS = ['onlink', 'othercit']

export function citedDois(relationType: RelationType): Mapper<ValueOf<'relatedIdentifiers'>> {
  return (citation, context) => {
    const texts = textsAt(citation, LINKS).filter((each) => each.includes('10.'))
    return texts.length > 0 ? linksTo(texts.flatMap(doisIn), relationType, context) : undefined
  }
}

export function series(field: Field): ValueOf<'descriptions'> | undefined {
  const [name, issue] = ['sername', 'issue'].map((path) =>
    textsAt(field, [path]).find((text) => !isPlaceholder(text) && !isInternal(text)),
  )
  return name
    ? { description: issue ? `${name}, ${issue}` : name, descriptionType: 'SeriesInformation' }
    : undefined
}

/** The sides are `westbc` and so on in FGDC, and `westBL` in ArcGIS. */
export function bounds(ending: 'bc' | 'BL'): Mapper<ValueOf<'geoLocations'>> {
  const paths = ['west', 'east', 'south', 'north'].map((side) => side + ending)
  return (box, { warn }: Context) => {
    const [west, east, south, north] = paths.map((path) => box.get(path))
    return pointOrBox({ west, east, south, north }, warn)
  }
}
