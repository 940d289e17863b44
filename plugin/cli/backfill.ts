import type { Command } from 'commander'
import type { BackfillDryRunReport, UnknownId } from '../core/bulk/backfill.js'
import type { DryRunOptions } from '../core/bulk/dry-run.js'
import type { Service } from '../core/service.js'
import type { Settings } from '../core/config/settings.js'
import { counted } from '../web/pages/format.js'
import { type ChoiceFlags, choiceOf, withChoice } from './choice.js'
import { confirm } from './confirm.js'
import { csvOption, type DryRunFlags, withPlanOutput } from './dry-run.js'
import { ledgerCommand, print, printable, warnOfSharedFile, withService } from './ledger-command.js'
import { withProgress } from './progress.js'
import { bulkLines, dryRunLines, isSuccessful } from './reports.js'

interface Flags extends ChoiceFlags, DryRunFlags {
  yes?: boolean
}

export function backfillCommand(): Command {
  const command = ledgerCommand(
    'backfill',
    'give a DOI to every object that lacks one',
    'Gives a DOI to every public object that lacks one, or to those that are named.\nIt can be stopped and run again, and does no harm run twice.',
    'an object failed, is unknown or stays queued',
  )
  return withChoice(command, "objects' ids (default: all that the repository lists)")
    .option('--dry-run', 'list what would be minted, changed, held or left alone, and why')
    .addOption(csvOption())
    .option('-y, --yes', 'do not ask before minting')
    .action((given: string[], flags: Flags) =>
      withService(flags, (service) => run(service, given, flags)),
    )
}

async function run(service: Service, given: string[], flags: Flags): Promise<boolean> {
  const { api } = service
  const { requireEnabled } = await import('../core/bulk/run.js')
  const choice = await choiceOf(given, flags)
  const ids = choice?.map(({ id }) => id)
  const withLines = (unknown: UnknownId[]): (UnknownId & { line: number | null })[] =>
    unknown.map((each) => ({ ...each, line: choice?.[each.index]?.line || null }))
  const unknownLines = (unknown: UnknownId[]): string[] =>
    withLines(unknown).map(
      ({ id, line, error }) => `${line ? `${flags.ids}, line ${line}: ` : ''}${id}: ${error}`,
    )
  const dryRun = (options: DryRunOptions): Promise<BackfillDryRunReport> =>
    withProgress('Checking', (onProgress) =>
      api.backfill({ ids, dryRun: true, checkLedger: true, onProgress, ...options }),
    )

  if (flags.dryRun) {
    const plan = await withPlanOutput(flags, dryRun)
    print(flags, { ...plan, unknown: withLines(plan.unknown) }, [
      ...unknownLines(plan.unknown),
      ...dryRunLines(plan),
    ])
    return plan.failures.length + plan.unknown.length === 0 && !plan.warning
  }

  requireEnabled(service)
  warnOfSharedFile(service)
  if (!flags.yes) {
    const plan = await dryRun({ compare: false })
    for (const line of [...unknownLines(plan.unknown), ...dryRunLines(plan, false)])
      console.error(printable(line))
    if (Object.values(plan.actions).some((count) => count > 0))
      await confirm(questionOn(plan, service.settings.current), 'Nothing was minted.')
  }
  const report = await withProgress('Queueing', (onProgress) =>
    api.backfill({ ids, until: 'settled', onProgress }),
  )
  await service.flush()
  const passedOver = report.seen - report.queued - report.unknown.length
  print(flags, { ...report, unknown: withLines(report.unknown) }, [
    ...unknownLines(report.unknown),
    ...(await bulkLines(service, report)),
    ...(passedOver > 0
      ? [`Passed over ${counted(passedOver, 'object')}: registered already or repeated.`]
      : []),
  ])
  return isSuccessful(report) && report.unknown.length === 0
}

function questionOn({ actions }: BackfillDryRunReport, { baseUrl, shoulders }: Settings): string {
  // One that would fail stays queued, and is minted as soon as it is mended.
  const most = actions.register + actions.restore + actions.fail
  if (most === 0) return `No DOI would be minted now. Run the backfill at ${baseUrl} all the same?`
  const later = actions.fail > 0 ? ' What fails now is published once it is mended.' : ''
  return `DOIs are permanent.${later} Publish up to ${counted(most, 'DOI')} under ${shoulders[0].spelled} at ${baseUrl}?`
}
