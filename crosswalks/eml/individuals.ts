import { peopleIn } from '../geo/name-lists.js'
import type { Creator } from '../record/record.js'
import { personalName } from '../values/names.js'

// EML requires one part of a name, so that part may hold a whole name, a list, an acronym or a post.

const POST =
  /\b(?:data|database|information|lab|laboratory|site|station|collections?|project|program) (?:manager|management|coordinator|curator|administrator|contact|support)\b/i

/** An acronym, alone or before several words, or a brand such as `iSeaweed`. */
const NO_PERSON = /^(?:[A-Z]{3,6}(?:$| \S+ \S)|[a-z][A-Z][a-z]+$)/
const WHOLE_NAME = /^\p{Lu}\S* .*\p{Lu}|^\p{Script=Han}{3,4}$/u

const SALUTATION = /^(?:(?:Dr|Prof|Mrs?|Ms)\. )+/

/** French forms write this for `non renseigné`. */
const NOT_GIVEN = 'NR'

function individual(surName: string, givenName: string): Creator {
  const whole = givenName ? `${givenName} ${surName}` : surName
  if (whole.length > 10 && POST.test(whole)) return { name: whole.trim() }
  const read = personalName(surName, givenName)
  if (!read.givenName === !read.familyName) return read
  const { name } = read
  if (NO_PERSON.test(name)) return { name }
  return name.length < 300 && WHOLE_NAME.test(name) ? { name, nameType: 'Personal' } : read
}

/** Those whom an `individualName` names. A placeholder gives one with a blank name. */
export function peopleNamed(surName: string, givenName: string): Creator[] {
  if (givenName !== '') return [individual(surName, givenName.replace(SALUTATION, ''))]
  if (surName === NOT_GIVEN) return []
  return (peopleIn(surName, true) ?? [surName]).map((name) => individual(name, ''))
}
