import type { ValueOf } from '../engine/rules.js'
import type { TitleType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { FieldMap } from '../source/field-map.js'
import { readDate, withoutTime } from '../values/dates.js'
import { isUrl } from '../values/identifiers.js'
import { isInOtherScript, isPlainlyEnglish, readLanguage } from '../values/languages.js'
import { lookup } from '../values/lookup.js'
import { FIELDS, LANGUAGE_QUALIFIERS } from './field-names.js'
import { firstFields } from './first-fields.js'

const titleTypeOf = lookup<TitleType>({
  alternative: 'AlternativeTitle',
  subtitle: 'Subtitle',
  translated: 'TranslatedTitle',
})

const EXTENT =
  /^(?:[ivxl]+, )?(?:\[?\d+\]?, ){0,3}\[?\d[\d.,]{0,15}\]? ?(?:bytes?|[kmgt]i?b|p|pp|pages?|leaves|s|seiten|p[aá]g(?:ina)?s?|h|f|data points|datasets)\.?(?:$|[ ,]{1,2}[;:+\d])|^\d[\d.,]{0,6} ?(?:cm|mm|in\.?)? ?[x×] ?\d[\d.,]{0,6} ?(?:cm|mm|in|inch|inches)\.?$/i
/** A catalogue's physical description, which ends in a height or gives it in inches too. */
const MEASURED = /\d ?cm\.?(?: \([^()]{1,40}\))?$/
/** A count of something that is not named, or a range of pages. */
const BARE_NUMBERS = /^\d[\d ()–-]*$/

export function qualifierOf({ name }: Field): string | undefined {
  const dot = name.indexOf('.', 'dc.'.length)
  return dot === -1 ? undefined : name.slice(dot + 1)
}

/** Some sites qualify a field by its language: `dc.subject.por`. */
function languageIn(qualifier: string | undefined): string | undefined {
  return qualifier && LANGUAGE_QUALIFIERS.has(qualifier) ? readLanguage(qualifier) : undefined
}

export function qualifiedTitle(field: Field): ValueOf<'titles'> | undefined {
  const qualifier = qualifierOf(field)
  // A form that demands a translation gets the title again.
  if (qualifier === 'translated' && field.text === field.parent?.get('dc.title')) return undefined
  const lang = languageIn(qualifier) ?? languageOf(field)
  return { title: field.text, lang, titleType: titleTypeOf(qualifier) ?? 'Other' }
}

/** The name of one of Dewey's classes may have a semicolon in it. */
const DEWEY_CAPTION = /^\d{3} [A-Z][^\d;|]{3,40}; [^\d;|]{3,40}$/

/** CONTENTdm and others put all of an item's subjects in one field, with semicolons or bars between them. */
export function subjects(field: Field): ValueOf<'subjects'> | ValueOf<'subjects'>[] {
  const whole = qualifiedSubject(field)
  const { text } = field
  const isList = field.name === 'dc.subject' && /[;|]/.test(text) && text.length < 5000
  if (!isList || field.attributes.authority || /&#?\w+;|\([^()]*;|=/.test(text)) return whole
  if (DEWEY_CAPTION.test(text)) return whole
  // One bar between words of two letters or more is a separator, and any other may be notation.
  const separator = text.includes(';') ? ';' : /(?<=\p{L}{2})\|(?=\p{Lu}\p{L})/u
  return text.split(separator).map((subject) => ({ subject, lang: languageOf(field) }))
}

/** A work in two languages is most often in the first, with a summary in the second. */
const MOST_LANGUAGES = 2

const inManyLanguages = new FieldMap<boolean>()

function isInManyLanguages(item: Field): boolean {
  const languages = new Set<string>()
  for (const name of FIELDS.languages) {
    for (const { text } of firstFields(item, name)) {
      for (const each of text.split(';', 20)) {
        const [language] = readLanguage(each.trim())?.split('-', 1) ?? []
        if (language && languages.add(language).size > MOST_LANGUAGES) return true
      }
    }
  }
  return false
}

/** The first of a list such as `English; Czech`. Of a longer list, none is the main one. */
export function firstLanguage({ text, parent }: Field): string | undefined {
  if (!parent) return text
  const hasMany = inManyLanguages.get(parent) ?? isInManyLanguages(parent)
  inManyLanguages.set(parent, hasMany)
  return hasMany ? undefined : text.split(';', 1)[0]
}

/** Forms give every value one language unless they are told otherwise. */
export function languageOf({ lang, ownText }: Field): string | undefined {
  if (!lang) return undefined
  return (lang.startsWith('en') ? isInOtherScript(ownText) : isPlainlyEnglish(ownText))
    ? undefined
    : lang
}

/** A catalogue ends a title with a slash, before the authors. */
export function mainTitle(field: Field): ValueOf<'titles'> {
  const { text } = field
  return { title: text.endsWith(' /') ? text.slice(0, -2) : text, lang: languageOf(field) }
}

/** A class of Dewey's, as DINI and OpenAIRE write it. */
const DEWEY_CLASS = /^(?:ddc:|info:eu-repo\/classification\/ddc\/)(\d{3}(?:\.\d+)?)$/

function qualifiedSubject(field: Field): ValueOf<'subjects'> {
  const dewey = DEWEY_CLASS.exec(field.text)?.[1]
  if (dewey) return { subject: dewey, subjectScheme: 'ddc', classificationCode: dewey }
  if (/^udc:[\d(]\S*$/.test(field.text)) {
    const code = field.text.slice('udc:'.length)
    return { subject: code, subjectScheme: 'udc' }
  }
  if (field.text.startsWith('scheme=')) {
    const { scheme, code, value, name } = componentsOf(field.text)
    const subject = value ?? name ?? /;\s*([^;=]+)$/.exec(field.text.slice(0, 500))?.[1] ?? code
    if (subject)
      return { subject, lang: field.lang, subjectScheme: scheme, classificationCode: code }
  }
  const { authority } = field.attributes
  const valueUri = authority && isUrl(authority) ? authority : undefined
  const qualifier = qualifierOf(field)
  const lang = languageIn(qualifier)
  const subjectScheme =
    lang || /^(?:other|keywords?)$/.test(qualifier ?? '') ? undefined : qualifier
  return { subject: field.text, lang: lang ?? languageOf(field), subjectScheme, valueUri }
}

/** The components of a DCMI Period, Point or Box: `start=1990; end=1995`. */
function componentsOf(text: string): Record<string, string | undefined> {
  if (!text.includes('=') && !text.includes('limit:')) return {}
  const pairs = text
    .replace(/^DCMI-\w+: ?/i, '')
    .split(';', 20)
    .map((component) => component.split(/=|(?<=limit):/).map((side) => side.trim()))
  return Object.fromEntries(pairs.filter((pair) => pair.length === 2)) as Record<string, string>
}

/** Dataverse writes a field's label before its value. */
const COVERAGE_LABEL =
  /^(?:Time Period Covered|Date of Collection|Country\/Nation|Geographic Coverage): /

function periodOf(written: string): string | undefined {
  const text = written.replace(COVERAGE_LABEL, '')
  const { start, end } = componentsOf(text)
  const period = (start ?? end) ? `${start ?? ''}/${end ?? ''}` : text
  return readDate(period) && withoutTime(period)
}

export function coveredDates({ text }: Field): ValueOf<'dates'> {
  return { date: periodOf(text), dateType: 'Coverage' }
}

/** The periods of geology, archaeology and history, which an unqualified coverage has beside places. */
const ERA =
  /^(?:(?:early|middle|late|lower|upper)[ -])?(?:present|recent|modern|contemporary|medieval|middle ages|antiquity|renaissance|(?:stone|bronze|iron|ice|viking) age|\p{L}+(?:ocene|ogene|ozoic|olithic|ignacian|perronian)|quaternary|tertiary|cretaceous|jurassic|triassic|permian|carboniferous|devonian|silurian|ordovician|(?:pre)?cambrian|mousterian|gravettian|magdalenian|last glacial maximum)$/iu

/** A period that is no date, such as `Holocene`, is still something that the item is about. */
export function namedPeriod({ text, lang, name }: Field): ValueOf<'subjects'> | undefined {
  if (name === 'dc.coverage' && !ERA.test(text)) return undefined
  return periodOf(text) ? undefined : { subject: text, lang }
}

/** As tDAR writes it. */
const LABELLED_BOX = /^MaxY: ([-\d.]+), MinY: ([-\d.]+), MaxX: ([-\d.]+), MinX: ([-\d.]+)$/

/** A time, a bare number or a unit, where a place is expected. */
const NO_PLACE =
  /^(?:ark:|hdl:|doi:|Geographic Unit: |(?:ca?\.? |circa )?\d{4}(?:'?s|er(?: Jahre)?|-luku|-talet| ?[-–] ?\d{2,4})?$|\d+$)|^(?:\d\d?(?:st|nd|rd|th) century|siglo [xvi]+|século [xvi]+|[xvi]+e siècle|\d\d?\. Jahrhundert)$|\b(?:January|February|March|April|May|June|July|August|September|October|November|December) \d{4}$/i
/** Without labels there is no telling which is a latitude. */
const BARE_COORDINATES = /^[-+]?\d+\.\d+(?:[ ,;]+[-+]?\d+\.\d+)+$/
const SIDE =
  /\b(north|south|east|west)(?:[ -]?bound)?(?: ?l(?:at|ong)itude)?[:= ]{1,3}(-?\d{1,3}(?:\.\d+)?)(?=$|[ ,;])/gi

/** A box whose four sides are named, in any order: `North 48, South 47.5, East 15, West 14`. */
function namedSides(text: string): Record<string, string | undefined> | undefined {
  if (text.length < 30 || text.length > 250 || text.replace(SIDE, '').search(/[\p{L}\d]/u) !== -1)
    return undefined
  const sides = [...text.matchAll(SIDE)].map(([, side = '', degrees]) => [
    `${side.toLowerCase()}limit`,
    degrees,
  ])
  return sides.length === 4 ? (Object.fromEntries(sides) as Record<string, string>) : undefined
}

export function place({ text, name }: Field): ValueOf<'geoLocations'> | undefined {
  if (name === 'dc.coverage' && (periodOf(text) || ERA.test(text))) return undefined
  if (NO_PLACE.test(text) || BARE_COORDINATES.test(text)) return undefined
  const [, north, south, east, west] = LABELLED_BOX.exec(text) ?? []
  const parts: ReturnType<typeof componentsOf> = north
    ? { northlimit: north, southlimit: south, eastlimit: east, westlimit: west }
    : (namedSides(text) ?? componentsOf(text))
  const isInDegrees = !parts.projection && /deg|^$/i.test(parts.units ?? '')
  if (isInDegrees && parts.east && parts.north) {
    return {
      geoLocationPlace: parts.name,
      geoLocationPoint: { pointLongitude: parts.east, pointLatitude: parts.north },
    }
  }
  if (isInDegrees && parts.northlimit) {
    const geoLocationBox = {
      westBoundLongitude: parts.westlimit,
      eastBoundLongitude: parts.eastlimit,
      southBoundLatitude: parts.southlimit,
      northBoundLatitude: parts.northlimit,
    }
    return { geoLocationPlace: parts.name, geoLocationBox }
  }
  return { geoLocationPlace: text.replace(COVERAGE_LABEL, '') }
}

/** `oai_dc` has a size and a media type in the same field. */
export function extent({ text }: Field): string | undefined {
  return EXTENT.test(text) || (text.includes('cm') && MEASURED.test(text)) ? text : undefined
}

export function mediaFormat(field: Field): string | undefined {
  if ((field.name === 'dc.format' && extent(field)) || BARE_NUMBERS.test(field.text))
    return undefined
  // Some sites write a file's address after its type.
  return field.text.replace(/ https?:\/\/.*/, '')
}
