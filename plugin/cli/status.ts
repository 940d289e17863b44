import type { Command } from 'commander'
import type { Service } from '../core/service.js'
import { queueInWords } from '../web/pages/queue-in-words.js'
import { type CommonFlags, ledgerCommand, print, withService } from './ledger-command.js'
import { countLine } from './reports.js'

const FAILURES_SHOWN = 20

export function statusCommand(): Command {
  return ledgerCommand(
    'status',
    'say how all DOIs stand, or one',
    'Prints the counts by state, the queue and the failures by cause; or how the named\nobjects stand. It sends nothing.',
    'something has failed, is held, is unknown or is paused',
  )
    .argument('[ids...]', 'ids or DOIs')
    .action((ids: string[], flags: CommonFlags) =>
      withService(flags, (service) =>
        ids.length > 0 ? ofObjects(service, ids, flags) : ofAll(service, flags),
      ),
    )
}

async function ofAll(service: Service, flags: CommonFlags): Promise<boolean> {
  const { walkObjects } = await import('../core/ledger/objects.js')
  const report = await service.api.overview()
  const { counts, queue, paused, failures } = report
  const held = Object.entries(report.held)
  const examples = new Map<string | null, string[]>()
  for await (const { id, cause } of counts.failed > 0
    ? walkObjects(service.ledger.db, { states: ['failed'] })
    : []) {
    const ids = examples.get(cause) ?? []
    if (ids.length < FAILURES_SHOWN) examples.set(cause, [...ids, id])
  }
  const groups = failures.map((group) => ({ ...group, ids: examples.get(group.cause) ?? [] }))
  print(flags, { ...report, failures: groups }, [
    paused ? `Sending is paused. ${paused.reason}` : 'Sending is on.',
    ...Object.entries(counts).map(([state, count]) => countLine(count, state)),
    queueInWords(queue),
    ...(report.setback ? [`Being retried: ${report.setback}`] : []),
    ...(held.length > 0 ? ['', 'Held until you decide (fastify-doi held lists them):'] : []),
    ...held.map(([reason, count]) => countLine(count, reason)),
    ...(groups.length > 0 ? ['', 'Failures by cause:'] : []),
    ...groups.flatMap(({ count, cause, ids }) => [
      countLine(count, cause),
      `${''.padEnd(9)}${ids.join(', ')}${count > ids.length ? ', …' : ''}`,
    ]),
  ])
  return counts.failed === 0 && held.length === 0 && (!paused || paused.cause === 'disabled')
}

async function ofObjects(service: Service, ids: string[], flags: CommonFlags): Promise<boolean> {
  const { api } = service
  const report = await Promise.all(
    ids.map(async (id) => ({ id, doi: null, state: null, ...(await api.status(id)) })),
  )
  const lines = report.flatMap(({ id, doi, state, error, held, reason, warnings = [] }) => [
    state
      ? `${id}: ${state}${doi ? `, doi:${doi}` : ''}`
      : `${id}: is not in the ledger. Check the id, or run a backfill.`,
    ...(held ? [`  held (${held.reason}): ${held.message}`] : []),
    ...(reason ? [`  reason: ${reason}`] : []),
    ...(error ? [`  error: ${error}`] : []),
    ...warnings
      .filter((warning) => !held?.message.includes(warning))
      .map((warning) => `  warning: ${warning}`),
  ])
  print(flags, report, lines)
  return report.every(({ state, held }) => state !== null && state !== 'failed' && !held)
}
