import type { FastifyBaseLogger } from 'fastify'

/** As much of the host's logger as the plugin uses. */
export type Log = Pick<FastifyBaseLogger, 'debug' | 'info' | 'warn' | 'error'>
