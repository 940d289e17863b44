import type { Property } from '../config/properties.js'

export const MAIL_PROPERTIES = {} satisfies Record<string, Property>
