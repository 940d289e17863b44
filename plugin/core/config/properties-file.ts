import { parse } from 'dot-properties'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import { readDspaceFiles } from './dspace-files.js'
import { withMetacatFiles } from './metacat-files.js'
import { type ParsedFile, ParsedFiles } from './parsed-files.js'
import type { PropertyTable } from './properties.js'
import { isOurs, type Properties } from './sources.js'

/** No Western word has four such characters in a row. Cyrillic or Chinese read as Latin-1 does. */
const GARBLED = /[\u0080-\u0192\u02c6\u02dc\u2013-\u2122\ufffd]{4}/

const files = new ParsedFiles((text) => parse(text) as Properties)

/** A `.cfg` file is read as DSpace reads it, and any other as Java does. */
export async function readPropertiesFile(path: string, table: PropertyTable): Promise<Properties> {
  const onGuessed = (key: string, value: string): void => {
    if (GARBLED.test(value) && isOurs(key, table))
      throw new Error(`${key} is in neither UTF-8 nor Latin-1. Save the file as UTF-8.`)
  }
  const checked = ({ content, isGuessed }: ParsedFile<Properties>): Properties => {
    if (isGuessed) for (const [key, value] of Object.entries(content)) onGuessed(key, value)
    return content
  }
  try {
    if (/\.cfg$/i.test(path))
      return await readDspaceFiles(path, { table, environment: process.env, onGuessed })
    return await withMetacatFiles(path, checked(await files.read(path)), async (other) => {
      const file = await files.readIfPresent(other)
      return file && checked(file)
    })
  } catch (error) {
    throw new DoiError('DOI_BAD_SETTING', `Cannot read the properties file: ${messageOf(error)}`)
  }
}
