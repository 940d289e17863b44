import type { Doi } from '../../../crosswalks/doi.js'
import {
  convert,
  type ConvertOptions,
  CrosswalkError,
  type DataCiteRecord,
} from '../../../crosswalks/index.js'
import { FORMATS } from '../../../crosswalks/writers/formats.js'
import type { Download } from '../../../crosswalks/writers/schema-org.js'
import { recordIn } from '../sync/registrar-copy.js'
import { abridge, type Abridged } from './abridge.js'

export interface Source {
  doi: Doi
  xml: string
}

export interface Writing extends Source {
  format: string
  url: string
  downloads: Download[]
}

export interface Converting extends Source {
  options: ConvertOptions
}

export interface Converted {
  record: DataCiteRecord
  xml: string
}

/** The work that grows with a record's size. What goes in and out can pass between threads. */
export const TASKS = {
  async read(source: Source): Promise<Abridged | null> {
    const record = await citable(source)
    return record && abridge(record)
  },

  async convert({ doi, xml: source, options }: Converting): Promise<Converted | null> {
    try {
      const { record, xml } = await convert(source, { ...options, doi })
      return { record, xml }
    } catch (error) {
      if (error instanceof CrosswalkError) return null
      throw error
    }
  },

  async write({ format, url, downloads, ...source }: Writing): Promise<Uint8Array> {
    const record = await citable(source)
    const writer = FORMATS.find(({ name }) => name === format)
    if (!record || !writer)
      throw new Error(`The record of ${source.doi} cannot be written as ${format}`)
    const text = await writer.write({
      record,
      xml: source.xml,
      url,
      downloads: async () => downloads,
    })
    return new TextEncoder().encode(text)
  },
}

/** Null where there is too little to cite, as an earlier system's record may be. */
async function citable({ doi, xml }: Source): Promise<DataCiteRecord | null> {
  const found = await recordIn(xml)
  const { titles, creators, publisher, publicationYear } = found
  if (!titles?.length || !creators?.length || !publisher || !publicationYear) return null
  const resourceType = found.resourceType ?? { resourceTypeGeneral: 'Other' }
  return { ...found, doi, resourceType } as DataCiteRecord
}
