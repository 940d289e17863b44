// No list can hold every way to deny a licence or to give it to a part, in every language. So the
// words before a licence's name must be known ones. They are in lower case and without accents.

const WORK = `work works data dataset datasets set package database resource item items document article paper
  thesis dissertation report book chapter manuscript preprint postprint publication material materials content contents information
  software collection version record file files text product
  werk dokument daten datensatz artikel arbeit beitrag inhalt publikation veroffentlichung
  oeuvre œuvre ouvrage donnees jeu travail these ressource obra trabajo datos conjunto articulo documento recurso tesis
  trabalho dados artigo opera dati lavoro articolo utwor praca verk verket teos dilo`

const THIS = `this these dieses dieser diese cette cet ce ces esta este estos estas quest questa questo questi
  dit deze ten ta detta dette tama toto aquesta aquest`

const GRANTING = `the a an is are has have been was were be being can may it they all and of to in into with as by at
  on for per under here hereby also now made free charge freely openly fully permanently marked protected publicly available licensed licenced license licence
  licenses licensing released published distributed provided shared offered subject conforms governed covered dedicated
  placed use used usage reuse reused terms conditions according accordance following open access public domain
  rights right copyright creative commons universal international attribution standard dedication waiver view copy visit see http https www url uri
  der die das den dem ist sind steht stehen wird werden unter einer eine lizenz lizenziert veroffentlicht nutzung
  le la les l d de du des un une est sont mis mise mises disposition selon sous termes diffuse diffusee distribue publie
  el los las una se bajo licencia licenciado licenciada distribuye publica sujeta sujeto encuentra estan disponible disponivel disponibile acceso abierto
  o os uma e com sob licenca acesso aberto il i con sotto licenza distribuita distribuito rilasciata rilasciato
  het een valt onder licentie gelicenseerd jest dostepny dostepna na licencji licencja
  ar er en licens licensierat lisens lisensiert lisensoitu lisenssi podleha licenci llicencia subjecta sota`

const wordsOf = (list: string): string[] => list.trim().split(/\s+/)
const KNOWN = new Set([WORK, THIS, GRANTING].flatMap(wordsOf))
const THIS_WORK = new RegExp(
  String.raw`\b(?:${wordsOf(THIS).join('|')}) (?:[a-z-]{1,20} ){0,4}(?:${wordsOf(WORK).join('|')})\b`,
)
/** Such a notice names the holder or the publisher, who may be anyone. */
const HOLDER =
  /^\W{0,3}(?:©|\(c\)|copyright|(?:distributed|published|licensed) by )|\bto the extent possible under law\b|\bwaives (?:any|all) /

/** `The counts are licensed`. English words for a part are known, and are refused elsewhere. */
const ENGLISH_SUBJECT = /^ ?the [a-z]+ (?=is |are )/

/** The verb whose subject has the licence, or the word that joins a second verb to it. */
const VERB = new Set(
  wordsOf(`is are has have was were be can may and ist sind steht stehen wird werden und est sont et se esta estan
    y e valt en jest ar er on podleha`),
)
const AGENT =
  /(?<=\b(?:licen[cs]ed|released|published|distributed|provided|available)) (?:by|from|through) .{1,100}?(?= under )/
const RELATIVE = /^(?:which|that|qui|que|che|welche[rs]?)$/

/**
 * `This work by Ada Lee is licensed under`: a title or an author may stand between the work and its
 * verb. Without a verb the licence is another thing's: `This thesis reprints a paper published under`.
 */
function endsInGrant(words: string[]): boolean {
  const unknown = words.findLastIndex((word) => !KNOWN.has(word))
  return (
    !RELATIVE.test(words[unknown] ?? '') && words.slice(unknown + 1).some((word) => VERB.has(word))
  )
}

/** Whether the words of a sentence, up to a licence's name, are known to give it to the work. */
export function introducesGrant(before: string): boolean {
  if (HOLDER.test(before)) return true
  if (THIS_WORK.test(before) && endsInGrant(before.replace(AGENT, '').match(/\p{L}+/gu) ?? []))
    return true
  const clause = before.slice(before.lastIndexOf(';') + 1).replace(ENGLISH_SUBJECT, '')
  return (clause.match(/\p{L}+/gu) ?? []).every((word) => KNOWN.has(word))
}
