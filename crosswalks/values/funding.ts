import type { FundingReference } from '../record/record.js'
import { withoutHtml } from './html.js'
import { folded } from './lookup.js'
import { mayBeOrganisation } from './organisations.js'
import { isPlaceholder } from './placeholders.js'
import { mayBePostcode } from './postal-addresses.js'
import { normaliseParagraphs, PARAGRAPH_BREAK } from './text.js'

/** The funders that OpenAIRE's grant agreements name by a code, with Crossref's number for each. */
const FUNDERS: Record<string, [string, string?]> = {
  EC: ['European Commission', '501100000780'],
  ERC: ['European Research Council', '501100000781'],
  FCT: ['Fundação para a Ciência e a Tecnologia', '501100001871'],
  NSF: ['National Science Foundation', '100000001'],
  NIH: ['National Institutes of Health', '100000002'],
  WT: ['Wellcome Trust'],
  NWO: ['Nederlandse Organisatie voor Wetenschappelijk Onderzoek', '501100003246'],
  SNSF: ['Swiss National Science Foundation'],
  FWF: ['Austrian Science Fund', '501100002428'],
  DFG: ['Deutsche Forschungsgemeinschaft', '501100001659'],
  ANR: ['Agence Nationale de la Recherche', '501100001665'],
  AEI: ['Agencia Estatal de Investigación'],
  MINECO: ['Ministerio de Economía y Competitividad'],
}
const KNOWN_ACRONYM =
  /^(?:US |U\.S\. )?(?:NSF|NIH|NASA|NOAA|USDA|USGS|DOE|EPA|NERC|NSERC|ERC|EU|DFG|BMBF|ANR|FCT|NWO|FWO|FWF|SNSF|CNPq|CAPES|FAPESP|CONACYT|CONICET|JSPS)\b|forschung/

const NO_FUNDING =
  /^(?:no|none|(?:no|without|not any) (?:(?:external|specific|outside|additional|direct|dedicated|financial|grant) ){0,2}(?:fund(?:ing|ers?|s)|sponsor(?:s|ship)?|grants?|support)(?: (?:was |were |has been )?(?:received|provided|declared|reported|obtained|used|source|to (?:declare|report)))?(?: for this \w+)?|(?:un|not |non-?|self[ -]?)(?:funded|sponsored|financed)|none (?:declared|received|reported)|(?:this|the) \w+ (?:was (?:not funded|unfunded)|(?:has |have )?(?:received|had|receives) no .*|did not receive any .*)|(?:sin|sem) (?:financia\w+|patrocin\w+|fomento|apoio)(?: extern[oa])?|(?:no|nao) (?:recibio|recebi|recebeu|houve|hubo) financia\w+|(?:keine|ohne) (?:externe )?(?:forderung|finanzierung|drittmittel)|(?:aucun|sans|pas de) financement(?: \w+)?|nessun finanziamento(?: \w+)?|geen (?:externe )?(?:financiering|subsidie)|nicht gefordert|(?:non|no|nao|niet|ikke|ej) (?:ge)?finan[czs]\w+|nao possui|sem bolsa|ei rahoitusta|bez finansowania|eigenmittel|eigenfinanzier\w+|(?:fonds|financement) propres?|(?:financia\w+|recursos|fondos) propr?i[ao]s?|(?:own|personal) (?:funds|funding|resources)|self|private|authors?|others?|ou?tr[oa]s?|autres?|altr[oi]|sonstige|andere|no fund(?:ing|s) (?:was|were) received[a-z ]{0,60}|the author(?:s|\(s\))? declares? that no fund(?:ing|s) (?:was|were) received|ingen (?:ekstern |extern )?finansiering|brak finansowania|yes|funding: (?:none|n\/a)|there (?:was|is) no (?:\w+ )?funding(?: for this \w+)?|autofinancia\w+|recursos propios)\.?$/

const SENTENCE =
  /(?<![a-z])(?:was|were|is|are|has|have|by|we|our|this|these|from|through|thanks?|supported|funded|financed|funding|provided|received|acknowledges?|wurden?|wird|durch|gefordert|diese[rs]?|ete|est|finance[es]*|soutenue?|cette|ce|fue|foi|ha|han|sido|este|esta|por|pel[oa]|financiad[oa]s?|cuenta|gracias|agradece\w*|stat[oa]|finanziat[oa]|quest[oa]|werd|door|gefinancierd)(?![a-z])/
/** An English name has capitals where these have none. */
const PROSE = / (?:the [a-z]|[a-z]{3,20}ed |paid |gave )/
const SAYS_FUNDING = /fund|support|grant|financ|sponsor|award|förder|soutenu|apoy|apoi/i

const NUMBER = String.raw`(?=[\w./-]*\d{2})[A-Z\d][\w./-]{2,40}`
const LABEL = String.raw`(?:(?:under|through|via|with) (?:the )?)?(?:[Cc]ooperative )?(?:(?:[Gg]rant|[Aa]ward|[Cc]ontract|[Pp]roject|[Aa]greement)s? ){0,2}(?:(?:[Nn]umbers?|[Nn]os?\.?|ID|#):? ?)?`
const WITH_AWARDS = new RegExp(
  String.raw`^(\D{2,200}?)(?:[:,]? [-–] |[:,] ?| \(| \[| )${LABEL}((?:(?!USA? |UK )[A-Z]{2,5} )?${NUMBER}(?:(?:,|,? and| &) ${NUMBER}){0,20})[)\]]?$`,
)
/** An award, or whom it went to, that is left in what would be a funder's name. */
const MORE_THAN_A_NAME =
  /\b(?:numbers?|nos?\.) |\b(?:fellowship|scholarship|grant|award)s? to | (?:under|to|with|and|of|for)$/
/** `Bay Council (BC) BC`, where the award's number begins with the acronym again. */
const REPEATED_ACRONYM = /(?<=\(([A-Z]{2,8})\)) \1$/
const YEARS = /^(?:FY ?)?(?:19|20)\d\d(?:[-/](?:19|20)?\d\d)?$/

/** Whether the text says that nobody funded the work. */
export function saysNoFunding(text: string): boolean {
  return text.length < 250 && (isPlaceholder(text) || NO_FUNDING.test(folded(text)))
}

function decoded(text: string | undefined): string | undefined {
  return text?.replace(/%2F/gi, '/').replaceAll('%20', ' ').trim() || undefined
}

/** A number such as `UID/MAR/041/2013` is often written with its slashes. It ends at the jurisdiction. */
function withWholeNumber(parts: (string | undefined)[]): (string | undefined)[] {
  const digits = parts.findIndex((part) => !part || /\d/.test(part))
  if (digits < 1 || !parts[digits]) return parts
  const end = parts.findIndex((part, index) => index > digits && /^(?:[A-Z]{2})?$/.test(part ?? ''))
  return end === -1 ? [parts.join('/')] : [parts.slice(0, end).join('/'), ...parts.slice(end)]
}

/** OpenAIRE's `info:eu-repo/grantAgreement/Funder/Programme/Number/Jurisdiction/Title/Acronym`. */
export function readGrantAgreement(text: string): FundingReference | undefined {
  const [, path] = /^info:eu-repo\/grantAgreement\/(.+)/i.exec(text) ?? []
  const [first, programme, ...rest] = path?.split('/', 12).map(decoded) ?? []
  if (!first || /^funder$/i.test(first)) return undefined
  // Some write the country first, and some leave out the programme.
  const isCountry = /^[A-Z]{2}$/.test(first) && !Object.hasOwn(FUNDERS, first)
  const code = isCountry && programme && Object.hasOwn(FUNDERS, programme) ? programme : first
  const [awardNumber, , title, acronym] =
    !rest[0] && /^\d{5,}$/.test(programme ?? '') ? [programme] : withWholeNumber(rest)
  const [funderName, id] = Object.hasOwn(FUNDERS, code)
    ? (FUNDERS[code] as [string, string?])
    : [code]
  return {
    funderName,
    ...(id && {
      funderIdentifier: `https://doi.org/10.13039/${id}`,
      funderIdentifierType: 'Crossref Funder ID',
    }),
    awardNumber,
    awardTitle: title ?? acronym,
  }
}

function isFunderName(name: string, isExpected: boolean): boolean {
  if (!/^\p{Lu}|^\p{Lo}/u.test(name) || /\d\d|: |https?:|@/.test(name)) return false
  if (MORE_THAN_A_NAME.test(name)) return false
  if (SENTENCE.test(folded(name)) || PROSE.test(name) || name.split(' ').length > 20) return false
  if (/^(?:grant|award|project|contract)s?(?: no\.?| number| id)?$/i.test(name)) return false
  return (
    (isExpected && !/^\S+ [a-z]+$/.test(name)) ||
    KNOWN_ACRONYM.test(name) ||
    mayBeOrganisation(name)
  )
}

function referencesIn(written: string, isExpected: boolean): FundingReference[] | undefined {
  const agreement = readGrantAgreement(written)
  if (agreement) return [agreement]
  if (written.length > 250) return undefined
  const text = written.replace(/(?<=[\d)]|\p{Ll}{5})\.$/u, '')
  const [, name = '', numbers] = WITH_AWARDS.exec(text) ?? []
  if (!numbers) return isFunderName(text, isExpected) ? [{ funderName: text }] : undefined
  if (mayBePostcode(name, text.slice(name.length))) return undefined
  const awards = numbers.split(/,? and |, | & /)
  const isBalanced = name.split('(').length === name.split(')').length
  if (!isBalanced || awards.some((award) => YEARS.test(award))) return undefined
  // Before a number, unknown capitals are more often a programme than a funder: `DEB 1555641`.
  return isFunderName(name, isExpected && /\p{Ll}/u.test(name))
    ? awards.map((awardNumber) => ({ funderName: name.replace(REPEATED_ACRONYM, ''), awardNumber }))
    : undefined
}

export interface Funding {
  references: FundingReference[]
  /** The whole text, where some of it could not be split into funders and awards. */
  note?: string
}

/**
 * Free text about funding. A sentence never becomes a funder's name. Where a field `holdsNames`,
 * a name needs no word that marks an organisation.
 */
export function readFunding(raw: string, holdsNames = false): Funding {
  const text = normaliseParagraphs(withoutHtml(raw))
  const pieces = text.split(PARAGRAPH_BREAK, 200).filter((piece) => piece && !saysNoFunding(piece))
  const found = pieces.map((piece) => {
    const listed = piece
      .split(/; ?/, 50)
      .filter(Boolean)
      .map((item) => referencesIn(item, holdsNames))
    return listed.includes(undefined) ? undefined : (listed as FundingReference[][]).flat()
  })
  const references = found.flatMap((each) => each ?? [])
  if (!found.includes(undefined) && pieces.length < 200) return { references }
  return { references, note: SAYS_FUNDING.test(text) ? text : `Funding: ${text}` }
}
