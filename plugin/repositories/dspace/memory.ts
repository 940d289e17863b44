import type { Doi } from '../../../crosswalks/doi.js'
import { isOurs } from '../../../hooks/assignment.js'
import { wasPublished } from '../../../hooks/step.js'
import { PROPERTIES } from '../../core/config/properties.js'
import { findFact, saveFact, saveNoteIfUnset } from '../../core/ledger/facts.js'
import { HOST, refOf } from '../../core/ledger/ref.js'
import { findRegistration } from '../../core/ledger/registrations.js'
import type { DspaceCore } from './properties.js'

const SITE = 'dspace site'

/** What the plugin's settings and ledger know of the site. A repository used on its own has neither. */
export class Memory {
  core: DspaceCore | undefined
  private readonly unseenWrites = new Map<string, string>()

  get isAttached(): boolean {
    return this.core !== undefined
  }

  field(): string {
    return this.core?.settings.current.field ?? PROPERTIES.field.default
  }

  isOurs(doi: Doi): boolean {
    return !this.core || isOurs(doi, this.core.settings.current)
  }

  async ownerOf(doi: Doi): Promise<{ is(id: string): boolean } | undefined> {
    const ref = this.core && (await findRegistration(this.core.ledger.db, { doi }))?.ref
    return ref ? { is: (id) => refOf({ repository: HOST, id }) === ref } : undefined
  }

  async hasPublished(doi: Doi, id: string): Promise<boolean> {
    const known = this.core && (await findRegistration(this.core.ledger.db, { doi }))
    return known?.ref === refOf({ repository: HOST, id }) && wasPublished(known)
  }

  /** The site that the ledger belongs to: the first that answered, unless the admin overrules it. */
  async pin(uiUrl: string, overrule: boolean): Promise<string> {
    const db = this.core?.ledger.db
    if (db && overrule) await saveFact(db, SITE, { note: uiUrl })
    return (db && (await saveNoteIfUnset(db, SITE, uiUrl))) ?? uiUrl
  }

  /** A write that DSpace accepted, and that an anonymous read of the item did not show. */
  async unseenWrite(id: string): Promise<string | undefined> {
    const db = this.core?.ledger.db
    return db ? ((await findFact(db, writeFact(id)))?.note ?? undefined) : this.unseenWrites.get(id)
  }

  async noteUnseenWrite(id: string, write: string | null): Promise<void> {
    if (this.core) await saveFact(this.core.ledger.db, writeFact(id), { note: write })
    else if (write) this.unseenWrites.set(id, write)
    else this.unseenWrites.delete(id)
  }
}

function writeFact(id: string): string {
  return `dspace write ${id}`
}
