import { existsSync } from 'node:fs'
import { parse } from 'dot-properties'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import { readDspaceFiles } from './dspace-files.js'
import { withMetacatFiles } from './metacat-files.js'
import { type ParsedFile, ParsedFiles } from './parsed-files.js'
import type { PropertyTable } from './properties.js'
import { fillReferences } from './references.js'
import { isOurs, type Properties } from './sources.js'

/**
 * No Western word has four such characters in a row. Cyrillic or Chinese read as Latin-1 does,
 * and the Chinese code page begins each accented letter with a diaeresis.
 */
const GARBLED = /[\u0080-\u0192\u02c6\u02dc\u2013-\u2122\ufffd]{4}|\u00a8[\u00a1-\u00bf]/

const files = new ParsedFiles((text) => parse(text) as Properties)

/** A `.cfg` file is read as DSpace reads it, and any other as Java does. */
export async function readPropertiesFile(path: string, table: PropertyTable): Promise<Properties> {
  const garbled = new Set<string>()
  const onGuessed = (value: string): void => void (GARBLED.test(value) && garbled.add(value.trim()))
  const contentOf = ({ content, isGuessed }: ParsedFile<Properties>): Properties => {
    if (isGuessed) Object.values(content).forEach(onGuessed)
    return content
  }
  try {
    const properties = /\.cfg$/i.test(path)
      ? await readDspaceFiles(path, { table, environment: process.env, onGuessed })
      : await withMetacatFiles(path, contentOf(await files.read(path)), async (other) => {
          const file = await files.readIfPresent(other)
          return file && contentOf(file)
        })
    if (garbled.size > 0) refuseGarbled(properties, garbled, table)
    return properties
  } catch (error) {
    const cause = existsSync(path)
      ? messageOf(error)
      : `there is no ${path}. To make one, run fastify-doi init.`
    throw new DoiError('DOI_BAD_SETTING', `Cannot read the properties file: ${cause}`)
  }
}

/** Only the values that the plugin uses matter, and those that they refer to. */
function refuseGarbled(properties: Properties, garbled: Set<string>, table: PropertyTable): void {
  const checked = (key: string): string | undefined => {
    const value = Object.hasOwn(properties, key) ? properties[key] : undefined
    if (value !== undefined && garbled.has(value.trim()))
      throw new Error(`${key} is in neither UTF-8 nor Latin-1. Save the file as UTF-8.`)
    return value
  }
  for (const key of Object.keys(properties))
    if (isOurs(key, table)) fillReferences(checked(key) ?? '', checked)
}
