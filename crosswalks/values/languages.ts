import { iso6392 } from 'iso-639-2/2.js'
import { once } from '../once.js'
import { looseKey } from './lookup.js'

const NATIVE_NAMES = {
  de: 'Deutsch',
  es: 'Español',
  fr: 'Français',
  it: 'Italiano',
  nl: 'Nederlands',
  pt: 'Português',
}

/** The shortest code of each language, by its ISO 639-2 codes and by its names. */
const languages = once(() => {
  const byCode = new Map<string, string>()
  const byName = new Map([['greek', 'el']])
  for (const { name, iso6391, iso6392B, iso6392T } of iso6392) {
    const shortest = iso6391 ?? iso6392B
    byCode.set(iso6392B, shortest).set(iso6392T ?? iso6392B, shortest)
    for (const alias of name.split(';')) byName.set(looseKey(alias), shortest)
  }
  for (const [code, name] of Object.entries(NATIVE_NAMES)) byName.set(looseKey(name), code)
  return { byCode, byName }
})

const TAG = /^([a-z]{2,3})((?:[-_][a-z\d]{1,8})*)$/i
const PLAIN_TAG = /^[a-z]{2}(?:-[A-Za-z\d]{1,8})*$/
const NO_LANGUAGE = /^(?:\*|-|other|n\/?a|none|null|und|unknown|undetermined)$/i

/** Whether the text is a way of saying that there is no language to name. */
export function namesNoLanguage(text: string): boolean {
  return NO_LANGUAGE.test(text)
}

/** A BCP 47 tag from a tag, a locale (`en_US`), an ISO 639-2 code or a language's name. */
export function readLanguage(text: string): string | undefined {
  if (PLAIN_TAG.test(text)) return text
  if (namesNoLanguage(text)) return undefined
  const [, primary, rest] = TAG.exec(text) ?? []
  if (primary === undefined)
    return languages().byName.get(looseKey(text.replace(/ \([^()]*\)$/, '')))
  const code = primary.toLowerCase()
  const language = languages().byCode.get(code) ?? code
  return rest ? language + rest.split(/[-_]/).map(subtagCase).join('-') : language
}

function subtagCase(subtag: string): string {
  if (subtag.length === 2) return subtag.toUpperCase()
  const lower = subtag.toLowerCase()
  return subtag.length === 4 ? lower.charAt(0).toUpperCase() + lower.slice(1) : lower
}
