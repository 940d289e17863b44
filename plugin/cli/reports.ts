import { shorten } from '../../crosswalks/values/text.js'
import type { DryRunReport } from '../core/bulk/dry-run.js'
import type { BulkReport, Failure } from '../core/bulk/outcome.js'
import type { Service } from '../core/service.js'
import { causeOf } from '../core/sync/causes.js'
import type { Difference } from '../core/sync/differences.js'
import { counted } from '../web/pages/format.js'

const LONGEST_VALUE = 200
const FEW = 5

export const WOULD: Record<keyof DryRunReport['actions'], string> = {
  register: 'would be minted',
  takeover: 'would be taken over at the registrar',
  update: 'would be updated',
  restore: 'would be restored',
  hide: 'would be hidden',
  nothing: 'would be left alone',
  fail: 'would fail',
}

export function countLine(count: number, words: string): string {
  return `${String(count).padStart(8)} ${words}`
}

export function failureLine({ id, error }: Failure): string {
  return `${id}: ${error}`
}

/** Many that fail alike are told as one. */
function failureLines(heading: string, failures: Failure[]): string[] {
  if (failures.length === 0) return []
  const groups = new Map<string, Failure[]>()
  for (const failure of failures) {
    const cause = causeOf(failure.error, failure.id)
    groups.set(cause, groups.get(cause) ?? [])
    groups.get(cause)?.push(failure)
  }
  const lines = [...groups].flatMap(([cause, alike]) =>
    alike.length <= FEW
      ? alike.map(failureLine)
      : [`${alike.length} objects: ${cause}`, `  ${alike.map(({ id }) => id).join(', ')}`],
  )
  return [heading, ...lines.map((line) => `  ${line}`)]
}

export function differenceLines(
  differences: Difference[],
  [old, fresh]: [string, string] = ['-', '+'],
): string[] {
  const line = (sign: string, property: string) => (value: unknown) =>
    `  ${sign} ${property}: ${shorten(words(value), LONGEST_VALUE)}`
  return differences.flatMap(({ property, before, after }) => [
    ...before.map(line(old, property)),
    ...after.map(line(fresh, property)),
  ])
}

/** Where the registrar was not `compared`, a DOI that exists there cannot be told from a new one. */
export function dryRunLines(report: DryRunReport, compared = true): string[] {
  const { seen, actions, failures, leftAlone, held, warned, warning } = report
  const register = compared
    ? WOULD.register
    : `${WOULD.register}, or taken over if the registrar has them`
  const counts = Object.entries({ ...WOULD, register }).map(
    ([action, words]) => [actions[action as keyof typeof WOULD], words] as const,
  )
  const passedOver = counts.reduce((rest, [count]) => rest - count, seen)
  return [
    ...failureLines('Would fail:', failures),
    `Of ${counted(seen, 'object')}:`,
    ...counts
      .filter(([count], index) => count > 0 || index === 0)
      .flatMap(([count, words]) => [
        countLine(count, words),
        ...(words === WOULD.nothing ? leftAlone : []).map(
          (group) => `     ${countLine(group.count, `because: ${group.reason}`)}`,
        ),
      ]),
    ...(passedOver > 0
      ? [countLine(passedOver, 'would be passed over: registered already, repeated or unknown')]
      : []),
    ...(held ? [`${counted(held, 'change')} would be held for your approval.`] : []),
    ...(warned > 0
      ? [`${counted(warned, 'object')} ${warned === 1 ? 'has' : 'have'} warnings.`]
      : []),
    ...(warning ? [`warning: ${warning}`] : []),
  ]
}

/** Each object that a run has dealt with or left queued, counted once. */
function outcomesOf({
  states,
  withoutDoi = 0,
  untried = 0,
}: BulkReport): [words: string, count: number][] {
  return Object.entries({
    ...states,
    pending: states.pending + untried,
    [`${withoutDoi === 1 ? 'gets' : 'get'} no DOI (a dry run says why)`]: withoutDoi,
  }).filter(([, count]) => count > 0)
}

/** A run also works on what was queued before it, and on related objects. */
export function countWorkedOn(report: BulkReport): number {
  return outcomesOf(report).reduce((sum, [, count]) => sum + count, 0)
}

/** How a run has ended, and what to do next. `heading` speaks of what the run itself has queued. */
export async function bulkLines(
  { api, ledger }: Service,
  report: BulkReport,
  heading?: string,
): Promise<string[]> {
  const { queued, states, failures, remaining, paused } = report
  const total = countWorkedOn(report)
  const workedOn = total > 0 ? `Worked on ${counted(total, 'object')}:` : 'There was nothing to do.'
  const unlisted = states.failed - failures.length
  const holds = states.pending > 0 ? Object.values((await api.overview()).held) : []
  const held = holds.reduce((sum, count) => sum + count, 0)
  const { latestPendingError } = await import('../core/ledger/overview.js')
  const cause = remaining > 0 && !paused && (await latestPendingError(ledger.db))
  return [
    ...failureLines('Failed:', failures),
    ...(unlisted > 0 ? [`  … and ${unlisted} more: see fastify-doi status`] : []),
    heading ?? workedOn,
    ...(heading && total > 0 && total !== queued ? [workedOn] : []),
    ...outcomesOf(report).map(([words, count]) => countLine(count, words)),
    ...(remaining > 0
      ? [`Still queued, for the server or the next run to try again: ${remaining}.`]
      : []),
    ...(cause ? [`  ${cause}`] : []),
    ...(held > 0
      ? [`Held for your approval: ${counted(held, 'change')}. See fastify-doi held.`]
      : []),
    ...(states.failed > 0 ? ['Mend what has failed, and then run fastify-doi retry.'] : []),
    ...(paused ? [`Sending is paused. ${paused}`] : []),
  ]
}

export function isSuccessful({ states, remaining }: BulkReport): boolean {
  return states.failed === 0 && remaining === 0
}

function words(value: unknown): string {
  return typeof value === 'object' && value !== null
    ? Object.values(value).map(words).join(' | ')
    : String(value)
}
