import { basename, dirname, join, resolve } from 'node:path'
import { elementsOf, parseCfg } from './dspace-syntax.js'
import { ParsedFiles } from './parsed-files.js'
import type { PropertyTable } from './properties.js'
import { fillReferences } from './references.js'
import type { Properties } from './sources.js'

/** The first wins. */
const LAYERS = ['local.cfg', 'dspace.cfg']
const MAX_INCLUDES = 1000

const files = new ParsedFiles(parseCfg)

interface Reading {
  table: PropertyTable
  environment: NodeJS.ProcessEnv
  /** Called with each value of a file whose encoding had to be guessed. */
  onGuessed(value: string): void
}

/** DSpace's configuration as DSpace sees it: its variables, over `local.cfg`, over `dspace.cfg`. */
export async function readDspaceFiles(path: string, reading: Reading): Promise<Properties> {
  const given = resolve(path)
  const paths = LAYERS.includes(basename(given))
    ? LAYERS.map((name) => join(dirname(given), name))
    : [given]
  const merged = variablesOf(reading.environment)
  for (const each of paths) {
    const layer = new Layer(reading)
    await layer.load(each, { optional: each !== given, includedBy: [] })
    for (const [key, value] of layer.values) if (!merged.has(key)) merged.set(key, value)
  }
  // References to other keys are filled in later, when the host's overrides are known too.
  const outside = (key: string): string | undefined =>
    merged.has(key) ? undefined : variableNamed(key, reading.environment)
  return Object.fromEntries(
    [...merged].map(([key, value]) => [key, fillReferences(value, outside)]),
  )
}

/** One file with all that it includes. */
class Layer {
  readonly values = new Map<string, string>()
  private includes = 0

  constructor(private readonly reading: Reading) {}

  async load(path: string, from: { optional: boolean; includedBy: string[] }): Promise<void> {
    const chain = [...from.includedBy, path]
    if (from.includedBy.includes(path))
      throw new Error(`the files include each other: ${chain.join(' → ')}`)
    if (this.includes++ > MAX_INCLUDES) throw new Error(`${chain[0]} includes too many files`)
    const isGiven = !from.optional && from.includedBy.length === 0
    const file = await (isGiven ? files.read(path) : files.readIfPresent(path))
    if (!file && !from.optional)
      throw new Error(`${from.includedBy.at(-1)} includes ${path}, which does not exist`)

    for (const { key, value } of file?.content ?? []) {
      if (!/^include(?:optional)?$/i.test(key)) {
        this.add(key, value)
        if (file?.isGuessed) this.reading.onGuessed(this.values.get(key) ?? '')
        continue
      }
      for (const name of elementsOf(value).filter(Boolean)) {
        const optional = /optional/i.test(key)
        await this.load(resolve(dirname(path), this.filled(name)), { optional, includedBy: chain })
      }
    }
  }

  /** A repeated key adds to a list, and a setting that is no list takes the list's first element. */
  private add(key: string, value: string): void {
    const before = this.values.get(key)
    if (!key.startsWith('doi.')) {
      if (before === undefined) this.values.set(key, elementsOf(value)[0] ?? '')
      return
    }
    // DSpace never reads the plugin's own keys, so a comma need not cut a name or password short.
    const whole = value.replaceAll('\\,', ',')
    if (before === undefined) this.values.set(key, whole)
    else if (this.isList(key)) this.values.set(key, `${before},${whole}`)
    else if (before !== whole)
      throw new Error(`${key} is set twice, to different values. Remove one of the lines.`)
  }

  private isList(key: string): boolean {
    const row = Object.values(this.reading.table).find((each) => each.key === key)
    try {
      const parsed = row?.parse(',')
      return Array.isArray(parsed) && parsed.length === 0
    } catch {
      return false
    }
  }

  private filled(name: string): string {
    const { environment } = this.reading
    return fillReferences(
      name,
      (key) =>
        this.values.get(key) ??
        variablesOf(environment).get(key) ??
        variableNamed(key, environment),
    )
  }
}

/** A shell cannot name `dspace.ui.url`, so DSpace also takes `dspace__P__ui__P__url`. */
function variablesOf(environment: NodeJS.ProcessEnv): Map<string, string> {
  const variables = new Map<string, string>()
  for (const [name, value = ''] of Object.entries(environment)) {
    const key = name.replaceAll('__P__', '.').replaceAll('__D__', '-')
    if (key === name ? name.includes('.') : !variables.has(key)) variables.set(key, value)
  }
  return variables
}

function variableNamed(reference: string, environment: NodeJS.ProcessEnv): string | undefined {
  const name = reference.replace(/^env:/, '')
  return Object.hasOwn(environment, name) ? environment[name] : undefined
}
