import { isDeepStrictEqual } from 'node:util'
import { parseDoi } from '../../../crosswalks/doi.js'
import type { Deposit, Manifest } from './deposit.js'
import type { DepositFolder } from './folder.js'

export interface FolderState {
  manifest: Manifest
  /** False where it was made from `datacite.xml`, which names no owner. */
  isWhole: boolean
}

export function manifestText(manifest: Manifest): string {
  const {
    doi,
    owner,
    email = null,
    created,
    description,
    terms = null,
    withdrawal = null,
  } = manifest
  return `${JSON.stringify({ doi, owner, email, created, description, terms, withdrawal }, null, 2)}\n`
}

export function isSameManifest(a: Manifest, b: Manifest): boolean {
  const [one, other] = [manifestText(a), manifestText(b)]
  return one === other || isDeepStrictEqual(JSON.parse(one), JSON.parse(other))
}

/** Null where the folder is no deposit's. `listed` is the deposit as the ledger has it. */
export async function readFolder(
  folder: DepositFolder,
  listed: Deposit | null,
): Promise<FolderState | null> {
  const written = parseManifest(await folder.readManifest())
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
    return isSound ? (JSON.parse(manifestText(manifest)) as Manifest) : null
  } catch {
    return null
  }
}
