import type { Command } from 'commander'
import { type ChoiceFlags, idsOf, withChoice } from './choice.js'
import { csvOption, type DryRunFlags, withPlanOutput } from './dry-run.js'
import { ledgerCommand, print, warnOfSharedFile, withService } from './ledger-command.js'
import { withProgress } from './progress.js'
import { bulkLines, dryRunLines, isSuccessful } from './reports.js'

export function resyncCommand(): Command {
  const command = ledgerCommand(
    'resync',
    'make the records again, and send those that differ',
    'Makes the registered records again, after a changed crosswalk or URL template,\nand sends those that differ.',
    'an object failed or stays queued',
  )
  return withChoice(command, 'ids or DOIs (default: all that are registered)')
    .option('--dry-run', 'show the differences, and send nothing')
    .addOption(csvOption())
    .option('--replace', 'for the named DOIs, drop what a takeover has kept of the earlier record')
    .action((given: string[], flags: ChoiceFlags & DryRunFlags & { replace?: boolean }) =>
      withService(flags, async (service) => {
        const { api } = service
        const options = { ids: await idsOf(given, flags), replace: flags.replace }
        if (flags.dryRun) {
          const plan = await withPlanOutput(flags, (output) =>
            withProgress('Checking', (onProgress) =>
              api.resync({ ...options, ...output, dryRun: true, onProgress }),
            ),
          )
          print(flags, plan, dryRunLines(plan))
          return plan.failures.length === 0
        }
        warnOfSharedFile(service)
        const report = await withProgress('Queueing', (onProgress) =>
          api.resync({ ...options, until: 'settled', onProgress }),
        )
        await service.flush()
        print(flags, report, await bulkLines(service, report))
        return isSuccessful(report)
      }),
    )
}
