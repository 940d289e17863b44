import type { Command } from 'commander'
import { DoiError } from '../../hooks/errors.js'
import { type ChoiceFlags, idsOf, withChoice } from './choice.js'
import { ledgerCommand, print, warnOfSharedFile, withService } from './ledger-command.js'
import { withProgress } from './progress.js'
import { bulkLines, countWorkedOn, isSuccessful } from './reports.js'

export function retryCommand(): Command {
  const command = ledgerCommand(
    'retry',
    'try failed DOIs again',
    'Tries again what has failed, and what is waiting for its next attempt.',
    'an object failed again or stays queued',
  )
  return withChoice(command, 'ids or DOIs (default: all that failed)')
    .option('--cause <text>', 'only the failures of this group, as status prints it')
    .option(
      '--force',
      "publish a DOI that was withdrawn at the registrar, or that seemed another item's",
    )
    .action((given: string[], flags: ChoiceFlags & { cause?: string; force?: boolean }) =>
      withService(flags, async (service) => {
        warnOfSharedFile(service)
        const options = { ids: await idsOf(given, flags), cause: flags.cause, force: flags.force }
        const report = await withProgress('Queueing', (onProgress) =>
          service.api.retryFailed({ ...options, onProgress }),
        )
        if (flags.cause && report.seen === 0)
          throw new DoiError(
            'DOI_NOT_FOUND',
            'No failure has that cause. fastify-doi status lists the causes.',
          )
        await service.flush()
        const heading =
          countWorkedOn(report) === 0
            ? 'Nothing has failed, so there is nothing to retry.'
            : undefined
        print(flags, report, await bulkLines(service, report, heading))
        return isSuccessful(report) && report.states.pending === 0
      }),
    )
}
