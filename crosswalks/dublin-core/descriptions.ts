import type { Context, ValueOf } from '../engine/rules.js'
import type { Field } from '../source/field.js'
import { FieldMap } from '../source/field-map.js'
import { readFunding, readGrantAgreement } from '../values/funding.js'
import { isUrl } from '../values/identifiers.js'
import { firstFields } from './first-fields.js'
import { languageOf } from './mappers.js'
import { withoutPrivateLinks } from './private-links.js'

/** DSpace's own notes on who handled an item, which some sites flatten into `dc:description`. */
const PROVENANCE =
  /^(?:Submitted by .{0,200} on \d{4}-|Made available in DSpace on |Approved for entry into archive |Rejected by .{0,200} reason|Item (?:withdrawn|reinstated|marked as restricted) |Step: \w+ - action|Restored into DSpace |Item was in collections|Embargo set by|Previous issue date: \d|(?:\S{3,15} ){1,2}(?:by|por|par|von|da|door) .{1,200} [a-z]{2} \d{4}-\d\d-\d\dT\d\d:|[^:]{1,100}: \d+ bytes, checksum: )|No\. of bitstreams: \d/

/** A cataloguer's notes, which can be long and are no abstract. */
const NOTE =
  /^(?:Thesis|Dissertation|Tesis|Tese|Thèse|Dissertação)\b[^.]{0,30}(?:\(|submitted|presented|apresentada)|^(?:A|This) (?:thesis|dissertation) (?:submitted|presented)|^(?:(?:Tese|Dissertação) de (?:mestrado|doutora\w+)\.|Comment: |Citation: |Includes bibliograph|Cataloged from|This electronic version was|Title from|Pour toute demande|For (?:permission|more information)|Funding|Acknowledg|(?:We|The authors?) (?:\w+ )?(?:acknowledge|thank)|(?:©|Copyright)(?![^]{300})|This is (?:the|an?) (?:author|accepted|final|peer|pre-?print|post-?print|open))|^This \w+ (?:was|is|has been) (?:\w+ )?(?:supported|funded|digiti[sz]ed|accepted for publication)/i

/** Notes on funding, copyright and versions, wherever in their first sentence they say so. */
const NOTE_BY_WORDS =
  /^.{0,100}?(?:\b(?:gratefully )?acknowledges? (?:the )?(?:financial )?(?:support|funding)|\b(?:is|are|was|were) (?:\w+ )?(?:supported|funded) (?:in part )?by (?:an? )?(?:\w+ ){0,5}(?:grants?|funding|fellowship)|\bauthor'?s?'? (?:(?:accepted|final) manuscript|(?:accepted |final )?version)|\bThis is the abstract (?:only )?of|\bThe (?:definitive|final|published) version of (?:this|the) )|^(?:The|This) (?:work|paper|study|research|project) (?:was|is) (?:\w+ )?(?:supported|funded) |^(?:\w+ )?(?:sponsors|salary support|financial support)\b|^".{1,300}" ?--|^".{300,2000}" ?--(?:Page|P\.|T\.p|Title page)|^(?:(?:Poster|Paper|Talk) )?presented at\b(?![^]{300})|^Another publication with|^(?:Dimensions|Quellen|Sources): /i

/** A form's label for the text that follows, or the colon that is left of it. */
const LABEL =
  /^(?:abstract|resumen|resumo|résumé|zusammenfassung|international audience)(?: ?[:;] | [-–] )|^: /i

/** A heading without its text, a word for none, a bare date, or the address of a preview. */
const NO_DESCRIPTION =
  /^(?:(?:abstract|summary|SeriesInformation):?|absent|\d{4}-\d\d-\d\d|https?:\S+\/(?:thumbnail|preview)\.jpg)$/i

const SHORTEST_ABSTRACT = 100
/** From this length, a second description is an abstract too, most often a translation. */
const SURE_ABSTRACT = 300

const longestByItem = new FieldMap<Field | undefined>()

/** A short text with the item's title near its start and a year near its end is its citation. */
function isCitation({ ownText, parent }: Field): boolean {
  if (ownText.length > 600 || !/\b(?:19|20)\d\d\b[^a-z]{0,30}(?:doi\S*)?$/.test(ownText))
    return false
  const title = parent?.get('dc.title')?.slice(0, 40) ?? ''
  const at = title.length < 15 ? -1 : ownText.indexOf(title)
  return at > 0 && /[.:)] (?:<\w+>|["“])?$/.test(ownText.slice(0, at))
}

const WORDS_OF_RIGHTS = /©|\(c\)|right|licen[cs]|commons|\bCC|permi|access|domain|terms/i

/** An entry of an access list, which names a person, or the file of somebody's consent. */
const ACCESS_LIST =
  /^(?:(?:privileged|authori[sz]ed|permitted|allowed) (?:user|reader|person)s?(?: \([^()]{1,30}\))? ?: |(?:permission|consent) ?: [^/]{1,100}\.(?:pdf|docx?|jpe?g|png)$)/i

/** Some sites put a note on how to cite the item, an order to search engines or an access list among its rights. */
export function statesNoRights({ ownText }: Field): boolean {
  if (ACCESS_LIST.test(ownText)) return true
  if (ownText.endsWith('Follow')) return /^(?:No)?Index(?:No)?Follow$/.test(ownText)
  return ownText.startsWith('Citation: ') && !WORDS_OF_RIGHTS.test(ownText)
}

function mayBeAbstract(field: Field): boolean {
  const text = field.ownText
  return (
    text.length >= SHORTEST_ABSTRACT &&
    !NOTE.test(text) &&
    !NOTE_BY_WORDS.test(text) &&
    !PROVENANCE.test(text) &&
    !isUrl(text) &&
    !isCitation(field)
  )
}

function isAbstract(field: Field, item: Field): boolean {
  if (item.named('dc.description.abstract').length > 0 || !mayBeAbstract(field)) return false
  if (field.ownText.length >= SURE_ABSTRACT) return true
  if (!longestByItem.has(item)) {
    const candidates = firstFields(item, field.name, 100).filter(mayBeAbstract)
    longestByItem.set(item, candidates.sort((a, b) => b.ownText.length - a.ownText.length)[0])
  }
  const longest = longestByItem.get(item)
  return longest === field || longest?.lang !== field.lang
}

/** `oai_dc` has no field for an abstract, so in an item without one a long description is it. */
export function plainDescription(
  wanted: 'Abstract' | 'Other',
): (field: Field, context: Context) => ValueOf<'descriptions'> | undefined {
  return (field, { warn }) => {
    const type = isAbstract(field, field.parent as Field) ? 'Abstract' : 'Other'
    if (type !== wanted || PROVENANCE.test(field.rawText) || NO_DESCRIPTION.test(field.rawText))
      return undefined
    return {
      description: withoutPrivateLinks(field.rawText.replace(LABEL, ''), warn),
      descriptionType: type,
      lang: languageOf(field),
    }
  }
}

export function abstract(field: Field, { warn }: Context): ValueOf<'descriptions'> {
  const description = withoutPrivateLinks(field.rawText, warn)
  return { description, descriptionType: 'Abstract', lang: languageOf(field) }
}

export function fundingNote({ rawText, lang }: Field): ValueOf<'descriptions'> {
  return { description: readFunding(rawText, true).note, descriptionType: 'Other', lang }
}

export function funders(field: Field): ValueOf<'fundingReferences'>[] {
  const { references } = readFunding(field.rawText, true)
  const item = field.parent as Field
  const awards = item.named('oaire.awardnumber')
  // With several funders or several awards, there is no telling which belongs to which.
  const isPair =
    references.length === 1 && awards.length === 1 && item.named(field.name).length === 1
  return isPair
    ? [{ awardNumber: awards[0]?.text, ...references[0] } as ValueOf<'fundingReferences'>]
    : references
}

const NAMES_AWARD = /^.{5,150} \((?:Grant|Award|Contract) [^()]{4,60}\)$/

/** `oai_dc` has a sponsor as one more description. It is known by its award. */
export function describedFunders({ ownText }: Field): ValueOf<'fundingReferences'>[] | undefined {
  if (ownText.length > 230 || !NAMES_AWARD.test(ownText)) return undefined
  return readFunding(ownText).references.filter(({ awardNumber }) => awardNumber)
}

export function grant({ text }: Field): ValueOf<'fundingReferences'> | undefined {
  return readGrantAgreement(text)
}
