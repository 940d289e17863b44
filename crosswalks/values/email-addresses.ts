import type { Warn } from '../warnings.js'

/** `(a)` counts only inside a word, since it also numbers the items of a list. */
const DISGUISED_AT = String.raw`[[({](?:at|AT|ät|@|arroba|arobase|chez|chiocciola)[\])}]|\(a\)(?<=\w\w...)(?=\w)`
const AT = String.raw`(?:[@＠]|%40| ?(?:${DISGUISED_AT}) ?)`
const DOT = String.raw`(?:\.| ?[[({](?:dot|DOT|punkt|punto|point)[\])}] ?)`
const LABEL = String.raw`[\p{L}\d-]{1,63}`
const MAILBOX = String.raw`(?<![\p{L}\d_.+%'-])[\p{L}\d_][\p{L}\d_.+%'-]{0,63}`
const USUAL_ENDING = 'com|org|edu|gov|net'
/** The ending is in one case throughout, which spares `Fe3O4@SiO2.The`. */
const ENDING = String.raw`(?:(?:[a-z]{2,24}|[A-Z]{2,6}|Com|Org|Edu|Gov|Fr|De|Uk|рф)(?![\p{L}\d])|${USUAL_ENDING})`

const ADDRESS = new RegExp(
  [
    String.raw`(?:mailto:)?(?:${MAILBOX}|\{[\w., -]{1,200}\})${AT}(?:${LABEL}${DOT}){1,6}${ENDING}`,
    String.raw`${MAILBOX}_at_(?:${LABEL}\.){1,6}(?:${USUAL_ENDING})\b`,
    String.raw`${MAILBOX} @ (?:${LABEL}\.){1,6}(?:${USUAL_ENDING}|[a-z]{2})\b`,
    String.raw`${MAILBOX} (?:at|AT) (?:${LABEL} (?:dot|DOT) ){1,6}(?:${USUAL_ENDING}|[a-z]{2})\b`,
  ].join('|'),
  'gu',
)
const MAY_HOLD_ADDRESS = new RegExp(`[@＠]|%40|_at_|${DISGUISED_AT}| (?:dot|DOT) `)
/** No address begins further before its sign, so the slow search need not either. */
const MOST_BEFORE_SIGN = 300

/** A core in its shell (`ZnO@ZIF-8.CO`), a file, a package's version, a public server's account. */
const NO_ADDRESS =
  /^(?=[^@]*[a-z\d])(?:[A-Z][a-z]?\d{0,2}){1,6}@[A-Z](?![^]*\.(?:COM|ORG|EDU|GOV|NET|com|org|edu|gov|net|[a-z]{2}|UK)$)|\.(?:png|jpe?g|csv|txt|js)$|^(?:git|anonymous)@/

export function withoutEmailAddresses(text: string, warn: Warn): string {
  const sign = text.search(MAY_HOLD_ADDRESS)
  if (sign === -1) return text
  const start = Math.max(0, sign - MOST_BEFORE_SIGN)
  const rest = text.slice(start).replace(ADDRESS, (found) => {
    if (NO_ADDRESS.test(found)) return found
    warn('an e-mail address is taken out of the text')
    return '[e-mail address removed]'
  })
  return text.slice(0, start) + rest
}
