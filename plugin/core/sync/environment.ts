import type { Knex } from 'knex'
import { isTestDoi } from '../../../crosswalks/doi.js'
import type { Settings } from '../config/settings.js'
import { findFact, saveNoteIfUnset } from '../ledger/facts.js'
import { isLoopback } from '../loopback.js'
import { NeedsSetting } from './retry-policy.js'

const FACT = 'environment'
const TEST_HOST =
  /(?:^|\.)(?:test|stage)\.datacite\.org$|^(?:uc3-)?ezidx?\d?-(?:stg|dev)\.cdlib\.org$/

/**
 * A ledger that says "registered" of a test DOI would keep the real one from being made.
 * A sandbox is no real registrar whatever it plays, so it counts apart from both.
 */
export function environmentOf({ environment, baseUrl, shoulders }: Settings): string {
  if (environment) return `a ${environment} registrar`
  const { hostname } = new URL(baseUrl)
  const kind = TEST_HOST.test(hostname) || isTestDoi(shoulders[0].start) ? 'test' : 'production'
  return isLoopback(hostname) ? `a sandbox with a ${kind} shoulder` : `a ${kind} registrar`
}

/** Remembers what kind of registrar filled the ledger, and refuses any other. */
export class Environment {
  private remembered: string | null = null

  constructor(private readonly db: Knex) {}

  async check(settings: Settings): Promise<void> {
    if (!settings.enabled) return
    this.remembered ??= (await findFact(this.db, FACT))?.note ?? null
    if (this.remembered === null || this.remembered === environmentOf(settings)) return
    throw new NeedsSetting(
      'DOI_WRONG_ENVIRONMENT',
      `The ledger was filled against ${this.remembered}, but doi.baseUrl and doi.shoulder.1 name ${environmentOf(settings)}. Give each its own doi.database.`,
    )
  }

  /** Called once the registrar has answered, so that a start with wrong settings binds nothing. */
  async remember(settings: Settings): Promise<void> {
    this.remembered ??= await saveNoteIfUnset(this.db, FACT, environmentOf(settings))
    await this.check(settings)
  }
}
