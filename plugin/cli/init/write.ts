import { existsSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { parse } from 'dot-properties'
import { DoiError } from '../../../hooks/errors.js'
import { ALL_PROPERTIES } from '../../built-in.js'
import { parseSettings } from '../../core/config/settings.js'
import type { Properties } from '../../core/config/sources.js'
import { Expected } from '../../core/config/values.js'
import { REGISTRARS } from '../../core/registrars/index.js'
import type { RegistrarName } from '../../core/registrars/registrar.js'
import { DEMO_FOLDER, writeSamples } from '../../repositories/demo/samples.js'
import { isSandboxDspace } from '../../repositories/dspace/sandbox-address.js'
import { type Flags, gatherAnswers } from './answers.js'
import { readExisting } from './existing.js'
import { mdsAdvice, propertiesText, SERVER_URL } from './template.js'

export interface InitFlags extends Flags {
  properties: string
  from?: string
  demo?: boolean
}

/** Writes a new properties file, and gives the lines that say what to run next. */
export async function init(flags: InitFlags): Promise<string[]> {
  const { properties: file, demo } = flags
  const samples = join(dirname(file), DEMO_FOLDER)
  for (const path of demo ? [file, samples] : [file]) {
    if (existsSync(path))
      throw new DoiError('DOI_BAD_OPTION', `${path} exists already. Move it, or use a new folder.`)
  }
  const { text, notes } = demo ? { text: demoText(flags), notes: [] } : await ownText(flags)
  const properties = parse(text) as Properties
  parseSettings({ table: ALL_PROPERTIES, properties, environment: {} })
  await writeFile(file, text, { flag: 'wx', mode: 0o600 })
  if (demo) await writeSamples(dirname(file))
  return [
    demo ? `Wrote ${file}, and five sample objects in ${samples}.` : `Wrote ${file}.`,
    'It uses the sandbox, a registrar to rehearse against, so nothing is really published.',
    ...notes,
    '',
    'Start the sandbox in another terminal, and leave it running:',
    `  npx fastify-doi sandbox${isSandboxDspace(properties['doi.dspace.url']) ? ' --dspace' : ''}`,
    '',
    file === 'doi.properties' ? 'Then, here:' : `Then, each with --properties ${file}:`,
    '  npx fastify-doi check                tests the settings',
    '  npx fastify-doi backfill --dry-run   shows what would be published',
    '  npx fastify-doi backfill             asks, and then publishes',
    `  npx fastify-doi serve                serves the admin page at ${SERVER_URL}/doi/admin`,
  ]
}

function demoText({ registrar = 'ezid', publisher = 'Demo Repository' }: Flags): string {
  return propertiesText('demo', {
    'doi.repository': 'demo',
    'doi.registrar': registrar,
    'doi.publisher': publisher,
  })
}

async function ownText(flags: InitFlags): Promise<{ text: string; notes: string[] }> {
  const existing = flags.from === undefined ? undefined : await readExisting(flags.from)
  const repository = existing?.kind ?? flags.repository
  const { kind, properties } = await gatherAnswers(
    { ...flags, ...(repository && { repository }) },
    existing?.properties ?? {},
    faultOf,
  )
  const former = existing?.properties['doi.registrar'] as RegistrarName | undefined
  // The address that came with the file's registrar does not serve the one that a flag names.
  if (
    former &&
    former !== properties['doi.registrar'] &&
    properties['doi.baseUrl'] === REGISTRARS[former].productionUrl
  )
    delete properties['doi.baseUrl']
  const isMdsUnasked = former === 'datacite-mds' && !flags.registrar
  const notes = isMdsUnasked
    ? [
        '',
        `doi.registrar is datacite-mds, because the DOI settings in ${flags.from} are for that interface.`,
        ...mdsAdvice(properties),
      ]
    : []
  return { text: propertiesText(kind, properties, isMdsUnasked), notes }
}

function faultOf(key: string, text: string): string | undefined {
  try {
    Object.values(ALL_PROPERTIES)
      .find((property) => property.key === key)
      ?.parse(text)
    return undefined
  } catch (error) {
    if (error instanceof Expected) return `That will not do. Expected ${error.message}.`
    throw error
  }
}
