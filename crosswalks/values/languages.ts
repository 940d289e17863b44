import { iso6392 } from 'iso-639-2/2.js'
import { once } from '../once.js'
import { foldedKey } from './lookup.js'
import { remember } from './remember.js'

const NATIVE_NAMES = {
  ca: 'Català',
  cs: 'Čeština',
  da: 'Dansk',
  de: 'Deutsch Allemand Alemán Alemão Tedesco Duits',
  en: 'Englisch Anglais Inglés Inglese Engels',
  es: 'Español Castellano Spanisch Espagnol Espanhol Spagnolo Spaans',
  fi: 'Suomi',
  fr: 'Français Französisch Francés Francese Frans',
  it: 'Italiano Italienisch Italien',
  nl: 'Nederlands',
  no: 'Norsk',
  pl: 'Polski',
  pt: 'Português Portugais',
  ru: 'Русский',
  sv: 'Svenska',
}

/** The shortest code of each language, by its ISO 639-2 codes and by its names. */
const languages = once(() => {
  const byCode = new Map<string, string>()
  const byName = new Map([['greek', 'el']])
  for (const { name, iso6391, iso6392B, iso6392T } of iso6392) {
    const shortest = iso6391 ?? iso6392B
    byCode.set(iso6392B, shortest).set(iso6392T ?? iso6392B, shortest)
    for (const alias of [name, ...name.split(';')]) byName.set(foldedKey(alias), shortest)
  }
  for (const [code, names] of Object.entries(NATIVE_NAMES))
    for (const name of names.split(' ')) byName.set(foldedKey(name), code)
  return { byCode, byName }
})

/** Codes that are no language's, and are often written for these. */
const BY_COUNTRY = new Map(
  Object.entries({ cz: 'cs', dk: 'da', gr: 'el', jp: 'ja', sp: 'es', ua: 'uk' }),
)

const TAG = /^([a-z]{2,3})((?:[-_][a-z\d]{1,8})*)$/i
const PLAIN_TAG = /^[a-z]{2}(?:-[A-Za-z\d]{1,8})*$/
/** The vocabularies of the Library of Congress, Lexvo, the EU and SIL end an address in the code. */
const VOCABULARY =
  /^(?:https?:\/\/|info:)\S*(?:639|language|lexvo)\S*[/#]([a-z]{2,3})(?:\.html|\/)?$/i
const NO_LANGUAGE = /^(?:\*|-|other|n\/?a|none|null|und|unknown|undetermined)$/i

/** Whether the text is a way of saying that there is no language to name. */
export function namesNoLanguage(text: string): boolean {
  return NO_LANGUAGE.test(text)
}

/** A BCP 47 tag from a tag, a locale (`en_US`), an ISO 639-2 code, its URI, or a language's name. */
export const readLanguage = remember(toLanguageTag)

function toLanguageTag(written: string): string | undefined {
  if (written.length > 200) return undefined
  if (PLAIN_TAG.test(written)) return BY_COUNTRY.get(written) ?? written
  const text = written.replace(VOCABULARY, '$1')
  if (namesNoLanguage(text)) return undefined
  const [, primary, rest] = TAG.exec(text) ?? []
  if (primary === undefined)
    return languages().byName.get(foldedKey(text.replace(/ \([^()]*\)$/, '')))
  const code = primary.toLowerCase()
  const language = languages().byCode.get(code) ?? code
  return rest ? language + rest.split(/[-_]/).map(subtagCase).join('-') : language
}

function subtagCase(subtag: string): string {
  if (subtag.length === 2) return subtag.toUpperCase()
  const lower = subtag.toLowerCase()
  return subtag.length === 4 ? lower.charAt(0).toUpperCase() + lower.slice(1) : lower
}

const ENGLISH_WORD = /(?:^| )(?:the|of|and|in|for|from|with|on|to|is|are|was|by|at)(?= )/i
const FOREIGN_WORD =
  /(?<= )(?:de|des|du|la|le|les|et|en|sur|pour|dans|del|el|los|las|y|para|con|por|da|do|dos|das|em|na|der|die|und|von|im|für|di|della|van|het|och|av|og|på|til)(?= \p{Ll})/gu

/** Whether a text is in another script: it has letters, and no word in Latin ones. */
export function isInOtherScript(text: string): boolean {
  return !/[a-z]{2}/i.test(text) && /[^\P{L}\p{Script=Latin}\p{Script=Common}]{2}/u.test(text)
}

const FOREIGN_LINK =
  / (?:de|des|du|la|le|les|et|en|del|el|y|da|do|em|der|die|und|von|di|van|het|och|og) /

/** Whether a text is plainly English. A journal's forms call everything by the journal's language. */
export function isPlainlyEnglish(text: string): boolean {
  const start = text.slice(0, 400)
  if (!start.includes(' the ') || !/ (?:of|and|with|from) /.test(start)) return false
  return !/[À-ÿĀ-ɏЀ-\u1fff\u3000-\ud7ff]/.test(text.slice(0, 5000)) && !FOREIGN_LINK.test(start)
}

/** Whether a text is plainly in another language. Forms call everything English unless told. */
export function isPlainlyNotEnglish(text: string): boolean {
  const start = text.slice(0, 400)
  if (isInOtherScript(start)) return true
  return !ENGLISH_WORD.test(start) && (start.match(FOREIGN_WORD)?.length ?? 0) >= 2
}
