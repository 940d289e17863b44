import { type Doi, foldCase, isTestDoi, parseDoi, whyUnregistrable } from '../crosswalks/doi.js'
import { Refusal } from './errors.js'

export interface Shoulder {
  /** As the registrar issued it, which is how EZID wants it back: `doi:10.5072/FK2`. */
  spelled: string
  /** How its DOIs begin: `10.5072/fk2`. */
  start: string
}

export interface AssignmentRules {
  /** The first one mints. */
  shoulders: [Shoulder, ...Shoulder[]]
  legacyIds: boolean
  assign: boolean
}

export interface Candidate {
  id: string
  /** The object's `doi`. */
  doi?: string | undefined
  /** What its metadata holds in `dc.identifier` and the like. */
  identifiers?: string[]
  /** It came by a hook, a backfill or a sweep, and not only as another object's relation. */
  eligible: boolean
}

/** Where a DOI was found that the plugin did not choose. */
export type FoundIn = 'id' | 'object' | 'metadata' | 'legacy'

export type Assignment =
  | { gets: 'known'; doi: Doi; origin: FoundIn }
  | { gets: 'new' }
  | { gets: 'foreign' | 'none'; why: string }

const LEGACY_ID = /^[^:/]+\.\d+\.\d+$/

/** Which DOI an object gets. Throws a `Refusal` for one that must not be used. */
export function assignmentOf(candidate: Candidate, rules: AssignmentRules): Assignment {
  const { id } = candidate
  const fromId = parseDoi(id)
  const fromObject = parseDoi(candidate.doi)
  if (isOurs(fromId, rules)) return known(id, fromId, 'id')
  if (isOurs(fromObject, rules)) return known(id, fromObject, 'object')
  if (!fromObject && candidate.doi?.trim()) {
    throw new Refusal(
      'DOI_MALFORMED',
      `The doi of ${id} is "${candidate.doi}", which is not a DOI. Correct it, or leave it empty.`,
    )
  }

  const foreign = foreignDoi(candidate)
  if (foreign) {
    return {
      gets: 'foreign',
      why: notUnderOurShoulders(foreign),
    }
  }

  const held = new Set(candidate.identifiers?.map(parseDoi).filter((doi) => isOurs(doi, rules)))
  if (held.size > 1) {
    throw new Refusal(
      'DOI_AMBIGUOUS',
      `The metadata of ${id} holds several of this repository's DOIs: ${[...held].join(', ')}. Keep only its own as an identifier.`,
    )
  }
  const [fromMetadata] = held
  if (fromMetadata) return known(id, fromMetadata, 'metadata')

  if (!candidate.eligible) {
    return { gets: 'none', why: 'It holds no DOI, and no hook, backfill or sweep has reported it.' }
  }
  if (rules.legacyIds && LEGACY_ID.test(id)) {
    const doi = `${rules.shoulders[0].start.replace(/\/$/, '')}/${foldCase(id)}` as Doi
    return known(id, doi, 'legacy')
  }
  if (rules.assign) return { gets: 'new' }
  return {
    gets: 'none',
    why: 'It holds no DOI under a configured shoulder, and doi.assign is off.',
  }
}

/** The same where another system creates the DOIs: only one that the object is, or holds as its own. */
export function assignmentUnder(
  owner: string,
  { id, doi }: Pick<Candidate, 'id' | 'doi'>,
  rules: AssignmentRules,
): Assignment {
  const assignment = assignmentOf({ id, doi, eligible: false }, rules)
  if (assignment.gets !== 'none') return assignment
  return {
    gets: 'none',
    why: `It has no DOI under a configured shoulder, and only ${owner} gives one.`,
  }
}

export function isOurs(doi: Doi | null, rules: Pick<AssignmentRules, 'shoulders'>): doi is Doi {
  return doi !== null && rules.shoulders.some(({ start }) => doi.startsWith(start))
}

/** The DOI that an id is, if the plugin would register it. */
export function doiOfId(id: string, rules: Pick<AssignmentRules, 'shoulders'>): Doi | null {
  const doi = parseDoi(id)
  return isOurs(doi, rules) && !whyUnregistrable(doi) ? doi : null
}

/** A leftover test DOI counts as none. */
export function foreignDoi({ id, doi }: Pick<Candidate, 'id' | 'doi'>): Doi | undefined {
  return [parseDoi(id), parseDoi(doi)].find((each): each is Doi => !!each && !isTestDoi(each))
}

function known(id: string, doi: Doi, origin: FoundIn): Assignment {
  const fault = whyUnregistrable(doi)
  if (!fault) return { gets: 'known', doi, origin }
  throw new Refusal(
    'DOI_UNREGISTRABLE',
    `${id} would get the DOI ${doi}, which no registrar takes: ${fault}. Give the object another identifier.`,
  )
}

export function notUnderOurShoulders(doi: string): string {
  return `It already has the DOI ${doi}, which does not begin with one of your shoulders.`
}
