import { folded, foldedKey } from './lookup.js'

/** How the placeholders begin, which spares most text the look-up. */
const beginnings = new Set<string>()

function keys(list: string): Set<string> {
  const phrases = list.trim().split(/,\s*|\n\s*/)
  for (const phrase of phrases)
    beginnings.add(phrase.slice(0, 4).toLowerCase()).add(folded(phrase).slice(0, 4))
  return new Set(phrases.map(foldedKey))
}

/** What forms and exporters put in a required field, and that is nobody's name. */
const FILLERS = keys(`
  not applicable, not available, not supplied, not provided, not specified, not given, not stated
  not recorded, not reported, not set, not defined, not known, not entered, not assigned, non applicable
  none given, none stated, none provided, none supplied, none specified, none available, none listed, unspecified
  undefined, unavailable, no value, no information, no information available, no name, no author
  no title, no keywords, no abstract, no abstract available, no abstract provided, no abstract is available
  abstract not available, abstract unavailable, no description, no description available
  no description provided, description not available, no geographic description provided
  no project title found, to be determined, to be announced, to be added, to be completed, tbd, tbc
  no information at this time, see title, see abstract
  placeholder, placeholder parent metadata value, object Object, lorem ipsum
  keine Angabe, keine Angaben, nicht angegeben, nicht verfügbar, nicht zutreffend, nicht vorhanden
  non disponible, non renseigné, non précisé, non spécifié, sans objet, pas de résumé
  no aplica, no aplicable, no disponible, no especificado, sin especificar, sin información, sin datos
  sin resumen, não se aplica, não aplicável, não disponível, não informado, não informada, não consta
  sem informação, sem resumo, non disponibile, non applicabile, non specificato
  niet van toepassing, niet beschikbaar, brak danych, nie dotyczy, ej angivet, ikke oppgitt, ei tiedossa
  ohne Angabe, entfällt, keine Schlagworte, keine Schlagwörter, sin palabras clave, sem palavras-chave, saknas
  neuvedeno, нет данных, please select, select one`)

/** Fillers that are also names, or could be a title. */
const NOTHING =
  keys(`none, null, nil, missing, ninguno, ninguna, nenhum, nenhuma, aucun, aucune, néant
  keine, nessuno, nessuna, geen, brak`)

const UNKNOWN = keys(`unknown, unknown author, author unknown, unknown creator, unknown photographer
  photographer unknown, unbekannt, inconnu, inconnue, auteur inconnu, desconocido, desconocida
  autor desconocido, desconhecido, desconhecida, sconosciuto, onbekend, nieznany, okänd, ukjent, ukendt, tuntematon`)

/** `Na` is sodium and a surname, `Nan` a river and a given name, so case and signs count here. */
const ABBREVIATION =
  /^[[(<]?(?:#?[nN] ?[/\\] ?[aAdD]\.?|[nN]\. ?[aA]\.?|NA|na|NaN|nan|NULL|null|NONE|none|TBA|TODO|k\. ?A\.|n\.v\.t\.|nvt|s\/[dn]|#(?:REF!|VALUE!|NAME\?)|\\N|-9999|(?<=[[(<])(?:blank|empty)|[sS]\. ?[nl]\.|[-–—_.?*/ ]+|x{3,}|X{4,})[\])>]?$/

/** A form's own sentence for an empty field: `No surname for contact provided`. */
const NOT_PROVIDED =
  /^\[?no (?:(?:project|project personnel|project personnel given|given|geographic|statement of intellectual|statement of|additional) )?(?:funding|rights|(?:sur)?name|title|abstract|description|summary|keywords?|information|methods?|address|organi[sz]ation|affiliation|publisher|author|creator|licen[cs]e information)(?: (?:information|statement|name))?(?: (?:for \w+|of geographic coverage))? (?:(?:was|is) )?(?:provided|described|given|supplied|specified|entered|listed|available)\.?\]?$/i

const LONGEST = 55

/** Whether the text only fills a field, and could not be part of a person's name. */
export function isFiller(text: string): boolean {
  return (
    mayBePlaceholder(text) &&
    (ABBREVIATION.test(text) || FILLERS.has(foldedKey(text)) || NOT_PROVIDED.test(text))
  )
}

/** Whether the text says that there is something, and that nobody knows what. */
export function saysUnknown(text: string): boolean {
  return text.length <= LONGEST && UNKNOWN.has(foldedKey(text))
}

const PLACEHOLDER_START = new RegExp(
  `^[^a-z\\d]{0,3}(?:${[...beginnings].join('|').replaceAll(' ', '[ _-]?')}|no |[nks][ ./\\\\]|nan?\\b|nvt|ref!|value!|name\\?|blank|empty|9999|n$|tba|todo|xxx|[^a-z\\d\\x80-\\uffff]*$|[–—])`,
  'i',
)

const FIRST_LETTERS = new Set([...beginnings, 'nan', 'nvt', 'tba', 'todo', 'xxx'].map(firstLetters))

/** The first three characters as a number, in either case, if they are letters of ASCII. Else 0. */
function firstLetters(text: string): number {
  let code = 0
  for (let index = 0; index < 3; index++) {
    const letter = (text.charCodeAt(index) | 32) - 96
    if (letter < 1 || letter > 26) return 0
    code = code * 32 + letter
  }
  return code
}

function mayBePlaceholder(text: string): boolean {
  if (text.length > LONGEST) return false
  const code = firstLetters(text)
  return (code === 0 || FIRST_LETTERS.has(code)) && PLACEHOLDER_START.test(text)
}

/** Whether a whole value only stands in for one: `n/a`, `None`, `unknown`. */
export function isPlaceholder(text: string): boolean {
  if (!mayBePlaceholder(text)) return false
  const key = foldedKey(text)
  if (key !== '' && (FILLERS.has(key) || NOTHING.has(key) || UNKNOWN.has(key))) return true
  if (NOT_PROVIDED.test(text)) return true
  const [first = '', second] = text.split(', ')
  return first === second ? isPlaceholder(first) : ABBREVIATION.test(text)
}
