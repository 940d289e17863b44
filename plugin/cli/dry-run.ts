import { closeSync, openSync, writeSync } from 'node:fs'
import { Option } from 'commander'
import { DoiError, messageOf } from '../../hooks/errors.js'
import type { DryRunOptions } from '../core/bulk/dry-run.js'
import { hasPlaceholder, PLACEHOLDER_NOTE } from '../core/bulk/placeholder.js'
import type { Planned } from '../core/bulk/planned.js'
import { PLAN_HEADING, planLine } from '../core/bulk/plan-csv.js'
import { clearProgress, type CommonFlags, print } from './ledger-command.js'
import { differenceLines, WOULD } from './reports.js'

export interface DryRunFlags extends CommonFlags {
  dryRun?: boolean
  csv?: string
}

export function csvOption(): Option {
  const about = 'a dry run that also writes each object to a table, with title, year and URL'
  return new Option('--csv <file>', about).implies({ dryRun: true })
}

/** Runs a dry run that prints each object as it comes, and writes the table if one is wanted. */
export async function withPlanOutput<Report>(
  flags: DryRunFlags,
  run: (output: DryRunOptions) => Promise<Report>,
): Promise<Report> {
  const table = flags.csv === undefined ? undefined : openTable(flags.csv)
  const show = (lines: string[]): void => {
    if (flags.json || lines.length === 0) return
    clearProgress()
    print(flags, null, lines)
  }
  let needsNote = false
  try {
    if (table) writeSync(table, PLAN_HEADING)
    const report = await run({
      onObject(planned) {
        if (table) writeSync(table, planLine(planned))
        needsNote ||= hasPlaceholder(planned)
        show(plannedLines(planned))
      },
      onChange: ({ differences }) => show(differenceLines(differences)),
    })
    if (needsNote) show([PLACEHOLDER_NOTE])
    if (table) show([`Wrote the table to ${flags.csv}.`])
    return report
  } finally {
    if (table) closeSync(table)
  }
}

function openTable(path: string): number {
  try {
    return openSync(path, 'w')
  } catch (error) {
    throw new DoiError('DOI_BAD_OPTION', `--csv: ${path} cannot be written: ${messageOf(error)}`)
  }
}

/** Failures, and what is left alone without a warning, are told by their groups at the end. */
function plannedLines(planned: Planned): string[] {
  const { id, doi, action, reason, held, title, year, url, warnings } = planned
  if (action === 'fail' || (action === 'nothing' && warnings.length === 0)) return []
  return [
    `${id}${doi ? ` (${doi})` : ''}: ${WOULD[action]}. ${reason}`,
    ...(title ? [`  ${title}${year ? ` (${year})` : ''}, at ${url}`] : []),
    ...(held ? [`  held until you approve it: ${held}`] : []),
    ...warnings.map((warning) => `  warning: ${warning}`),
  ]
}
