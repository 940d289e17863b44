import { parse } from 'dot-properties'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import type { PropertyTable } from './properties.js'
import { isOurs, type Properties } from './sources.js'
import { readTextFile } from './text-file.js'

/** No Western word has four such characters in a row. Cyrillic or Chinese read as Latin-1 does. */
const GARBLED = /[\u0080-\u0192\u02c6\u02dc\u2013-\u2122\ufffd]{4}/

export async function readPropertiesFile(path: string, table: PropertyTable): Promise<Properties> {
  try {
    let isGuessed = false
    const properties = parse(await readTextFile(path, () => (isGuessed = true))) as Properties
    for (const [key, value] of Object.entries(properties)) {
      if (isGuessed && isOurs(key, table) && GARBLED.test(value))
        throw new Error(`${key} is in neither UTF-8 nor Latin-1. Save the file as UTF-8.`)
    }
    return properties
  } catch (error) {
    throw new DoiError('DOI_BAD_SETTING', `Cannot read the properties file: ${messageOf(error)}`)
  }
}
