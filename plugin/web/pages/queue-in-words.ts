import type { QueueCounts } from '../../core/ledger/overview.js'
import { counted, figure } from './format.js'

export function queueInWords({
  depth,
  retrying,
  backlog,
  scheduled,
  oldestAgeMs,
}: QueueCounts): string {
  return [
    depth === 0 ? 'The queue is empty.' : `The queue holds ${counted(depth, 'object')}.`,
    oldestAgeMs !== null && `The oldest has waited ${duration(oldestAgeMs)}.`,
    retrying > 0 && `${figure(retrying)} will be tried again.`,
    backlog > 0 && `${figure(backlog)} came by bulk work.`,
    scheduled > 0 && `${counted(scheduled, 'object')} will be looked at when access changes.`,
  ]
    .filter(Boolean)
    .join(' ')
}

function duration(ms: number): string {
  const units = { day: 86_400_000, hour: 3_600_000, minute: 60_000 }
  const [unit, size] = Object.entries(units).find(([, size]) => ms >= 2 * size) ?? ['second', 1000]
  return counted(Math.floor(ms / size), unit)
}
