import type { Warn } from '../warnings.js'

const AT = String.raw`(?:@| ?[[({](?:at|AT|@)[\])}] ?)`
const DOT = String.raw`(?:\.| ?[[({](?:dot|DOT)[\])}] ?)`
const LABEL = String.raw`[\p{L}\d-]{1,63}`
/** The ending is in one case throughout, which spares `Fe3O4@SiO2.The`. */
const ADDRESS = new RegExp(
  String.raw`(?:mailto:)?(?<![\p{L}\d_.+%'-])[\p{L}\d_][\p{L}\d_.+%'-]{0,63}${AT}(?:${LABEL}${DOT}){1,6}(?:(?:[a-z]{2,24}|[A-Z]{2,6}|Com|Org|Edu|Gov)(?![\p{L}\d])|com|org|edu|gov|net)`,
  'gu',
)
const MAY_HOLD_ADDRESS = /@|[[({](?:at|AT)[\])}]/

/** Digits in groups. Whether they are a phone number is told by their form or the word before. */
const DIGITS = /\d[\d ()./\u2011\u2013-]{5,22}\d/g
const MAY_HOLD_PHONE = /\d\d[\d ()./\u2011\u2013-]{1,3}\d\d[\d ()./\u2011\u2013-]{0,3}\d\d/
const PHONE_WORD =
  /(?:^|[^\p{L}])(?:t[eé]l|tel[eé]?f?|t[eé]l[eé](?:ph|f)oo?n[eo]?|phone|fone|ph(?=[.:] ?[+(]|: ?\d{3})|fax|telefax|mobile?|m[oó]vil|cell(?= ?:| phone)|celular|handy|tlf|puh|whatsapp|call(?: us| me)?|ring)(?: (?:number|no|nr|at|on))?[.: #]{0,4}[+(]{0,2}$/iu
const NORTH_AMERICAN =
  /^(?:1[ .-]\(?)?[2-9]\d\d(?:\) ?[2-9]\d\d[ .-]|([.-])[2-9]\d\d\1| [2-9]\d\d-)\d{4}$/
const NUMBER_WORD =
  /(?:grant|award|agreement|contract|project|permit|no\.?|number|id|#)[: #]{0,3}$/i
const DATE_OR_DECIMAL =
  /^\d{1,3}\.\d+(?:$|[ /–-])|^\d{4}[-/]\d\d[-/]\d\d$|^\d{4} ?[–-] ?\d{4}$|^\d{1,3}(?: 000)+$/

function isPhone(digits: string, before: string, after: string): boolean {
  const count = digits.replace(/\D/g, '').length
  if (count < 7 || count > 15 || /^[\p{L}°]/u.test(after.replace(/^x/, ''))) return false
  if (PHONE_WORD.test(before))
    return !/^\d{4} ?[–-] ?\d{4}$|^\d{4}-\d\d-\d\d$/.test(digits) || /:/.test(before.slice(-3))
  if (/(?:^|[\s(:,;])\+\(?$/.test(before))
    return count >= 9 && !DATE_OR_DECIMAL.test(digits) && !/^[\d ]{1,9}\.\d+$/.test(digits)
  return NORTH_AMERICAN.test(digits) && !/[\w/=-]$/.test(before) && !NUMBER_WORD.test(before)
}

function withoutPhones(text: string, warn: Warn): string {
  let kept = ''
  let from = 0
  for (const { 0: found, index } of text.matchAll(DIGITS)) {
    // A number may run on into the next sentence, or into a second number.
    const digits = found.split(/\. | \/ |(?<=\d{4}) \(/, 1)[0] as string
    const end = index + digits.length
    const before = text.slice(Math.max(0, index - 30), index)
    if (!isPhone(digits, before, text.slice(end, end + 2))) continue
    const opening = digits.includes(')') ? /\(?\+?\(?$/ : /\+?$/
    kept += `${text.slice(from, index - (opening.exec(before)?.[0].length ?? 0))}[phone number removed]`
    from = end
    warn('a phone number is taken out of the text')
  }
  return kept + text.slice(from)
}

/** A registrar's metadata is harvested freely, and cannot be called back. */
export function withoutContactDetails(text: string, warn: Warn): string {
  const rest = MAY_HOLD_PHONE.test(text) ? withoutPhones(text, warn) : text
  if (!MAY_HOLD_ADDRESS.test(rest)) return rest
  return rest.replace(ADDRESS, () => {
    warn('an e-mail address is taken out of the text')
    return '[e-mail address removed]'
  })
}
