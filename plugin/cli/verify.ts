import type { Command } from 'commander'
import type { NotRepaired } from '../core/bulk/not-repaired.js'
import type { Drift } from '../core/bulk/verify.js'
import { counted } from '../web/pages/format.js'
import { type ChoiceFlags, idsOf, withChoice } from './choice.js'
import { ledgerCommand, print, warnOfSharedFile, withService } from './ledger-command.js'
import { withProgress } from './progress.js'
import { differenceLines, failureLine } from './reports.js'

const ADVICE: Record<NotRepaired['cause'], string> = {
  held: 'See fastify-doi held. Once you approve it, it is sent.',
  failed: 'Mend that, and then run fastify-doi retry.',
  pending: 'The server tries again, and so does fastify-doi retry.',
  'not-public': 'You need do nothing.',
  differs: 'Run fastify-doi verify again later. If the drift stays, ask your registrar.',
}

export function verifyCommand(): Command {
  const command = ledgerCommand(
    'verify',
    "compare each DOI with the registrar's copy",
    'Reads each DOI back from the registrar, and compares its state, URL and metadata with\nwhat was sent.',
    'drift remains or a DOI could not be read',
  )
  return withChoice(command, 'ids or DOIs (default: all that were ever published)')
    .option('--repair', 'put right what has drifted, also a DOI that somebody has withdrawn since')
    .action((given: string[], flags: ChoiceFlags & { repair?: boolean }) =>
      withService(flags, async (service) => {
        // Even without a repair, it keeps a row for its run up to date.
        warnOfSharedFile(service)
        const options = { ids: await idsOf(given, flags), repair: flags.repair }
        const report = await withProgress('Comparing', (onProgress) =>
          service.api.verify({ ...options, onProgress }),
        )
        const { checked, drifted, unreadable, notCompared } = report
        const repaired = drifted.filter((drift) => drift.repaired).length
        print(flags, report, [
          ...drifted.flatMap((drift) => driftLines(drift, flags.repair)),
          ...unreadable.map(failureLine),
          `${checked} checked, ${drifted.length} drifted, ${repaired} repaired, ${unreadable.length} unreadable.`,
          ...(checked > 0 && drifted.length + unreadable.length === 0
            ? [
                notCompared
                  ? 'For those checked, the registrar has what was sent.'
                  : 'The registrar has what was sent.',
              ]
            : []),
          ...(notCompared
            ? [
                `Not compared: ${counted(notCompared, 'DOI')} (reserved, held, waiting to be sent, or not public). See fastify-doi status.`,
              ]
            : []),
          ...(drifted.length > 0 && !flags.repair
            ? [
                'A drifted DOI differs at the registrar from what was sent. fastify-doi verify --repair sends it again.',
              ]
            : []),
        ])
        return repaired === drifted.length && unreadable.length === 0
      }),
    )
}

function driftLines(
  { id, doi, repaired, notRepaired, differences }: Drift,
  repairs = false,
): string[] {
  const outcome = repaired ? 'repaired' : repairs ? 'not repaired' : 'drifted'
  const isExposed = differences.some(
    ({ property, before, after }) =>
      property === 'state' && before[0] === 'hidden' && after[0] === 'published',
  )
  const advice = repairs
    ? 'A repair could not hide it. Run fastify-doi recover.'
    : 'To hide it, run fastify-doi verify --repair. If that cannot, run fastify-doi recover.'
  return [
    `${id} (${doi}): ${outcome}`,
    ...(isExposed && !repaired
      ? [`  The DOI is published, though its object is private, deleted or withdrawn. ${advice}`]
      : []),
    ...(notRepaired && !(isExposed && notRepaired.cause === 'differs')
      ? [`  ${notRepaired.message}`, `  ${ADVICE[notRepaired.cause]}`]
      : []),
    ...differenceLines(differences, ['sent ', 'found']),
  ]
}
