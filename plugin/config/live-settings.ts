import { dirname, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { messageOf } from '../../hooks/errors.js'
import type { Log } from '../log.js'
import { PROPERTIES, type Property } from './properties.js'
import { readPropertiesFile } from './properties-file.js'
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
  vet: (next: Settings) => Promise<void> = async () => {}
  onChange: () => Promise<void> = async () => {}
  readonly folder: string

  private readonly source: string | PropertyValues
  private overrides: PropertyValues = {}
  private atStart: Properties = {}
  private turn: Promise<unknown> = Promise.resolve()
  private timer: NodeJS.Timeout | undefined

  private constructor(
    source: string | PropertyValues,
    private readonly defaults: Properties | undefined,
    private readonly log: Log,
  ) {
    this.source = typeof source === 'string' ? resolve(source) : source
    this.folder = folderOf(source)
  }

  static async open(
    source: string | PropertyValues,
    defaults: Properties | undefined,
    log: Log,
  ): Promise<LiveSettings> {
    const live = new LiveSettings(source, defaults, log)
    live.atStart = await read(source)
    live.current = live.parse(live.atStart, {})
    return live
  }

  /** The settings as far as they can be known before the repository is. */
  static async draft(source: string | PropertyValues): Promise<Settings> {
    return parseSettings({ properties: await read(source), environment: process.env, draft: true })
  }

  /** Reads the properties again, with `changes` on top. If that rejects, nothing has changed. */
  reload(changes: PropertyValues = {}): Promise<void> {
    return this.inTurn(async () =>
      this.apply(await read(this.source), { ...this.overrides, ...changes }),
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
    const look = async (): Promise<void> => {
      const seen = await read(this.source).catch(messageOf)
      const isNews = isDeepStrictEqual(seen, previous) && !isDeepStrictEqual(seen, handled)
      previous = seen
      if (!isNews) return
      handled = seen
      if (typeof seen === 'string') return this.report(seen)
      await this.apply(seen, this.overrides).catch((error) => this.report(messageOf(error)))
    }
    this.timer = setInterval(() => void this.inTurn(look), POLL_MS).unref()
  }

  async close(): Promise<void> {
    clearInterval(this.timer)
    await this.turn
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    const done = this.turn.then(task)
    this.turn = done.catch(() => {})
    return done
  }

  private report(problem: string): void {
    this.problem = problem
    this.log.error(
      `The edited DOI properties were refused, and the last good ones stay: ${problem}`,
    )
  }

  private async apply(properties: Properties, overrides: PropertyValues): Promise<void> {
    const next = this.parse(properties, overrides)
    for (const [name, row] of Object.entries<Property>(PROPERTIES)) {
      const setting = name as keyof typeof PROPERTIES
      if (!row.needsRestart || isDeepStrictEqual(next[setting], this.current[setting])) continue
      this.log.warn(`${row.key} has changed, which takes effect at the next start`)
      Object.assign(next, { [setting]: this.current[setting] })
    }
    await this.vet(next)
    this.overrides = overrides
    this.problem = null
    if (isDeepStrictEqual(next, this.current)) return
    this.current = next
    await this.onChange()
  }

  private parse(properties: Properties, overrides: PropertyValues): Settings {
    return parseSettings({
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

async function read(source: string | PropertyValues): Promise<Properties> {
  return typeof source === 'string' ? readPropertiesFile(source) : asText(source)
}

function asText(values: PropertyValues): Properties {
  const set = Object.entries(values).filter(([, value]) => value !== undefined && value !== null)
  return Object.fromEntries(set.map(([key, value]) => [key, String(value)]))
}
