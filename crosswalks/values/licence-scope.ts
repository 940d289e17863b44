import { introducesGrant } from './licence-lead-in.js'

const anyOf = (list: string): string =>
  `(?<![a-z])(?:${list
    .trim()
    .split(/\s*[,\n]\s*/)
    .join('|')})(?![a-z])`

// All of these are matched against text in lower case and without accents.

const RESERVED = new RegExp(
  anyOf(`all (?:other )?rights (?:are )?reserved, alle rechte vorbehalten, tous (?:les )?droits reserves
    todos los derechos reservados, todos os direitos reservados, tutti i diritti (?:sono )?riservati
    alle rechten voorbehouden, wszelkie prawa zastrzezone, reservados todos (?:los derechos|os direitos)
    (?<!algunos |alguns )(?:derechos|direitos) reservados, tots els drets reservats, alla rattigheter forbehall[a-z]+
    alle rettigheter (?:er )?(?:forbeholdt|reservert), alle rettigheder forbeholdes, kaikki oikeudet pidatetaan
    vsechna prava vyhrazena, minden jog fenntartva, все права защищены`),
)
const EXCEPTION = new RegExp(
  anyOf(`except, excepting, exceptions?, commons clause, subject to (?:the )?(?:following|these|additional) restrictions, excluding, excluded, excludes, unless otherwise, apart from, other than
    (?:needs?|requires?) permission, permission (?:(?:of|from) [a-z]+ (?:[a-z]+ )?(?:[a-z]+ )?)?is required, must (?:first )?obtain (?:[a-z]+ )?(?:[a-z]+ )?permission, for personal use, on request, proprietary
    (?:may|must|can) ?not be (?:re)?(?:distributed|shared|copied), (?:re)?distribution is (?:prohibited|forbidden|not)
    does not (?:apply|cover|extend), no longer, ausser, ausgenommen, ausnahme, gilt nicht, sauf, hormis
    excepto, salvo, excepcion, exceto, excecao, tranne, eccetto, behalve, uitgezonderd, uitzondering
    exclusion de, excluyendo, excluindo, eccezione, esclusione, undantag[a-z]*, unntatt, unntak, undtagen, wyjatkiem
    lukuun ottamatta, vyjimkou, do not (?:re)?(?:distribute|share|copy)`),
)
const DENIAL = new RegExp(
  anyOf(`not, never, cannot, [a-z]+n['’]t, neither, unless, if, nicht, kein, keine, pas, no (?:esta|es|se), nao
    non e, niet, previously, formerly, original(?:ly)?, will be, would be, may be (?:re)?licensed, until, after
    plans?, intends?, considering, recommends?, encourages?, embargoed, ikke, inte, nie, ei, without an?, either, similar to`),
)
const PARTS = `figures?, figs?, images?, documentation, questionnaires?, music, photos?, photographs?, pictures?, illustrations?, maps?, basemaps?
  tables?, logos?, icons?, covers?, chapters?, appendix, appendices, pages?, abstracts?, metadata, code
  scripts?, portions?, parts?, excerpts?, third[ -]part(?:y|ies), supplement(?:ary|al), abbildung(?:en)?, bilder
  introduction, preface, foreword, fonts?, titelbild, umschlag[a-z]*, grafiken, couverture, portada, capa, copertina
  ilustraciones, ilustracoes, illustrazioni, figuren, bilderna, zdjecia, kuvat
  fotos?, karten?, metadaten, teile?, cartes?, metadonnees, parties?, figuras?, imagen(?:es|s)?, imagem
  mapas?, metadatos, metadados, partes?, fotografias?, immagin[ei], metadati, afbeelding(?:en)?`
const PART = new RegExp(
  `(?<!this |these |diese |cette |esta |este )${anyOf(PARTS)}|` +
    anyOf(`only, some(?! rights), certain, most, nur, einige, seule?s?, seulement, uniquement, solo, solamente, apenas
      somente, soltanto, alleen, contains?, includes?, enthalt, contient, contiene, contem, bevat, accompanying, adapted from, derived from, based on, reused, taken from, source data`),
)
const VERSIONS = `p(?:re|ost)[ -]?prints?, prepublications?, vorabdruck, version of record, (?:accepted|submitted) manuscript
  (?:earlier|previous|prior|older|first|draft|submitted|accepted|published|publisher['’]?s|arxiv) (?:[a-z]+ )?(?:versions?|editions?)
  verlagsversion, version (?:editeur|publiee|anterieure|publicada|anterior), versao (?:publicada|anterior)`
/** Nothing shows that the item is the version which a statement names, unless it says `this`. */
const OTHER_VERSION = new RegExp(
  `(?<!(?:this|dieser|diese|cette|ce|esta|este|questo) (?:is (?:an?|the) )?(?:(?:author\\S{0,2}|final|peer.reviewed) ){0,3})${anyOf(VERSIONS)}`,
)
const LIMITED_AFTERWARDS = new RegExp(
  `${anyOf(`applies, apply, covers, gilt, s'applique, se aplica, for, fur, pour, para, per, voor`)}[^.]{0,30}?(?:${anyOf(PARTS)}|${OTHER_VERSION.source})|` +
    `^[ )§]*${anyOf('only, nur, or, oder, ou, until, after, from \\d+')}|^[ §]*\\(${anyOf(PARTS)}|for (?:an )?example|^ ?\\?|^ (?:in|ab|en|desde) 20\\d\\d`,
)
const PART_KEPT_BACK = new RegExp(
  `${anyOf(PARTS)}[^.]{0,60}?(?:©|${anyOf('copyright, copyrighted, permission, not covered, not included, reserved, own licen[cs]es?, other licen[cs]es?')})`,
)
/** A later sentence or clause that is about a part gives it other terms, in whatever words. */
const ABOUT_A_PART = new RegExp(
  String.raw`(?:[.;] |\n)(?:(?:the|all|die|alle|les|las|los|as|os|le|de) )?(?!metada|code|page)${anyOf(PARTS)}`,
)
const ONLY_A_PART = new RegExp(
  `^(?:the |only )?${anyOf(PARTS)}(?::| only| licen[cs]e| (?:is|are) (?:licen|under|released))`,
)
/** `Except where otherwise noted`, which a repository puts before every item's licence. */
const STANDING_NOTICE =
  /otherwise|sofern|soweit|contraire|contrari[oa]|otra cosa|diversamente|anders/
const SENTENCE_END = /[.!?] |\n/

function sentenceBefore(text: string, start: number): string {
  const before = text.slice(0, start).replace(/\b(figs?|pp?|no)\. /g, '$1 ')
  return before.split(SENTENCE_END).at(-1) ?? ''
}

/** A sentence that only points to the licence's text depends on the one before it. */
function leadIn(text: string, start: number): string {
  const before = sentenceBefore(text, start)
  const isPointer = before.startsWith('to view a copy') && start > before.length + 2
  return isPointer ? sentenceBefore(text, start - before.length - 2) : before
}

function isLimited(text: string, { start, end }: Span): boolean {
  const before = sentenceBefore(text, start)
  const [after = ''] = text.slice(end).split(SENTENCE_END, 1)
  if (DENIAL.test(before) || PART.test(before) || /^text ?: ?$/.test(before)) return true
  if (OTHER_VERSION.test(before)) return true
  return LIMITED_AFTERWARDS.test(after) || ABOUT_A_PART.test(text.slice(end))
}

interface Span {
  start: number
  end: number
}

/** Whether a statement gives the licence that it names at these places to the whole work. */
export function grantsToWholeWork(text: string, mentions: readonly Span[]): boolean {
  if (RESERVED.test(text) || EXCEPTION.test(text) || PART_KEPT_BACK.test(text)) return false
  return (
    !mentions.some((mention) => isLimited(text, mention)) &&
    mentions.some(({ start }) => introducesGrant(leadIn(text, start)))
  )
}

/** Whether a statement that names a licence denies it, or gives it to less than the whole work. */
export function limits(text: string, mentions: readonly Span[]): boolean {
  if (mentions.length === 0 || STANDING_NOTICE.test(text)) return false
  return EXCEPTION.test(text) || mentions.some((mention) => isLimited(text, mention))
}

/** Whether a short statement beside a licence keeps the work, or all but a part, out of it. */
export function withholds(text: string): boolean {
  // A repository's standing notice gives way to an item's own licence.
  if (/unless|otherwise|except|sauf|salvo|sofern|soweit/.test(text)) return false
  return RESERVED.test(text) || ONLY_A_PART.test(text)
}
