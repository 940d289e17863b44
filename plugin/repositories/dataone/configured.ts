import type { BuiltInHost } from '../configured.js'

export const configuredNode: BuiltInHost = () => ({})
