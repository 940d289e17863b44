import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { DoiError } from '../../../hooks/errors.js'
import type { Repository } from '../../../hooks/repository.js'
import { reservation } from '../../../hooks/step.js'
import type { Settings } from '../config/settings.js'
import { isDuplicateKey } from '../ledger/database.js'
import { addHistory } from '../ledger/history.js'
import { HOST } from '../ledger/ref.js'
import { findRegistration, insertRegistration } from '../ledger/registrations.js'
import type { Registrar } from '../registrars/registrar.js'
import { Interruption, SuffixTaken } from './retry-policy.js'
import type { Sending } from './sender.js'
import type { Call } from './throttled-registrar.js'

interface Reserving extends Pick<Sending, 'registrar' | 'suffixes'> {
  repositories: ReadonlyMap<string, Repository>
}

/** Reserves a DOI for an object that does not exist yet. It waits for the registrar. */
export async function reserveDoi(
  db: Knex,
  { registrar: throttled, suffixes, repositories }: Reserving,
  settings: Settings,
): Promise<Doi> {
  if (!settings.enabled) {
    throw new DoiError('DOI_DISABLED', 'No DOI can be generated while doi.enabled is false')
  }
  const owner = repositories.get(HOST)?.doiOwner?.()?.name
  if (owner) {
    throw new DoiError(
      'DOI_DISABLED',
      `No DOI is generated here, since ${owner} creates them: ask ${owner} for one`,
    )
  }
  const call = <Result>(
    operation: (registrar: Registrar) => Promise<Result>,
  ): Promise<Call<Result>> => throttled.call(settings, operation)
  const keep = async (doi: Doi, reply: string): Promise<Doi> => {
    await db.transaction(async (trx) => {
      // Whoever asked for it holds it, so there is nothing to write back.
      await insertRegistration(trx, { ...reservation(doi), savedInHost: true }, null)
      await addHistory(trx, null, { doi, action: 'reserve', ok: true, reply })
    })
    return doi
  }

  try {
    if (settings.suffix === 'registrar') {
      const { result, reply } = await call((registrar) =>
        registrar.mint(settings.shoulders[0].spelled),
      )
      return await keep(result, reply)
    }
    return await suffixes.offer(settings, async (doi) => {
      if (await findRegistration(db, { doi })) throw new SuffixTaken()
      const { result, reply } = await call((registrar) => registrar.reserve(doi))
      if (result === 'taken') throw new SuffixTaken()
      return keep(doi, reply).catch(async (error: unknown) => {
        throw isDuplicateKey(error) && (await findRegistration(db, { doi }))
          ? new SuffixTaken()
          : error
      })
    })
  } catch (error) {
    if (!(error instanceof Interruption)) throw error
    throw new DoiError('DOI_TRY_LATER', `No DOI can be generated just now: ${error.message}`)
  }
}
