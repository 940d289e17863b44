import type { RepositoryObject } from '../object.js'

export const NEOTOMA = 'Neotoma Paleoecological Database'
export const NEOTOMA_FORMAT = 'neotoma-dataset'

export type Role = 'pi' | 'collector' | 'analyst' | 'submitter' | 'chronologist' | 'author'

export interface Person {
  name?: string
  familyName?: string
  givenNames?: string
  address?: string
  orcid?: string
}

/** In degrees. West exceeds east across the antimeridian. */
export type Bounds = Partial<Record<'north' | 'south' | 'east' | 'west', string>>

/** What the crosswalk reads. Any change to it raises the record's version. */
export interface NeotomaDataset {
  neotomaId: string
  type?: string
  created?: string
  /** The constituent database. */
  database?: string
  collectionUnit?: string
  site: { name?: string; description?: string } & Bounds
  people: Record<Role, Person[]>
  submissions: { submitted?: string; created?: string; modified?: string }[]
  publications: { year?: string; citation?: string; doi?: string }[]
  samples: number
  /** A digest of the measurements and notes, which no rule maps. */
  content: string
}

export interface NeotomaObject extends RepositoryObject {
  /** All its published DOIs. They stand here, so that writing one back raises no version. */
  dois: string[]
}
