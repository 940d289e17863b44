import type { RepositoryObject } from '../object.js'

export const NEOTOMA = 'Neotoma Paleoecological Database'
/** As its own minter spells it. */
export const NEOTOMA_TODAY = 'Neotoma Paleoecology Database'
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
  /** The least degrees by which the site is widened. */
  blur?: number
  /** Its rights include the Local Contexts notice. */
  notice?: true
  /** It is from today's Neotoma, whose minter has set the form of its records. */
  minter?: true
  /** The administrative units in which the site lies, the smallest first. */
  regions?: string[]
  /** Of the geochronology records behind its chronologies. */
  arks?: string[]
}

export interface NeotomaObject extends RepositoryObject {
  /** All its published DOIs. They stand here, so that writing one back raises no version. */
  dois: string[]
  /** Present where the year is that of the first DOI. A date may be only a year, or empty. */
  issued?: { doi: string; date: string }[]
}
