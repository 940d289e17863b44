import type { Context } from '../engine/rules.js'
import { peopleIn } from '../geo/name-lists.js'
import { membersOf, organisation, somebody } from '../geo/parties.js'
import type { Creator } from '../record/record.js'
import type { Field } from '../source/field.js'

/** An `origin`: a person, an organisation, or a list of people. */
export function originators({ text }: Field, { warn }: Context): Creator[] {
  return (peopleIn(text) ?? [text])
    .map((name) => somebody(name, [], warn))
    .filter((party) => party !== undefined)
}

export function publishingBody({ text }: Field, { warn }: Context): Creator[] {
  const party = somebody(text, [], warn)
  return party ? [party] : []
}

/** The parts of a `cntinfo` that hold names. */
export const NAMES = ['cntperp', 'cntorgp', 'rpOrgName', 'rpIndName']

/** A `cntinfo`, which puts either its person or its organisation first. */
export function contact(field: Field, { warn }: Context): Creator[] {
  const employer = organisation(field.get('*/cntorg') ?? field.get('rpOrgName'), [], warn)
  return membersOf(employer, field.get('*/cntper') ?? field.get('rpIndName'), [], warn)
}
