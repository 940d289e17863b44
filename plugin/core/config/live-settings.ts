import { dirname, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import pLimit from 'p-limit'
import { messageOf } from '../../../hooks/errors.js'
import type { Log } from '../log.js'
import { Loop } from '../loop.js'
import type { PropertyTable } from './properties.js'
import { parseSettings, type Settings } from './settings.js'
import type { Properties } from './sources.js'

/** Numbers and booleans stand for their text; undefined is unset. */
export type PropertyValues = Record<string, string | number | boolean | undefined>

const POLL_MS = 250

/** The settings in force, which follow the properties file while the server runs. */
export class LiveSettings {
  current!: Settings
  /** Why the file's latest edit is not in force. */
  problem: string | null = null
  /** May reject to refuse a change. */
  beforeChange: (next: Settings) => Promise<void> = async () => {}
  afterChange: () => Promise<void> = async () => {}
  readonly folder: string

  private readonly source: string | PropertyValues
  private overrides: PropertyValues = {}
  private atStart: Properties = {}
  private readonly oneAtATime = pLimit(1)
  private watcher: Loop | undefined

  private constructor(
    readonly table: PropertyTable,
    source: string | PropertyValues,
    private readonly defaults: Properties | undefined,
    private readonly log: Log,
  ) {
    this.source = typeof source === 'string' ? resolve(source) : source
    this.folder = folderOf(source)
  }

  static async open(
    table: PropertyTable,
    source: string | PropertyValues,
    defaults: Properties | undefined,
    log: Log,
  ): Promise<LiveSettings> {
    const live = new LiveSettings(table, source, defaults, log)
    live.atStart = await read(source, table)
    live.current = live.parse(live.atStart, {})
    return live
  }

  /** The settings as far as they can be known before the repository is. */
  static async preliminary(
    table: PropertyTable,
    source: string | PropertyValues,
  ): Promise<Settings> {
    return parseSettings({
      table,
      properties: await read(source, table),
      environment: process.env,
      preliminary: true,
    })
  }

  /** Reads the properties again, with `changes` on top. If that rejects, nothing has changed. */
  reload(changes: PropertyValues = {}): Promise<void> {
    return this.oneAtATime(async () =>
      this.apply(await read(this.source, this.table), { ...this.overrides, ...changes }),
    )
  }

  /**
   * Polls, since file events are lost on network mounts and when a file is replaced. An edit counts
   * once two reads agree: half a file could lack `doi.baseUrl`, and so mean production.
   */
  watch(): void {
    if (typeof this.source !== 'string') return
    let previous: Properties | string = this.atStart
    let handled: Properties | string = this.atStart
    const poll = async (): Promise<void> => {
      const seen = await read(this.source, this.table).catch(messageOf)
      const isNew = isDeepStrictEqual(seen, previous) && !isDeepStrictEqual(seen, handled)
      previous = seen
      if (!isNew) return
      handled = seen
      await (typeof seen === 'string' ? this.report(seen) : this.apply(seen, this.overrides))
    }
    this.watcher = new Loop({
      pollMs: POLL_MS,
      round: () => this.oneAtATime(poll),
      onError: (error) => this.report(messageOf(error)),
    })
    this.watcher.start()
  }

  async close(): Promise<void> {
    await this.watcher?.stop()
    await this.oneAtATime(() => {})
  }

  private report(problem: string): void {
    this.problem = problem
    this.log.error(
      `The edited DOI properties were refused, and the last good ones stay: ${problem}`,
    )
  }

  private async apply(properties: Properties, overrides: PropertyValues): Promise<void> {
    const next = this.parse(properties, overrides)
    for (const [name, row] of Object.entries(this.table)) {
      const setting = name as keyof Settings
      if (!row.needsRestart || isDeepStrictEqual(next[setting], this.current[setting])) continue
      this.log.warn(`${row.key} has changed, which takes effect at the next start`)
      Object.assign(next, { [setting]: this.current[setting] })
    }
    await this.beforeChange(next)
    this.overrides = overrides
    this.problem = null
    if (isDeepStrictEqual(next, this.current)) return
    this.current = next
    await this.afterChange()
  }

  private parse(properties: Properties, overrides: PropertyValues): Settings {
    return parseSettings({
      table: this.table,
      properties: asText({ ...properties, ...overrides }),
      environment: process.env,
      defaults: this.defaults,
    })
  }
}

/** Relative paths start at the properties file, so that the command line finds the same ones. */
export function folderOf(source: string | PropertyValues): string {
  return typeof source === 'string' ? dirname(resolve(source)) : process.cwd()
}

async function read(source: string | PropertyValues, table: PropertyTable): Promise<Properties> {
  if (typeof source !== 'string') return asText(source)
  const { readPropertiesFile } = await import('./properties-file.js')
  return readPropertiesFile(source, table)
}

function asText(values: PropertyValues): Properties {
  const set = Object.entries(values).filter(([, value]) => value !== undefined && value !== null)
  return Object.fromEntries(set.map(([key, value]) => [key, String(value)]))
}
