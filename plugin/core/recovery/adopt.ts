import type { DataCiteRecord } from '../../../crosswalks/record/record.js'
import { writeLargeXml } from '../../../crosswalks/writers/datacite-xml.js'
import { newRegistration, type Registration, wasPublished } from '../../../hooks/step.js'
import { afterReading } from '../../../hooks/takeover.js'
import type { RegistrarCopy } from '../registrars/registrar.js'
import { differences } from '../sync/differences.js'
import { foundIn, recordIn } from '../sync/registrar-copy.js'
import type { Claim } from './scratch.js'

/** No object has this date, so a record that has nothing in common with its object is held. */
const UNKNOWN_UPLOAD = 0

/**
 * The registration that a claim gives. Nobody knows any more whose record it is, so it is kept as in
 * a takeover. Throws a `Refusal` where the DOI seems to be another item's.
 */
export async function adopted(claim: Claim, copy: RegistrarCopy): Promise<Registration> {
  const { doi, origin, claimant, isProven, isPublic } = claim
  const { known } = afterReading(
    newRegistration(doi, isProven ? 'id' : origin),
    await foundIn(copy),
    claimant,
  )
  return {
    ...known,
    origin,
    // Whether a public object's DOI was hidden by hand is not known either, so it stays hidden.
    registrarState: copy.state === 'hidden' && !isPublic ? 'hidden' : known.registrarState,
    urlInherited: known.urlInherited && !claimant.addresses.includes(copy.url ?? ''),
    savedInHost: origin !== 'chosen' && origin !== 'legacy',
    xml: await asWeWrite(copy.xml),
    uploaded: UNKNOWN_UPLOAD,
  }
}

/** A registration from a backup, brought up to what the registrar has. `copy` is null at MDS. */
export async function refreshed(
  known: Registration,
  copy: RegistrarCopy | null,
  isPublic: boolean,
): Promise<Registration> {
  const told = { ...known, savedTwice: false }
  // MDS does not say whether it has been published again since.
  if (!copy)
    return known.registrarState === 'hidden' ? { ...told, unconfirmedWrite: 'state' } : told
  // The worker settles whether a DOI that nobody has been shown is ours at all.
  if (copy.state === 'reserved' || (!known.disclosed && known.registrarState === 'absent'))
    return told

  const hidden = known.registrarState === 'hidden' || known.registrarState === 'withdrawn'
  const registrarState =
    copy.state === 'published'
      ? 'published'
      : hidden
        ? known.registrarState
        : isPublic
          ? 'withdrawn'
          : 'hidden'
  if (!wasPublished(known)) {
    const claimant = { id: '', addresses: [], title: null }
    const claim = {
      doi: known.doi,
      claimant,
      origin: known.origin,
      weight: 0,
      isProven: true,
      isPublic: true,
    }
    const own =
      known.origin === 'chosen' &&
      ({ kept: null, content: 'metadata', urlInherited: false } as const)
    return {
      ...(await adopted(claim, copy)),
      ...own,
      registrarState,
      savedInHost: known.savedInHost,
    }
  }
  const hasDrifted = registrarState === 'published' && (await differences(known, copy)).length > 0
  return {
    ...told,
    registrarState,
    unconfirmedWrite: known.unconfirmedWrite ?? (hasDrifted ? 'content' : null),
  }
}

/** A registrar reindents what it is sent, and a record that has not changed must not be sent again. */
async function asWeWrite(xml: string | null): Promise<string | null> {
  if (!xml?.includes('kernel-4.6/metadata.xsd') && !xml?.includes('kernel-4/metadata.xsd'))
    return xml
  const record = await recordIn(xml)
  const isWhole = record.doi && record.publisher && record.publicationYear && record.resourceType
  return isWhole ? (await writeLargeXml(record as DataCiteRecord)).xml : xml
}
