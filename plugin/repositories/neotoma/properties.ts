import type { Property } from '../../config/properties.js'

export const NEOTOMA_PROPERTIES = {} satisfies Record<string, Property>
