import type { Property } from '../../config/properties.js'

export const DATAONE_PROPERTIES = {} satisfies Record<string, Property>
