import type { FastifyInstance } from 'fastify'
import { messageOf } from '../../hooks/errors.js'
import { UNCACHED } from '../web/headers.js'

const TIMEOUT_MS = 5000

/**
 * For a monitor: 200 while the ledger answers, else 503. A registrar that is down does not count,
 * since a restart would not mend it.
 */
export function healthRoutes(app: FastifyInstance): void {
  let asking: Promise<unknown> | undefined
  for (const path of ['/health', '/doi/health']) {
    app.get(path, { logLevel: 'warn' }, async (request, reply) => {
      // Anybody may ask, so all who ask at once share one query.
      asking ??= app.doi.status('health').finally(() => (asking = undefined))
      let timer: NodeJS.Timeout | undefined
      const late = new Promise((_, reject) => {
        timer = setTimeout(reject, TIMEOUT_MS, new Error(`no answer in ${TIMEOUT_MS} ms`))
      })
      reply.headers(UNCACHED)
      try {
        await Promise.race([asking, late])
        return { status: 'ok' }
      } catch (error) {
        request.log.warn(`The ledger does not answer: ${messageOf(error)}`)
        return reply.code(503).send({ status: 'unavailable' })
      } finally {
        clearTimeout(timer)
      }
    })
  }
}
