const anyOf = (list: string): string =>
  `(?<![a-z])(?:${list
    .trim()
    .split(/\s*[,\n]\s*/)
    .join('|')})(?![a-z])`

// All of these are matched against text in lower case and without accents.

const RESERVED = new RegExp(
  anyOf(`all (?:other )?rights (?:are )?reserved, alle rechte vorbehalten, tous (?:les )?droits reserves
    todos los derechos reservados, todos os direitos reservados, tutti i diritti (?:sono )?riservati
    alle rechten voorbehouden, wszelkie prawa zastrzezone`),
)
const EXCEPTION = new RegExp(
  anyOf(`except, excepting, exception, excluding, excluded, excludes, unless otherwise, apart from, other than
    does not (?:apply|cover|extend), no longer, ausser, ausgenommen, ausnahme, gilt nicht, sauf, hormis
    excepto, salvo, excepcion, exceto, excecao, tranne, eccetto, behalve, uitgezonderd`),
)
const DENIAL = new RegExp(
  anyOf(`not, never, cannot, [a-z]+n['’]t, neither, unless, if, nicht, kein, keine, pas, no (?:esta|es|se), nao
    non e, niet, previously, formerly, was, were, will be, would be, may be (?:re)?licensed, until, after
    plans?, intends?, considering, recommends?, either, similar to`),
)
const PARTS = `figures?, figs?, images?, photos?, photographs?, pictures?, illustrations?, maps?, basemaps?
  tables?, logos?, icons?, covers?, chapters?, appendix, appendices, pages?, abstracts?, metadata, code
  scripts?, portions?, parts?, excerpts?, third[ -]part(?:y|ies), supplement(?:ary|al), abbildung(?:en)?, bilder
  fotos?, karten?, metadaten, teile?, cartes?, metadonnees, parties?, figuras?, imagen(?:es|s)?, imagem
  mapas?, metadatos, metadados, partes?, fotografias?, immagin[ei], metadati, afbeelding(?:en)?`
const PART = new RegExp(
  `(?<!this |these |diese |cette |esta |este )${anyOf(PARTS)}|` +
    anyOf(`only, some(?! rights), certain, most, nur, einige, seule?s?, seulement, uniquement, solo, solamente, apenas
      somente, soltanto, alleen, adapted from, derived from, based on, reused, taken from, source data`),
)
const LIMITED_AFTERWARDS = new RegExp(
  `${anyOf(`applies, apply, covers, gilt, s'applique, se aplica, for, fur, pour, para, per, voor`)}[^.]{0,30}?${anyOf(PARTS)}|` +
    `^[ )§]*${anyOf('only, nur, or, oder, ou, until, after, from \\d+')}|^[ §]*\\(${anyOf(PARTS)}`,
)
const PART_KEPT_BACK = new RegExp(
  `${anyOf(PARTS)}[^.]{0,60}?(?:©|${anyOf('copyright, copyrighted, permission, not covered, not included, reserved, own licen[cs]es?, other licen[cs]es?')})`,
)
const SENTENCE_END = /[.!?] |\n/

/** Whether a statement gives the licence that stands from `start` to `end` to the whole work. */
export function grantsToWholeWork(text: string, start: number, end: number): boolean {
  if (RESERVED.test(text) || EXCEPTION.test(text)) return false
  const before =
    text
      .slice(0, start)
      .replace(/\b(figs?|pp?|no)\. /g, '$1 ')
      .split(SENTENCE_END)
      .at(-1) ?? ''
  const [after = ''] = text.slice(end).split(SENTENCE_END, 1)
  if (DENIAL.test(before) || PART.test(before) || LIMITED_AFTERWARDS.test(after)) return false
  return !PART_KEPT_BACK.test(text)
}
