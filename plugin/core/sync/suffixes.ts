import { randomInt } from 'node:crypto'
import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import type { Shoulder } from '../../../hooks/assignment.js'
import { DoiError } from '../../../hooks/errors.js'
import type { Settings } from '../config/settings.js'
import { findFact, saveFact, takeFromCounter } from '../ledger/facts.js'
import { findRegistration } from '../ledger/registrations.js'
import { NeedsSetting, SuffixTaken } from './retry-policy.js'
import type { ThrottledRegistrar } from './throttled-registrar.js'

const ALPHABET = 'abcdefghijklmnopqrstuvwxyz0123456789'
/** In one go, so that a long run of taken numbers does not hold a worker for ever. */
const MOST_SKIPS = 100

/** `xxxx-xxxx` after the shoulder: one of 36⁸. */
export function randomDoi({ start }: Shoulder): Doi {
  const half = (): string =>
    Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('')
  return `${start}${half()}-${half()}` as Doi
}

/** Chooses suffixes here, and skips those that are taken. */
export class Suffixes {
  private previous: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly db: Knex,
    private readonly registrar: ThrottledRegistrar,
  ) {}

  /** Offers `claim` fresh DOIs until it does not throw `SuffixTaken`. */
  async offer<Result>(settings: Settings, claim: (doi: Doi) => Promise<Result>): Promise<Result> {
    for (let skipped = 0; skipped < MOST_SKIPS; skipped++) {
      try {
        if (settings.suffix === 'sequential') return await this.offerNumber(settings, claim)
        return await claim(randomDoi(settings.shoulders[0]))
      } catch (error) {
        if (!(error instanceof SuffixTaken)) throw error
      }
    }
    throw new DoiError(
      'DOI_SUFFIXES_TAKEN',
      `${MOST_SKIPS} suffixes in a row were taken at the registrar. If they are sequential, raise doi.sequenceStart.`,
    )
  }

  private async offerNumber<Result>(
    settings: Settings,
    claim: (doi: Doi) => Promise<Result>,
  ): Promise<Result> {
    const { start } = settings.shoulders[0]
    const next = async (): Promise<Doi> =>
      `${start}${await takeFromCounter(this.db, `sequence ${start}`, settings.sequenceStart ?? 1, 1)}` as Doi
    if (settings.sequenceStart !== undefined) return claim(await next())

    // Filling the gaps in an earlier system's count could take numbers that it has promised.
    // So until number 1 has proved to be ours or free, one number at a time is tried.
    const first = `${start}1` as Doi
    const fact = `first number ${start}`
    const opening = this.previous.then(async (): Promise<{ doi: Doi } | { result: Result }> => {
      const firstIs = (await findFact(this.db, fact))?.note
      if (firstIs === 'taken') throw countedBefore(first)
      if (firstIs === 'free') return { doi: await next() }
      const doi = await next()
      try {
        if (doi !== first && (await this.isAnothers(first, settings))) throw new SuffixTaken()
        const claimed = doi === first ? { result: await claim(doi) } : { doi }
        await saveFact(this.db, fact, { note: 'free' })
        return claimed
      } catch (error) {
        if (!(error instanceof SuffixTaken)) throw error
        await saveFact(this.db, fact, { note: 'taken' })
        throw countedBefore(first)
      }
    })
    this.previous = opening.catch(() => {})
    const outcome = await opening
    return 'doi' in outcome ? claim(outcome.doi) : outcome.result
  }

  private async isAnothers(doi: Doi, settings: Settings): Promise<boolean> {
    const { result: copy } = await this.registrar.call(settings, (registrar) => registrar.read(doi))
    if (!copy) return false
    const ours = await findRegistration(this.db, { doi })
    const sentByUs =
      ours?.registrarState !== 'absent' ||
      ours.attempts.some(({ url }) => url === (copy.url ?? url))
    return !(ours?.origin === 'chosen' && sentByUs)
  }
}

function countedBefore(first: Doi): NeedsSetting {
  return new NeedsSetting(
    'DOI_SEQUENCE_START',
    `${first} is taken, so an earlier system has counted under this shoulder. Set doi.sequenceStart above the last number that it gave out.`,
  )
}
