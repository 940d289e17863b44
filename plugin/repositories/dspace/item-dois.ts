import { type Doi, isTestDoi, parseDoi } from '../../../crosswalks/doi.js'
import { notUnderOurShoulders } from '../../../hooks/assignment.js'
import type { Memory } from './memory.js'
import { type Identifiers, type Item, textsOf } from './resources.js'
import type { Versions } from './versions.js'

/** Where the crosswalk, and so the plugin, looks for an item's DOI by itself. */
const USUAL_FIELDS = ['dc.identifier', 'dc.identifier.doi', 'dc.identifier.uri']
const OTHER_FIELDS = ['dcterms.identifier', 'dc.identifier.other']
const DOI_WITHIN = /(?<![\w.])10\.\d{4,9}\/\S+/

export interface ItemDois {
  /** In its metadata, and its own. */
  shown: Doi[]
  /** In its metadata, but copied from an earlier version. */
  inherited: Doi[]
  /** Its row in DSpace's table of DOIs. */
  listed: { doi: Doi; status: string } | undefined
}

export function doiFields(field: string): string[] {
  return [...new Set([field, ...USUAL_FIELDS, ...OTHER_FIELDS])]
}

export function doisIn(item: Item, fields: string[]): Doi[] {
  const dois = fields.flatMap((field) => textsOf(item, field)).map(parseDoi)
  return [...new Set(dois.filter((doi) => doi !== null))]
}

export function tableRowOf(table: Identifiers | null | undefined): ItemDois['listed'] {
  const row = table?.identifiers?.find(({ identifierType }) => identifierType === 'doi')
  // A site may choose the resolver that stands before the DOI.
  const doi = row && (parseDoi(row.value) ?? parseDoi(DOI_WITHIN.exec(row.value)?.[0]))
  return doi ? { doi, status: row.identifierStatus ?? '' } : undefined
}

/** A new version starts as a copy of an earlier one, with that one's DOI. */
export async function sortDois(
  item: Item,
  table: Identifiers | null | undefined,
  versions: Versions,
  memory: Memory,
): Promise<ItemDois> {
  const fields = doiFields(memory.field())
  const listed = tableRowOf(table)
  const ofEarlier = new Set(versions.earlier.flatMap((other) => doisIn(other, fields)))
  const dois: ItemDois = { shown: [], inherited: [], listed }
  for (const doi of doisIn(item, fields)) {
    const mayBeInherited = (versions.number ?? 1) > 1 && doi !== listed?.doi && memory.isOurs(doi)
    // The ledger also knows the DOI of a version that has been withdrawn or deleted.
    const owner = mayBeInherited ? await memory.ownerOf(doi) : undefined
    const isInherited = mayBeInherited && (owner ? !owner.is(item.uuid) : ofEarlier.has(doi))
    dois[isInherited ? 'inherited' : 'shown'].push(doi)
  }
  return dois
}

/** What an item's DOIs mean: which one the plugin is told of, or why the item gets none. */
export async function claimOf(
  item: Item,
  { shown, inherited, listed }: ItemDois,
  { isLeftOut, memory }: { isLeftOut: boolean; memory: Memory },
): Promise<{ doi?: Doi; reason?: string }> {
  const counts = (doi: Doi): boolean => memory.isOurs(doi) || !isTestDoi(doi)
  const ours = shown.find((doi) => memory.isOurs(doi))
  // Where an earlier version had a DOI of ours beside a publisher's, so does this one.
  const other = inherited.length === 0 ? shown.find(counts) : undefined
  const unclear =
    inherited.length === 0 ? doisWithin(item, doiFields(memory.field())).find(counts) : undefined

  if (listed && counts(listed.doi)) {
    const { doi, status } = listed
    // DSpace sets a DOI aside for items that it never registers, such as those that have one.
    const isRegistered = status === 'IS_REGISTERED' || status === 'UPDATE_REGISTERED'
    const isUnshown = !shown.includes(doi)
    const isPublished = isUnshown && (await memory.hasPublished(doi, item.uuid))
    const preferred = memory.isOurs(doi) ? !isRegistered && (ours ?? other ?? unclear) : ours
    if (!preferred || !isUnshown || isPublished) {
      if (status.endsWith('DELETED')) return { reason: `Its DOI ${doi} was deleted in DSpace.` }
      if (!memory.isOurs(doi)) return { doi, reason: notUnderOurShoulders(doi) }
      // Once the ledger holds it, the item is reported without it, and so gets it written.
      if (isPublished) return {}
      return isRegistered || !isLeftOut ? { doi } : {}
    }
  }
  if (ours) {
    // Anybody can type into metadata, so the plugin is left to find it there, and to doubt it.
    const isFound = doisIn(item, USUAL_FIELDS).some(
      (doi) => shown.includes(doi) && memory.isOurs(doi),
    )
    return isFound && memory.isAttached ? {} : { doi: ours }
  }
  if (other) return { doi: other, reason: notUnderOurShoulders(other) }
  if (!unclear) return {}
  return {
    reason: `One of its identifiers seems to hold the DOI ${unclear}. Write that plainly if it is the item's own, and else move it to another field.`,
  }
}

/** DOIs amid other text, such as a publisher's or a proxy's address: too unsure to take over. */
function doisWithin(item: Item, fields: string[]): Doi[] {
  return fields
    .flatMap((field) => textsOf(item, field))
    .filter((text) => !parseDoi(text) && !text.endsWith(`/${item.handle}`))
    .flatMap((text) => parseDoi(DOI_WITHIN.exec(text.replace(/%2F/gi, '/'))?.[0]) ?? [])
}
