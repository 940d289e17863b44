import { crosswalk } from '../engine/crosswalk.js'
import { each, type Rule, type Rules } from '../engine/rules.js'
import type { Property } from '../record/record.js'
import { PROPERTIES, PROPERTY_NAMES } from '../record/schema.js'
import { DATACITE_FORMAT } from './format.js'
import { readValue } from './read-value.js'
import {
  contributor,
  creator,
  date,
  funderFromContributor,
  fundingReference,
  geoLocations,
  kernel2Period,
  kernel2Rights,
} from './upgrades.js'

const copy = (property: Property): Rule<never> =>
  each(
    PROPERTIES[property].at,
    (field, { warn }) => readValue(field, PROPERTIES[property], warn) as never,
  )

const COPIES: Rules = Object.fromEntries(
  PROPERTY_NAMES.map((property) => [property, copy(property)]),
)

/** DataCite XML of kernels 2 to 4, and DataCite JSON. Each property is copied, and these upgraded. */
export const datacite = crosswalk('datacite', DATACITE_FORMAT, {
  ...COPIES,
  creators: each('creators/creator', creator),
  contributors: each('contributors/contributor', contributor),
  dates: [each('dates/date', date), each('dates', kernel2Period)],
  rightsList: [copy('rightsList'), each('rights', kernel2Rights)],
  geoLocations: each('geoLocations/geoLocation', geoLocations),
  fundingReferences: [
    each('fundingReferences/fundingReference', fundingReference),
    each('contributors/contributor', funderFromContributor),
  ],
})
