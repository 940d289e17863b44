import { BUILT_IN } from './built-in.js'
import { claims, type Crosswalk } from './engine/crosswalk.js'

export type FormatClass = 'metadata' | 'data'

const RESOURCE_MAP = /^https?:\/\/www\.openarchives\.org\/ore\/terms\/?$/

/**
 * The families of METADATA and RESOURCE formats in DataONE's list, by how their ids begin, so that
 * a new version of one needs no release.
 */
const METADATA_FAMILIES = [
  '-//ecoinformatics.org//eml-',
  'FGDC-STD-001',
  'INCITS-453',
  'ddi:codebook:',
  'http://datadryad.org/profile/',
  'http://digir.net/schema/conceptual/darwin/',
  'http://docs.annotatorjs.org/',
  'http://ns.dataone.org/service/types/',
  'http://purl.org/dryad/terms/',
  'http://purl.org/ornl/schema/mercury/',
  'http://rs.tdwg.org/dwc/xsd/simpledarwincore/',
  'http://www.esri.com/metadata/',
  'http://www.icpsr.umich.edu/DDI',
  'http://www.isotc211.org/2005/gmd',
  'http://www.loc.gov/METS/',
  'http://www.unidata.ucar.edu/namespaces/netcdf/ncml-',
  'https://ns.dataone.org/service/types/',
  'https://purl.dataone.org/collections-',
  'https://purl.dataone.org/portals-',
  'science-on-schema.org/Dataset',
]

export function isResourceMap(formatId: string): boolean {
  return RESOURCE_MAP.test(formatId)
}

/** Whether one of these crosswalks, or a built-in one, claims the format. */
export function isClaimed(formatId: string, crosswalks: readonly Crosswalk[] = []): boolean {
  return [...crosswalks, ...BUILT_IN].some((crosswalk) => claims(crosswalk, formatId))
}

export function formatClass(formatId: string, crosswalks?: readonly Crosswalk[]): FormatClass {
  const isListed =
    isResourceMap(formatId) || METADATA_FAMILIES.some((start) => formatId.startsWith(start))
  return isListed || isClaimed(formatId, crosswalks) ? 'metadata' : 'data'
}
