export { fgdc } from './fgdc/crosswalk.js'
export { iso } from './iso/crosswalk.js'
export { schemaOrg } from './schema-org/crosswalk.js'

export { ifNone } from './engine/rules.js'
export { pointOrBox } from './geo/places.js'
export { parties as isoParty } from './iso/parties.js'
export { party as schemaOrgParty } from './schema-org/parties.js'
