import { createReadStream } from 'node:fs'
import { mkdir, readdir, stat, writeFile } from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, resolve } from 'node:path'
import { getSystemErrorMap } from 'node:util'
import { Command, InvalidArgumentError, Option } from 'commander'
import {
  convert,
  type ConvertOptions,
  CrosswalkError,
  type Explanation,
  readSystemMetadata,
} from '../../crosswalks/index.js'
import { resolveSettings } from '../../crosswalks/settings.js'
import { shorten } from '../../crosswalks/values/text.js'
import { type Format, FORMATS } from '../../crosswalks/writers/formats.js'
import { loadCrosswalkModules } from '../core/config/crosswalk-modules.js'
import type { Settings } from '../core/config/settings.js'
import { CuratorsReport } from './convert-report.js'

interface Flags {
  properties?: string
  report?: boolean
  doi?: string
  publisher?: string
  year?: string
  systemMetadata?: string
  nodeUrl?: string
  crosswalk?: string[]
  set?: Record<string, string>
  strict?: boolean
  explain?: boolean
  json?: boolean
  to?: string
  out?: string
  maxBytes?: number
  maxDepth?: number
}

/** A file to convert, and its name below the output folder. */
interface Input {
  path: string
  name: string
}

const STANDARD_INPUT = '-'

export function convertCommand(): Command {
  return new Command('convert')
    .summary('turn a metadata file into a DataCite 4.6 record')
    .description(
      'Turns EML, Dublin Core, ISO 19115, FGDC, schema.org or DataCite metadata into a DataCite 4.6\nrecord, and sends nothing.\n' +
        'Records go to standard output and warnings to standard error. Exits 1 if a file is refused.',
    )
    .argument('<files...>', 'files, folders of files, or - for standard input')
    .option(
      '-p, --properties <file>',
      "the plugin's properties file, for its publisher, crosswalks and their settings",
    )
    .option(
      '--report',
      'in place of the records, count the warnings by kind and show what the records have',
    )
    .option('--doi <doi>', "the record's DOI (default: the source's own, or 10.5072/placeholder)")
    .option('--publisher <name>', "the repository's name")
    .option('--year <year>', 'the publication year, where the metadata has none')
    .option(
      '--system-metadata <file>',
      'DataONE system metadata, for the fallbacks and version links',
    )
    .option('--node-url <url>', "the Member Node's base URL, to link to versions without a DOI")
    .option('--crosswalk <file>', 'a crosswalk of your own, .ts or .js; repeatable', addFile)
    .option('--set <key=value>', 'a doi.crosswalk.* property; repeatable', addSetting)
    .option('--strict', 'refuse a file that has no title, creator or publisher')
    .option('--explain', 'show on standard error where each value came from, and what no rule read')
    .addOption(
      new Option('--to <format>', 'what to write (default: datacite-xml)')
        .choices(FORMATS.map(({ name }) => name))
        .conflicts('json'),
    )
    .option('--json', 'the same as --to datacite-json')
    .option('--out <folder>', 'write each record to a file in this folder')
    .option('--max-bytes <n>', 'the largest file that is read (default: 64 MB)', wholeNumber)
    .option('--max-depth <n>', 'the deepest nesting that is read (default: 200)', wholeNumber)
    .action(run)
}

function addFile(file: string, earlier: string[] = []): string[] {
  return [...earlier, file]
}

function addSetting(pair: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, key, value] = /^(?:doi\.crosswalk\.)?([^=]+)=(.*)$/s.exec(pair) ?? []
  if (key === undefined || value === undefined) {
    throw new InvalidArgumentError('Expected a key and a value, such as type.Poster=Text.')
  }
  return { ...earlier, [key.trim()]: value }
}

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a whole number above 0.')
  return Number(text)
}

async function run(paths: string[], flags: Flags, command: Command): Promise<void> {
  const options = await optionsOf(flags, command)
  const inputs = (await Promise.all(paths.map((path) => inputsAt(path, flags.out)))).flat()
  if (inputs.length === 0) command.error(`error: there are no files in ${paths.join(', ')}`)

  const to = flags.to ?? (flags.json ? 'datacite-json' : 'datacite-xml')
  const format = FORMATS.find(({ name }) => name === to) as Format
  const isNamed = inputs.length > 1 && to === 'datacite-xml'
  const written = new Set<string>()
  const report = flags.report ? new CuratorsReport() : undefined
  let refused = 0
  for (const { path, name } of inputs) {
    try {
      const source = path === STANDARD_INPUT ? process.stdin : createReadStream(path)
      const conversion = await convert(source, options)
      const { xml, record, warnings, explanation } = conversion
      if (flags.out || !report) {
        const output = await format.write({ record, xml })
        if (flags.out) await save(output, join(flags.out, name), format.extension, written)
        else process.stdout.write(isNamed ? withName(output, path) : output)
      }
      if (report) report.add(path, conversion)
      else for (const warning of warnings) console.error(`${path}: warning: ${warning}`)
      if (explanation) console.error(formatExplanation(path, explanation))
    } catch (error) {
      const reason = reasonOf(error, path)
      if (report)
        report.addRefusal(path, error instanceof CrosswalkError ? error.code : 'UNREADABLE', reason)
      else console.error(`${path}: error: ${reason}`)
      refused++
    }
  }
  if (report) process.stdout.write(report.toString())
  else if (inputs.length > 1)
    console.error(`${inputs.length - refused} converted, ${refused} refused`)
  if (refused > 0) process.exitCode = 1
}

async function optionsOf(flags: Flags, command: Command): Promise<ConvertOptions> {
  const { doi, publisher, year, nodeUrl, strict, explain, systemMetadata } = flags
  const object = systemMetadata
    ? await readSystemMetadata(createReadStream(systemMetadata)).catch((error: unknown) =>
        command.error(`${systemMetadata}: error: ${reasonOf(error, systemMetadata)}`),
      )
    : undefined
  const set = flags.properties === undefined ? undefined : await readProperties(flags.properties)
  // As in the plugin, they start at the properties file.
  const folder = dirname(flags.properties ?? '.')
  const modules = (set?.crosswalkModules ?? []).map((path) =>
    isAbsolute(path) ? path : join(folder, path),
  )
  return {
    ...{ doi, year, explain, object },
    publisher: publisher ?? set?.publisher,
    nodeUrl: nodeUrl ?? set?.nodeUrl,
    strict: strict ?? set?.strict,
    settings: resolveSettings({ ...set?.crosswalk, ...flags.set }),
    limits: { bytes: flags.maxBytes ?? set?.maxBytes, depth: flags.maxDepth ?? set?.maxDepth },
    crosswalks: await loadCrosswalkModules([...(flags.crosswalk ?? []), ...modules], {
      warn: (message) => console.error(`warning: ${message}`),
    }),
  }
}

/** Loaded only when it is asked for, since the table of properties brings in most of the plugin. */
async function readProperties(file: string): Promise<Settings> {
  const { ALL_PROPERTIES } = await import('../built-in.js')
  const { LiveSettings } = await import('../core/config/live-settings.js')
  return LiveSettings.preliminary(ALL_PROPERTIES, file)
}

/** The file itself, or the files in a folder and below it, apart from hidden ones and our output. */
async function inputsAt(path: string, out?: string, name?: string): Promise<Input[]> {
  if (path === STANDARD_INPUT) return [{ path, name: 'stdin' }]
  // A path that cannot be read is reported in its turn, and holds up no other.
  const isFolder = await stat(path).then(
    (found) => found.isDirectory(),
    () => false,
  )
  if (!isFolder) return [{ path, name: name ?? basename(path) }]
  if (name && out && resolve(path) === resolve(out)) return []
  const entries = (await readdir(path)).filter((entry) => !entry.startsWith('.')).sort()
  const below = entries.map((entry) => inputsAt(join(path, entry), out, join(name ?? '', entry)))
  return (await Promise.all(below)).flat()
}

/** The ending keeps a source from being overwritten, and a number keeps two records apart. */
async function save(
  output: string,
  name: string,
  extension: string,
  written: Set<string>,
): Promise<void> {
  const stem = name.replace(/\.(?:xml|json)$/i, '')
  let file = `${stem}.datacite.${extension}`
  for (let n = 2; written.has(file.toLowerCase()); n++) file = `${stem}.${n}.datacite.${extension}`
  written.add(file.toLowerCase())
  await mkdir(dirname(file), { recursive: true })
  await writeFile(file, output)
}

/** Among several records, each says after its declaration which file it is of. */
function withName(xml: string, path: string): string {
  return xml.replace('\n', () => `\n<!-- ${path.replace(/-(?=-)/g, '-\u200b')} -->\n`)
}

function reasonOf(error: unknown, path: string): string {
  if (error instanceof CrosswalkError) return error.message
  const { errno, path: failed = path } = error as NodeJS.ErrnoException
  const reason = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]
  if (reason === undefined) throw error
  return failed === path ? reason : `${failed}: ${reason}`
}

function formatExplanation(path: string, { crosswalk, values, unread }: Explanation): string {
  const place = (line?: number): string => (line === undefined ? '' : `line ${line}`).padEnd(10)
  const lines = [`${path}: ${crosswalk ? `read by the crosswalk "${crosswalk}"` : 'no crosswalk'}`]
  let heading: string | undefined
  for (const { property, value, rule, field, line } of values) {
    if (property !== heading) lines.push('', (heading = property))
    const matched = field && !rule.includes(`(${field})`) ? ` at ${field}` : ''
    lines.push(`  ${place(line)} ${rule}${matched}  →  ${shorten(summary(value), 100)}`)
  }
  lines.push('', unread.length > 0 ? 'Fields that no rule read' : 'Every field was read.')
  for (const { field, count, line } of unread) {
    lines.push(`  ${place(line)} ${field}${count > 1 ? ` (${count} times)` : ''}`)
  }
  return lines.join('\n')
}

function summary(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value).replace(/\s+/g, ' ')
  return Object.values(value).map(summary).join(' | ')
}
