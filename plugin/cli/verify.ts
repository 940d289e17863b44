import type { Command } from 'commander'
import type { Drift } from '../core/bulk/verify.js'
import { type ChoiceFlags, idsOf, withChoice } from './choice.js'
import { ledgerCommand, print, warnOfSharedFile, withService } from './ledger-command.js'
import { withProgress } from './progress.js'
import { differenceLines, failureLine } from './reports.js'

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
        const { checked, drifted, unreadable } = report
        const repaired = drifted.filter((drift) => drift.repaired).length
        print(flags, report, [
          ...drifted.flatMap((drift) => driftLines(drift, flags.repair)),
          ...unreadable.map(failureLine),
          `${checked} checked, ${drifted.length} drifted, ${repaired} repaired, ${unreadable.length} unreadable.`,
          ...(checked > 0 && drifted.length + unreadable.length === 0
            ? ['The registrar has what was sent.']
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

function driftLines({ id, doi, repaired, differences }: Drift, repairs = false): string[] {
  const outcome = repaired ? 'repaired' : repairs ? 'not repaired: see its status' : 'drifted'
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
    ...differenceLines(differences, ['sent ', 'found']),
  ]
}
