import { csvHeading, csvLine } from '../csv.js'
import type { Planned } from './planned.js'

const PLAN_COLUMNS = ['id', 'doi', 'action', 'reason', 'held', 'title', 'year', 'url'] as const

export const PLAN_HEADING = csvHeading([...PLAN_COLUMNS, 'warnings'])

export function planLine(planned: Planned): string {
  return csvLine([...PLAN_COLUMNS.map((name) => planned[name]), planned.warnings.join(' | ')])
}
