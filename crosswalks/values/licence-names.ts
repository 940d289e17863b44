/** A Creative Commons licence as a text names it. */
export interface Mention {
  /** `by`, `by-nc-sa` and so on, `zero` or `mark`. */
  terms: string
  version?: string
  /** A country's code in an address, `igo`, or `?` for a country that is named in words. */
  port?: string
  /** Where it stands in the text. */
  start: number
  end: number
}

const phrases = (list: string): string =>
  list
    .trim()
    .split(/, |\n */)
    .join('|')
    .replaceAll(' ', "[ _'’-]{0,3}")

/** The terms as the licences' translations have them, in lower case and without accents. */
const TERMS = {
  by: phrases(`attribution, namensnennung, atribucion, reconocimiento, reconeixement, atribuicao
    attribuzione, naamsvermelding, paternite, uznanie autorstwa, erkannande, navngivelse, nimea
    uvedte puvod, uvedte autora, nevezd meg`),
  nc: phrases(`non? commercial[e]?, not for commercial, keine kommerzielle nutzung, nicht kommerziell
    pas d utilisation commerciale, no comercial, nao comercial, uso nao comercial, niet commercieel
    uzycie niekomercyjne, icke kommersiell, ikke kommersiell, ikke kommerciel, ei kaupallinen
    neuzivejte (?:dilo )?komercne, ne add el, nekomercijalno, nekomercialno, μη εμπορικη χρηση`),
  nd: phrases(`non? deriv[a-z]{0,7}(?: works)?, keine bearbeitung(?:en)?, pas de modifications?
    sin obras? derivadas?, sin derivad[ao]s, sin derivar, sense obra derivada, sem derivacoes
    sem derivados, non opere derivate, geen afgeleide werken, bez utworow zaleznych
    inga bearbetningar, ingen bearbeidelser?, ingen bearbejdelser?, ei muutoksia, nezpracovavejte
    nezasahujte do dila, ne valtoztasd, bez prerada, brez predelav, οχι παραγωγα εργα`),
  sa: phrases(`share alike, weitergabe unter gleichen bedingungen, partage dans les memes conditions
    partage a l identique, compartir igual, compartilha igual, partilha igual, gelijk delen
    condividi allo stesso modo, na tych samych warunkach, dela lika, jaa samoin
    del pa samme vilkar, zachovejte licenci, παρομοια διανομη`),
}

/** Words within a licence's name that say nothing of which it is. */
const NEUTRAL =
  phrases(`creative commons, cc, licen[csz][a-z]{0,4}, lizenz, licentie, interna[a-z]{4,8}
  unported, generic, universa?e?l, public, version, v, deed, legal code, domain, dedication, waiver`)

const TOKEN = new RegExp(
  String.raw`(?:[ _:,()"“”/\u2010-\u2015-]{0,5}|[ .;&+]{1,3}(?=(?:n[cd]|sa)(?: ?[^ a-z]|$))| ?\+ ?(?=by))(?:(?:(?<by>${TERMS.by}|by)|(?<nc>${TERMS.nc}|nc)|(?<nd>${TERMS.nd}|nd)|(?<sa>${TERMS.sa}|sa)|(?<zero>cc[ -]?0|cc[ -]?zero|zero)|(?<igo>igo)|v\.|${NEUTRAL})(?![a-z])|(?<version>[1-4]\.[015])(?!\d))`,
  'y',
)
const START = new RegExp(
  String.raw`creative[ -]?commons|(?<![a-z])cc[ _-]?(?:by|0|zero)(?![a-z\d]|\.[1-9])|^(?:licen[cs][a-z]{1,2} )?(?:${TERMS.by})`,
  'g',
)
/** The same restrictions in a writer's own words. */
const IN_OTHER_WORDS = {
  nc: String.raw`no commercial|commercial [a-z]+ (?:is |are )?(?:not|prohibited|forbidden|requires)|not (?:be )?(?:used? )?(?:for [a-z ]{0,10})?commercial|(?:research|educational|academic|personal) (?:use|purposes?) only|non?[ -]?profit|nicht (?:fur )?kommerz|keine? kommerz|(?:usage|utilisation) commerciale? (?:est )?interdit|prohibid[oa] (?:su |el )?uso comercial|uso comercial (?:esta |e )?pro[h]?ibido|некоммерческ|非商业|非営利|fines no comerciales|fins? nao comerci`,
  nd: 'no modifications?|not be (?:modified|altered|changed)|without modification',
  sa: 'under the same (?:licen[cs]e|terms)',
}
const REFUSAL = String.raw`(?<![a-z])(?:not? (?:se )?(?:permit|allow)|nicht (?:erlaubt|gestattet)|geen|ingen|nao (?:e |sao )?permit|non (?:e |sono )?(?:consent|permess)|niet toegestaan|ikke tillatt|inte tillat|prohibit|forbidden|verboten|untersagt|interdit|vietat|prohibid|proibid|verboden|zabronion)`
/** What is refused, by its stem in many languages. */
const USES = {
  nc: 'commerci|comerci|kommer[szc]|komerc',
  nd: 'derivat|derivad|bearbeitung|modifica|bewerking',
}
const refused = (term: keyof typeof IN_OTHER_WORDS): string =>
  term === 'sa'
    ? ''
    : `|${REFUSAL}[^.;]{0,80}?(?:${USES[term]})|(?:${USES[term]})[^.;]{0,30}?${REFUSAL}`
const RESTRICTIONS = (['nc', 'nd', 'sa'] as const).map(
  (term) =>
    [
      term,
      new RegExp(`(?<![a-z])(?:${TERMS[term]}|${IN_OTHER_WORDS[term]}${refused(term)})`),
    ] as const,
)
/** How a sentence goes on after a licence's name. Any other word may be a further term or a country. */
const GOES_ON = String.raw`(?:which|that|and|see|at|as|by|terms|agreement|so|to|in|on|available|https?|www|lizenziert|veroffentlicht|zur|und|siehe|et|qui|voir|y|que|e|en)(?![a-z])`
const RUNS_ON = new RegExp(String.raw`^(?: ?[–—+(-] ?| )(?!${GOES_ON})\p{L}|^, (?![a-z])\p{L}`, 'u')
/** After the version of an old licence, any other word may be the country that it was ported to. */
const NO_PORT = new RegExp(String.raw`^[ )"”]*(?:$|[.;:\n]|[,(]? ?(?:§|(?![a-z]{2}\b)${GOES_ON}))`)

/** The countries whose versions have an SPDX identifier. */
const PORTS = Object.entries({
  au: 'australia',
  at: 'austria|osterreich',
  de: 'germany|deutschland',
  nl: 'netherlands|nederland',
  us: 'united states',
}).map(
  ([port, names]) =>
    [port, new RegExp(`^ (?:${names})(?: licen[cs]e| lizenz)?(?! ?[a-z&/])`)] as const,
)

function mentionAt(text: string, start: number): Mention {
  const found = new Set<string>()
  const versions = new Set<string>()
  let end = start
  TOKEN.lastIndex = start
  for (let token; (token = TOKEN.exec(text)); end = TOKEN.lastIndex) {
    const { version, ...terms } = token.groups as Record<string, string | undefined>
    if (version) versions.add(version)
    for (const term in terms) if (terms[term]) found.add(term)
  }
  const terms = ['zero', 'by', 'nc', 'nd', 'sa'].filter((term) => found.has(term)).join('-')
  if (terms === 'zero') return { terms, version: '1.0', start, end }
  const port = PORTS.find(([, name]) => name.test(text.slice(end, end + 30)))?.[0]
  if (port && versions.size === 1 && versions.has('3.0'))
    return { terms, version: '3.0', port, start, end }
  const version =
    versions.size > 0 && !RUNS_ON.test(text.slice(end, end + 20))
      ? [...versions].join(' and ')
      : undefined
  const mayBePorted = version && version !== '4.0' && !NO_PORT.test(text.slice(end, end + 20))
  return {
    terms,
    version,
    port: found.has('igo') ? 'igo' : mayBePorted ? '?' : undefined,
    start,
    end,
  }
}

/**
 * The Creative Commons licences that a folded text names. A name is read up to its first unknown
 * word, so one in an unknown language has no version, and cannot pass for a freer licence.
 */
export function mentionsIn(text: string): Mention[] {
  const mentions: Mention[] = []
  let readTo = 0
  for (const { index } of text.matchAll(START)) {
    if (index < readTo) continue
    const mention = mentionAt(text, index)
    readTo = mention.end
    if (mention.terms !== '') mentions.push(mention)
  }
  return mentions
}

/** Whether the text speaks of a restriction that a licence with these terms does not have. */
export function restrictsBeyond(text: string, terms: string): boolean {
  return RESTRICTIONS.some(([term, words]) => !terms.includes(term) && words.test(text))
}
