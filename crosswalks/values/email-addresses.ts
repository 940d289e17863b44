import type { Warn } from '../warnings.js'
import { isGivenName } from './name-words.js'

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
const MAY_HOLD_ADDRESS = new RegExp(
  String.raw`[@＠]|%40|_at_|${DISGUISED_AT}| (?:dot |DOT |(?:at|AT) [a-z\d-]{1,63}\.[a-z]{2})`,
)
/** No address begins further before its sign, so the slow search need not either. */
const MOST_BEFORE_SIGN = 300

/** A core in its shell (`ZnO@ZIF-8.CO`), a file, a package's version, a public server's account. */
const NO_ADDRESS =
  /^(?=[^@]*[a-z\d])(?:[A-Z][a-z]?\d{0,2}){1,6}@[A-Z](?![^]*\.(?:COM|ORG|EDU|GOV|NET|com|org|edu|gov|net|[a-z]{2}|UK)$)|\.(?:png|jpe?g|csv|txt|js)$|^(?:git|anonymous)@/

/** `ada at example.org`, which has the same form as `available at example.org`. */
const IN_PLAIN_WORDS = new RegExp(
  String.raw`(?<![^\s(<[:,;])([a-z][a-z\d_.-]{0,62}[a-z\d]) (at|AT) (?!www\d?\.|ftp\.)(?:[a-z\d-]{1,63}\.){1,6}(?:${USUAL_ENDING}|[a-z]{2})(?![\w/-]|\.\w)`,
  'g',
)
const ANNOUNCES_ADDRESS =
  /\b(?:e-?mail(?: address)?(?: is| to)?|mail(?: to)?|contact|write to|correspondence(?: to)?|(?:questions|enquiries|inquiries)(?: to|(?=:)))[: (<]{1,3}$/i
/** Words that stand before a site's name, and the names of files and other sites. */
const NO_MAILBOX =
  /^(?:us|me|him|her|them|it|is|are|online|here|found|more|staff|team|support|authors?|forms?|page|list|details|information|address(?:es)?|person|directly|art|mark|max|bill|[a-z]{3,}(?:able|ed|ing))$|\.(?:[a-z]{1,2}|com|org|net|edu|gov|csv|txt|pdf|zip|html?|xml|json|xlsx?)$/
const INITIAL_AND_SURNAME = /^(?:[a-z]\.){1,2}[a-z-]{3,}\d*$/

function isMailbox(word: string, at: string, before: string): boolean {
  if (/[._]/.test(word) && isGivenName(word.split(/[._]/, 1)[0] as string)) return true
  if (NO_MAILBOX.test(word)) return false
  if (at === 'AT' || ANNOUNCES_ADDRESS.test(before) || before.endsWith('<')) return true
  return isGivenName(word) || INITIAL_AND_SURNAME.test(word)
}

export function withoutEmailAddresses(text: string, warn: Warn): string {
  const sign = text.search(MAY_HOLD_ADDRESS)
  if (sign === -1) return text
  const start = Math.max(0, sign - MOST_BEFORE_SIGN)
  const removed = (): string => {
    warn('an e-mail address is taken out of the text')
    return '[e-mail address removed]'
  }
  const rest = text
    .slice(start)
    .replace(ADDRESS, (found) => (NO_ADDRESS.test(found) ? found : removed()))
    .replace(IN_PLAIN_WORDS, (found, word: string, at: string, index: number, whole: string) =>
      isMailbox(word, at, whole.slice(Math.max(0, index - 30), index)) ? removed() : found,
    )
  return text.slice(0, start) + rest
}
