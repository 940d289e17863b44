import type { BuiltInHost } from '../configured.js'

export const configuredNeotoma: BuiltInHost = () => ({})
