import { existsSync } from 'node:fs'
import { DoiError } from '../../../hooks/errors.js'
import { ALL_PROPERTIES } from '../../built-in.js'
import { readPropertiesFile } from '../../core/config/properties-file.js'
import { MASK, parseSettings } from '../../core/config/settings.js'
import type { Properties } from '../../core/config/sources.js'
import { type Answers, KINDS } from './answers.js'

/** Their defaults follow from the other system's keys, which the new file lacks. */
const DEPENDENT = ['doi.registrar', 'doi.assign', 'doi.suffix', 'doi.baseUrl']

/** What a Metacat's or a DSpace's own file says, under the plugin's keys and without its secrets. */
export async function readExisting(path: string): Promise<Answers> {
  if (!existsSync(path)) {
    throw new DoiError(
      'DOI_BAD_OPTION',
      `--from: there is no ${path}. Check the path, or leave out --from and answer the questions.`,
    )
  }
  const given = await readPropertiesFile(path, ALL_PROPERTIES)
  const has = (start: RegExp): boolean => Object.keys(given).some((key) => start.test(key))
  const kind = has(/^dspace\./) ? 'dspace' : has(/^(?:guid|dataone)\./) ? 'metacat' : undefined
  if (!kind) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      `${path} has neither Metacat's settings nor DSpace's: name metacat.properties, metacat-site.properties or local.cfg`,
    )
  }
  const settings = parseSettings({
    table: ALL_PROPERTIES,
    properties: {
      ...given,
      'doi.enabled': 'false',
      'doi.repository': KINDS[kind].repository,
      ...(kind === 'metacat' && { 'doi.dataone.companion': 'true' }),
    },
    environment: {},
    preliminary: true,
  })
  const isNamed = has(/^(?:guid\.(?:doi|ezid)|identifier\.doi)\./)
  const properties: Properties = {}
  for (const [key, { text, source }] of Object.entries(settings.inForce)) {
    const isSet = source !== 'default' || (isNamed && DEPENDENT.includes(key))
    if (isSet && !text.includes(MASK) && key !== 'doi.enabled') properties[key] = text
  }
  // A template that was only a path has its host by now.
  if (settings.metadataUrl) properties['doi.url.metadata'] = settings.metadataUrl
  if (settings.dataUrl) properties['doi.url.data'] = settings.dataUrl
  return { kind, properties }
}
