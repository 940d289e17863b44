import type { Download } from '../../../crosswalks/writers/schema-org.js'
import type { FileListing } from '../../../hooks/repository.js'

export const FILES_PER_PAGE = 100

/** Where an object's data is. Every address in it is safe to link to. */
export interface DataLinks {
  /** One page of the files. Null where the repository lists none. */
  listing: (FileListing & { page: number }) | 'unavailable' | null
  dataUrl: string | undefined
  /** The repository's own page for the object. */
  homeUrl: string | undefined
  /** For machines: the listed files, or else `dataUrl`. */
  downloads: Download[]
}
