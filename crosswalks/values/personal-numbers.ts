import type { Warn } from '../warnings.js'
import { mayBeOrganisation } from './organisations.js'

/** What universities and states call the number of a student, an employee or a citizen. */
const LABEL = [
  String.raw`(?:student|staff|employee|matric(?:ulation)?|roll|enrol{1,2}ment|candidate)[ .-]{0,2}(?:id|no|nr|number|nummer)?`,
  'studentennummer|opiskelijanumero|personnummer|fødselsnummer|pesel|codice fiscale',
  String.raw`(?:reg|registration|index|admission)[ .]{1,2}(?:no|number)`,
  String.raw`matr(?:ikel)?[ .-]{0,2}(?:nr|nummer)|matr[ií]cula|matricol[ae]|matricule|nr albumu`,
  String.raw`n(?:[°ºo]|um[eé]ro)\.? (?:d['’e] ?)?(?:[eé]tudiant|aluno|estudante|cuenta)`,
  'nim|npm|nrp|nip|nidn|dni|cpf|öğrenci no|学号',
].join('|')
const NUMBER = String.raw`[a-z]{0,5}[./-]?\d[\da-z./-]{3,24}(?<![./-])`
const LABELLED = new RegExp(
  String.raw`[ ,;/–-]{0,3}[([]?(?<!\p{L})(?:${LABEL})[ .:#-]{0,3}${NUMBER}[)\]]?`,
  'giu',
)

const WHOLE = new RegExp(String.raw`^(?:${LABEL})[ .:#]{1,3}${NUMBER}$`, 'iu')
/** In running text `student`, `roll` or `NIP` alone may stand before any number. */
const SURE_LABEL =
  /(?<!\p{L})(?:(?:student|staff|employee|matriculation|passport|social security)[ -]?(?:id(?: number)?|no|nr|number|nummer)|matr(?:ikel)?[ .-]{0,2}(?:nr|nummer)|n(?:[°ºo]|um[eé]ro)\.? (?:d['’e] ?)?(?:[eé]tudiant|aluno|estudante)|studentennummer|opiskelijanumero|personnummer|nr albumu|pesel|dni|cpf)[ .:#]{1,3}[a-z]{0,2}$/iu

/** A catalogue gives the year of a birth, and never its day. */
const BIRTHDAY =
  /[ ,;]{1,2}[([]?(?:born|b\.|geb\.|geboren|née?|nacid[oa]|nascid[oa]|nat[oa]|\*)(?: (?:on|am|le|el|em|il|op))? ?\d\d?(?:[./-] ?\d\d?[./-] ?|\.? (?:de )?\p{L}{3,10}\.? (?:de )?)\d{4}[)\]]?/giu

/** Whether an identifier is called a student's number or the like. */
export function isLabelledNumber(identifier: string): boolean {
  return identifier.length < 50 && identifier.includes(' ') && WHOLE.test(identifier)
}

/** Whether the words before some digits surely call them a person's number. */
export function announcesPersonalNumber(before: string): boolean {
  return SURE_LABEL.test(before)
}

/** Longer than a year or most postal codes, and no span of years. */
const BARE = String.raw`(?:[a-z]{0,4}\d{6,15}[a-z]?|[a-z]\d{5}|[a-z]\d{1,2}[a-z]\d{5,9}|(?=[\d.]{9})\d{2,4}(?:\.\d{2,5}){2,4}|[a-z]\d{0,3}/(?:[a-z]{2,4}/)?\d{4,6}/\d{2,4})`
const AT_AN_END = new RegExp(
  String.raw`[ ,;]{0,2}[([](?:id:? ?)?(?:${BARE}|\d{5})[)\]]|[ ,;/_–-]{1,3}(?:id:? ?)?${BARE}(?=,|\.?$)|^${BARE}[ ,;/_–-]{1,3}`,
  'gi',
)

function without(numbers: RegExp, name: string, warn: Warn): string {
  const rest = name.replace(numbers, '')
  if (rest === name) return name
  warn("a person's number, such as a student's, is taken out of the text")
  return rest.replace(/^[ ,;/–-]+/, '')
}

/** Any name, without a birthday or a number that is called a student's or the like. */
export function withoutLabelledNumber(name: string, warn: Warn): string {
  return name.length < 300 ? without(BIRTHDAY, without(LABELLED, name, warn), warn) : name
}

/** An author's name without a long number beside it. In an organisation's name a number stays. */
export function withoutBareNumber(name: string, warn: Warn): string {
  if (name.length > 150 || !/\d{3}/.test(name) || mayBeOrganisation(name)) return name
  return /^\S+$/.test(name) && !/\p{Ll}{2}/u.test(name) ? name : without(AT_AN_END, name, warn)
}
