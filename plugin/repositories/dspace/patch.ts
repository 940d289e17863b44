import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import type { AssignedDoi } from '../../../hooks/repository.js'
import { doiFields } from './item-dois.js'
import type { Item } from './resources.js'

export interface Operation {
  op: 'add' | 'replace' | 'remove'
  path: string
  value?: { value: string }
}

/** What leaves the DOI once in its field, in any spelling, and no inherited one anywhere. */
export function operationsFor(item: Item, assigned: AssignedDoi, inherited: Doi[]): Operation[] {
  const value = { value: assigned.value }
  return doiFields(assigned.field).flatMap((field) => {
    const values = item.metadata[field] ?? []
    const dois = values.map((each) => parseDoi(each.value))
    const isTarget = field === assigned.field
    const ownAt = isTarget ? dois.indexOf(assigned.doi as Doi) : -1
    const isSurplus = (doi: Doi | null, index: number): boolean =>
      doi !== null &&
      (inherited.includes(doi) || (isTarget && doi === assigned.doi && index > ownAt))
    // DSpace goes by position. Where it hides a value from us, a position could be another value's.
    const isWhole = values.every(({ place }, index) => (place ?? index) === index)
    const surplus = isWhole ? [...dois.keys()].filter((at) => isSurplus(dois[at] ?? null, at)) : []

    const operations: Operation[] = []
    if (isTarget && ownAt < 0) {
      const at = surplus.shift()
      const op = at === undefined ? 'add' : 'replace'
      operations.push({ op, path: `/metadata/${field}/${at ?? '-'}`, value })
    }
    for (const at of surplus.reverse())
      operations.push({ op: 'remove', path: `/metadata/${field}/${at}` })
    return operations
  })
}
