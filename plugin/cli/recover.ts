import type { Command } from 'commander'
import type { RecoverReport } from '../core/recovery/recovery.js'
import { counted } from '../web/pages/format.js'
import {
  type CommonFlags,
  ledgerCommand,
  print,
  warnOfSharedFile,
  withService,
} from './ledger-command.js'
import { withProgress } from './progress.js'
import { bulkLines, countLine, countWorkedOn, isSuccessful } from './reports.js'

interface Flags extends CommonFlags {
  dryRun?: boolean
  acceptUnmatched?: boolean
}

export function recoverCommand(): Command {
  return ledgerCommand(
    'recover',
    'rebuild a lost or restored ledger',
    "Rebuilds the ledger from the registrar's list of the account's DOIs, the repository and\nthe deposit folders. It never guesses, and does no harm run twice.",
    'a DOI matches no object, or an object failed',
  )
    .option('--dry-run', 'report what would be matched, and write nothing')
    .option(
      '--accept-unmatched',
      'leave the DOIs that match no object as they are, so that they hold no new DOI back',
    )
    .action((flags: Flags) =>
      withService(flags, async (service) => {
        const { dryRun, acceptUnmatched } = flags
        if (!dryRun) warnOfSharedFile(service)
        const report = await withProgress(
          'Matching DOIs to objects',
          (onProgress) =>
            service.api.recover({ dryRun, acceptUnmatched, until: 'settled', onProgress }),
          { unit: 'step' },
        )
        const { sent, problems } = report
        const sends = sent && service.settings.current.enabled
        if (sends) await service.flush()
        print(flags, report, [
          ...recoverLines(report, flags),
          ...(sends
            ? await bulkLines(
                service,
                sent,
                countWorkedOn(sent) === 0 ? 'Nothing had to be sent.' : undefined,
              )
            : []),
          ...(sent && !sends
            ? ['Nothing was sent, since doi.enabled is false. What is queued goes once it is true.']
            : []),
        ])
        const isMatched = problems.length === 0 || (!!acceptUnmatched && !dryRun)
        return isMatched && (!sends || isSuccessful(sent))
      }),
    )
}

function recoverLines(report: RecoverReport, { dryRun, acceptUnmatched }: Flags): string[] {
  const { listed, known, recovered, unmatched, toHide, problems, byRecord, withdrawn } = report
  const advice =
    acceptUnmatched && !dryRun
      ? 'The unmatched DOIs stay as they are, and no longer hold new DOIs back.'
      : 'Write each unmatched DOI into its object in the repository, and run recover again. To leave them as they are, pass --accept-unmatched.'
  return [
    ...problems.flatMap(({ doi, url, title, reason }) => [
      `${doi}: ${reason}`,
      ...[title, url].flatMap((detail) => (detail ? [`  ${detail}`] : [])),
    ]),
    ...byRecord.map(
      ({ doi, id }) => `${doi}: matched to ${id} by its record alone. Check that this is right.`,
    ),
    ...withdrawn.map(
      (doi) =>
        `${doi}: stays hidden, though its object is public. To publish it: fastify-doi retry --force ${doi}`,
    ),
    `Of ${counted(listed, 'DOI')} at the registrar:`,
    countLine(known, 'in the ledger already'),
    countLine(recovered, dryRun ? 'would be recovered' : 'recovered'),
    ...(toHide > 0 ? [countLine(toHide, 'of those to be hidden: private or deleted now')] : []),
    countLine(unmatched, 'unmatched'),
    ...(problems.length > 0 ? [advice] : []),
  ]
}
