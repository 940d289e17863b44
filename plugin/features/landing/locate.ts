import type { Knex } from 'knex'
import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import { whyNotAnId } from '../../../hooks/events.js'
import { findObject } from '../../core/ledger/objects.js'
import { findQueuedName } from '../../core/ledger/queue.js'
import { type ObjectName, type Ref, refOf } from '../../core/ledger/ref.js'

/** The object that a landing page's address names: by its DOI, or else by its id. */
export async function locate(
  db: Knex,
  repositories: string[],
  text: string,
): Promise<ObjectName | null> {
  if (whyNotAnId(text)) return null
  const doi = parseDoi(text)
  const owner = doi && (await ownerOf(db, doi))
  if (owner) return nameOf(db, owner)

  // Until the worker has reached it, an id that is a DOI is known only in its own spelling.
  const spellings = new Set(doi ? [text, `doi:${doi.toUpperCase()}`, `doi:${doi}`] : [text])
  for (const repository of repositories) {
    for (const id of spellings) {
      const name = await nameOf(db, refOf({ repository, id }))
      if (name) return name
    }
  }
  return doi && findObject(db, { doi })
}

/** Without the DOI's record, which may have megabytes. */
async function ownerOf(db: Knex, doi: Doi): Promise<Ref | null | undefined> {
  return (await db<{ doi: Doi; ref: Ref | null }>('doi_registrations').where({ doi }).first('ref'))
    ?.ref
}

async function nameOf(db: Knex, ref: Ref): Promise<ObjectName | null> {
  // The queue first: during an object's first job, nothing else holds its id.
  const queued = await findQueuedName(db, ref)
  return queued ?? findObject(db, { ref })
}
