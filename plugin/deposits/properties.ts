import type { Property } from '../config/properties.js'

export const DEPOSIT_PROPERTIES = {} satisfies Record<string, Property>
