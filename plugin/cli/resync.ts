import type { Command } from 'commander'
import type { Change } from '../core/bulk/dry-run.js'
import { type ChoiceFlags, idsOf, withChoice } from './choice.js'
import { ledgerCommand, print, warnOfSharedFile, withService } from './ledger-command.js'
import { withProgress } from './progress.js'
import { bulkLines, changeLines, dryRunLines, isSuccessful } from './reports.js'

export function resyncCommand(): Command {
  const command = ledgerCommand(
    'resync',
    'make the records again, and send those that differ',
    'Makes the registered records again, after a changed crosswalk or URL template,\nand sends those that differ.',
    'an object failed or stays queued',
  )
  return withChoice(command, 'ids or DOIs (default: all that are registered)')
    .option('--dry-run', 'show the differences, and send nothing')
    .option('--replace', 'for the named DOIs, drop what a takeover has kept of the earlier record')
    .action((given: string[], flags: ChoiceFlags & { dryRun?: boolean; replace?: boolean }) =>
      withService(flags, async (service) => {
        const { dryRun, replace, json } = flags
        if (!dryRun) warnOfSharedFile(service)
        const onChange = json
          ? undefined
          : (change: Change): void => print(flags, null, changeLines(change))
        const options = {
          ids: await idsOf(given, flags),
          dryRun,
          replace,
          onChange,
          until: 'settled',
        } as const
        const report = await withProgress(dryRun ? 'Checking' : 'Queueing', (onProgress) =>
          service.api.resync({ ...options, onProgress }),
        )
        if ('actions' in report) {
          print(flags, report, dryRunLines(report))
          return report.failures.length === 0
        }
        await service.flush()
        print(flags, report, bulkLines(report))
        return isSuccessful(report)
      }),
    )
}
