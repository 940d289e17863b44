import type { Warn } from '../warnings.js'
import { withoutEmailAddresses } from './email-addresses.js'
import { announcesPersonalNumber } from './personal-numbers.js'

/** Digits in groups. Whether they are a phone number is told by their form or the word before. */
const DIGITS = /\d[\d ()./\u2011\u2013-]{5,32}\d/g
const MAY_HOLD_PHONE = /\d\d[\d ()./\u2011\u2013-]{1,3}\d\d[\d ()./\u2011\u2013-]{0,3}\d\d/

const after = (words: string): RegExp =>
  new RegExp(
    String.raw`(?:${words})(?: (?:number|no|nr|at|on))?(?: is)?[.:： #–-]{0,4}[+(]{0,2}$`,
    'iu',
  )
const PHONE_WORD = after(
  String.raw`(?:^|[^\p{L}])(?:t[eé]l|tel[eé]?f?|t[eé]l[eé](?:ph|f)oo?n\p{L}{0,7}|phone|fone|ph(?=[.:] ?[+(]|: ?\d{3})|fax|telefax|mob|m[oó]vil|cel|celular|cellulare|telem[oó]vel|tel\.? kom|rufnummer|durchwahl|tfno?|tlfno|handy|tlf|puh|puhelin|whatsapp|тел|телефон|факс|τηλ)|电话|電話|전화`,
)
/** Words that stand before other numbers too: tree rings, cell counts, a library's call numbers. */
const DOUBTFUL_WORD = after(
  String.raw`(?:^|[^\p{L}])(?:mobile?|mobiel|portable|gsm(?=:)|cell|call(?: us| me)?|ring|(?:contact|kontakt|contacto|contato)(?:(?: \p{L}+){1,3} (?:at|on))?)`,
)
const NO_DIALLED_NUMBER = /^(?:\d{4} )+\d{4}$|^\d{1,3}\.\d+ /
/** With 00 in the place of the plus sign. */
const DIALLED_ABROAD = /^00[2-9]\d{1,2} (?:\(0\) ?)?[1-9]\d{0,3} \d[\d ]{5,11}$/
const NORTH_AMERICAN =
  /^(?:1[ .-]\(?)?[2-9]\d\d(?:\) ?[2-9]\d\d[ .\u2011–-]|([.\u2011–-])[2-9]\d\d\1| [2-9]\d\d-)\d{4}$/
const NUMBER_WORD =
  /(?:grant|award|agreement|contract|project|permit|accession|sample|specimen|catalog(?:ue)?(?: [a-z]+)?|serial|lot|no\.?|number|id|#)[: #]{0,3}$/i
const DATE_OR_DECIMAL =
  /^\d{1,3}\.\d+(?:$|[ /–-])|^\d{4}[-/]\d\d[-/]\d\d$|^\d{4} ?[–-] ?\d{4}$|^\d{1,3}(?: 000)+$/
/** What stands between two numbers of one list. */
const AND = /^ ?(?:[,;/]|or|and|oder|ou|o|y)? ?[+(]{0,2}$/
/** Where a run of digits goes on into the next sentence, or into a second number. */
const NUMBER_END = /\. |(?<=\d[^/]{6}) \/ |(?<=\d{4}) \(|(?<=-\d{3}-\d{4}) /

/** Words around a quantity that has a sign. */
const QUANTITY_BEFORE =
  /(?:\b(?:offset|shift|easting|northing|value|total|sum|balance|gain|change|difference|increase|factor|constant|index|timestamp|epoch)s?(?: (?:of|is|was|by))?:?|[=$€£]) ?\+$/i
const UNIT =
  /^ ?(?:[%$€£]|(?:[kMG]?Hz|[kM]?Wh?|k?g|t|ha|[mnµ]?s|bp|USD|EUR|GBP|bytes|years|tonnes)(?![\p{L}'’-]))/u

/** Whether digits after a plus sign are a country's code and a number, and no signed quantity. */
function isInternational(
  digits: string,
  count: number,
  before: string,
  following: string,
): boolean {
  if (count < 9 || DATE_OR_DECIMAL.test(digits) || /^[\d ]{1,9}\.\d+$/.test(digits)) return false
  // No country's code begins with 0, and those that are 1 and 7 have ten digits after them.
  if (count < 11 && /^[017]/.test(digits)) return false
  const isInThousands = /^\d{1,3}(?:[ .]\d{3})+$/.test(digits)
  if (isInThousands && /^\d\D/.test(digits)) return false
  return (
    !(isInThousands || /^\d+$/.test(digits)) ||
    !(QUANTITY_BEFORE.test(before) || UNIT.test(following))
  )
}

function isPhone(digits: string, before: string, following: string, isListed: boolean): boolean {
  const count = digits.replace(/\D/g, '').length
  if (count < 7 || count > 15 || /^(?!x|ext)[\p{L}°]|^ (?:k?m|BCE?|BP)\b/u.test(following))
    return false
  if (PHONE_WORD.test(before) || /^ \((?:phone|tel|fax|mobile)/i.test(following))
    return !/^\d{4} ?[–-] ?\d{4}$|^\d{4}-\d\d-\d\d$/.test(digits) || /:/.test(before.slice(-3))
  if (/(?:^|[\s(:,;]|\p{Ll}{2})\+\(?$/u.test(before))
    return isInternational(digits, count, before, following)
  if (
    DIALLED_ABROAD.test(digits) ||
    (/(?:^|[\s,;|])[TMF]: ?$/.test(before) && /^0\d+ /.test(digits))
  )
    return !/^(?:\d{4} )+\d{3,4}$/.test(digits)
  if (isListed || DOUBTFUL_WORD.test(before))
    return (
      !DATE_OR_DECIMAL.test(digits.replace(/^\d{3}\.\d{3}\./, '')) &&
      !NO_DIALLED_NUMBER.test(digits)
    )
  return NORTH_AMERICAN.test(digits) && !/[\w/=-]$/.test(before) && !NUMBER_WORD.test(before)
}

function withoutPhones(text: string, warn: Warn): string {
  let kept = ''
  let from = 0
  DIGITS.lastIndex = 0
  for (let match; (match = DIGITS.exec(text));) {
    const { 0: found, index } = match
    const digits = found.split(NUMBER_END, 1)[0] as string
    const end = (DIGITS.lastIndex = index + digits.length)
    const before = text.slice(Math.max(0, index - 40), index)
    const isListed = from > 0 && index - from < 9 && AND.test(text.slice(from, index))
    if (announcesPersonalNumber(before)) {
      kept += `${text.slice(from, index).replace(/(?<=[ .:#])[a-z]{1,2}$/i, '')}[number removed]`
      from = end + Number(/^[A-Z](?!\p{L})/u.test(text.slice(end, end + 2)))
      warn("a person's number, such as a student's, is taken out of the text")
      continue
    }
    if (!isPhone(digits, before, text.slice(end, end + 8), isListed)) continue
    const opening = digits.includes(')') ? /\(?\+?\(?$/ : /\+?$/
    kept += `${text.slice(from, index - (opening.exec(before)?.[0].length ?? 0))}${PHONE_REMOVED}`
    from = end
    warn('a phone number is taken out of the text')
  }
  return kept + text.slice(from)
}

const PHONE_REMOVED = '[phone number removed]'
const PHONE_IN_NAME =
  /[ ,;(]{0,3}(?:\b(?:tel|phone|fax|telefon)[.: ]{1,3})?\[phone number removed\]\)?/gi

/** After a name, nine to twelve digits that begin with an area code need no label. */
const DIALLED_AFTER_NAME = /(?<=\p{Ll}),? (?=0[1-9]\d{0,3}[ /-])(0(?:[ /-]?\d){8,11})$/u

/** A name needs no mark where the number stood. */
export function nameWithoutPhone(name: string, warn: Warn): string {
  return MAY_HOLD_PHONE.test(name)
    ? withoutPhones(name.replace(DIALLED_AFTER_NAME, ' Tel. $1'), warn).replace(PHONE_IN_NAME, '')
    : name
}

/** A registrar's metadata is harvested freely, and cannot be called back. */
export function withoutContactDetails(text: string, warn: Warn): string {
  const rest = MAY_HOLD_PHONE.test(text) ? withoutPhones(text, warn) : text
  return withoutEmailAddresses(rest, warn)
}
