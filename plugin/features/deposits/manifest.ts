import { parseDoi } from '../../../crosswalks/doi.js'
import { turnIfLarge } from '../../core/large-text.js'
import type { Deposit, Manifest } from './deposit.js'
import type { DepositFolder } from './folder.js'
import { isSame } from './is-same.js'

export interface FolderState {
  manifest: Manifest
  /** False where it was made from `datacite.xml`, which names no owner. */
  isWhole: boolean
}

/** Without what else a deposit has, and with null for what an older manifest lacks. */
function partsOf(manifest: Manifest): Manifest {
  const {
    doi,
    owner,
    email = null,
    created,
    description,
    terms = null,
    withdrawal = null,
  } = manifest
  return { doi, owner, email, created, description, terms, withdrawal }
}

export function manifestText(manifest: Manifest): string {
  return `${JSON.stringify(partsOf(manifest), null, 2)}\n`
}

export function isSameManifest(a: Manifest, b: Manifest): boolean {
  return isSame(partsOf(a), partsOf(b))
}

/** Null where the folder is no deposit's. `listed` is the deposit as the ledger has it. */
export async function readFolder(
  folder: DepositFolder,
  listed: Deposit | null,
): Promise<FolderState | null> {
  const text = await folder.readManifest()
  const written = parseManifest(text)
  await turnIfLarge(text)
  const manifest =
    written ??
    (await (await import('./read-record.js')).manifestIn(await folder.readMetadata(), listed))
  // A copy of a folder under another name is not that deposit.
  return manifest?.doi.endsWith(folder.id) ? { manifest, isWhole: written !== null } : null
}

function parseManifest(text: string | null): Manifest | null {
  try {
    const manifest = JSON.parse(text ?? '') as Manifest
    const { doi, owner, created, description } = manifest
    const isSound =
      parseDoi(doi) === doi &&
      typeof owner === 'string' &&
      Number.isFinite(created) &&
      description.titles.length > 0 &&
      description.creators.length > 0
    return isSound ? partsOf(manifest) : null
  } catch {
    return null
  }
}
