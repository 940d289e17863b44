import type { Field } from '../source/field.js'
import type { Work } from '../source/turns.js'
import { readLanguage } from '../values/languages.js'

export const LOCALE_PATHS = ['language', 'locale', 'defaultLocale', 'otherLocale']

/** No real text has more translations. */
const MAX_LANGUAGES = 50

/** PANGAEA writes a code as an address that ends `#CI_RoleCode_author`. */
export function codeIn(value: string): string {
  return value.includes('#')
    ? value.slice(Math.max(value.lastIndexOf('#'), value.lastIndexOf('_')) + 1)
    : value
}

/** NOAA writes the country after the language: `eng; USA`. */
export function languageIn(field: Field): string {
  return codeIn(field.get('*/@codeListValue') ?? field.text).split(/[;,]/, 1)[0] as string
}

function languageOf(field: Field | undefined): string | undefined {
  return field && readLanguage(languageIn(field).trim())
}

/** The languages that a record declares. */
export class Locales {
  readonly #main: string | undefined
  readonly #byId = new Map<string | undefined, string | undefined>()

  constructor(record: Field) {
    this.#main = languageOf(record.all('language')[0] ?? record.all('defaultLocale/*/language')[0])
    for (const path of LOCALE_PATHS) {
      for (const locale of record.all(`${path}/PT_Locale`).slice(0, MAX_LANGUAGES)) {
        const [language] = [...locale.all('languageCode'), ...locale.all('language')]
        this.#byId.set(locale.attributes.id, languageOf(language))
      }
    }
  }

  /** Leaves the field its main text, and makes the others of its `PT_FreeText` its translations. */
  *separate(field: Field): Work {
    const versions = field.all('PT_FreeText/textGroup/*').slice(0, MAX_LANGUAGES)
    field.remove(({ name }) => name === 'PT_FreeText')
    const translations: Field[] = []
    let text = field.text
    let lang = text === '' ? undefined : this.#main
    for (const version of versions) {
      yield
      const id = version.attributes.locale?.replace(/^[^#]*#/, '') ?? ''
      const language = this.#byId.get(id) ?? readLanguage(id.replace(/^locale[-_]?/i, ''))
      const isMain = language !== undefined && language === this.#main
      if (version.text === '' || (language === lang && text !== '')) continue
      version.attributes = { 'xml:lang': language }
      if (text === '' && (isMain || versions.length === 1)) {
        field.content = [...field.content, version.rawText]
        ;[text, lang] = [version.text, language]
      } else if (version.text !== text) translations.push(version)
    }
    const standIn = text === '' ? translations.shift() : undefined
    if (standIn) field.content = [...field.content, standIn.rawText]
    field.attributes = { ...field.attributes, 'xml:lang': standIn ? standIn.lang : lang }
    field.translations = translations
  }
}
