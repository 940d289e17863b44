import { CrosswalkError } from '../../../crosswalks/error.js'
import type { PartialRecord } from '../../../crosswalks/record/record.js'
import type { Found } from '../../../hooks/takeover.js'
import { lazy } from '../lazy.js'
import type { RegistrarCopy } from '../registrars/registrar.js'
import { keptFrom } from './keep.js'

const readerModule = lazy(() => import('../../../crosswalks/datacite/read-record.js'))

/** What the registrar's XML says. It may hold none, or anything, under a reserved DOI. */
export async function recordIn(xml: string | null): Promise<Partial<PartialRecord>> {
  try {
    return xml ? await (await readerModule()).readDataCiteRecord(xml) : {}
  } catch (error) {
    if (error instanceof CrosswalkError) return {}
    throw error
  }
}

export async function foundIn(copy: RegistrarCopy | null): Promise<Found | null> {
  if (!copy) return null
  const record = await recordIn(copy.xml ?? copy.elementsXml ?? null)
  const { titles, version = null } = record
  return { ...copy, title: titles?.[0]?.title ?? null, version, kept: keptFrom(record) }
}
