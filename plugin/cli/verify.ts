import type { Command } from 'commander'
import { type ChoiceFlags, idsOf, withChoice } from './choice.js'
import { ledgerCommand, print, withService } from './ledger-command.js'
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
        const options = { ids: await idsOf(given, flags), repair: flags.repair }
        const report = await withProgress('Reading', (onProgress) =>
          service.api.verify({ ...options, onProgress }),
        )
        const { checked, drifted, unreadable } = report
        const repaired = drifted.filter((drift) => drift.repaired).length
        print(flags, report, [
          ...drifted.flatMap(({ id, doi, repaired, differences }) => [
            `${id} (${doi}): ${repaired ? 'repaired' : flags.repair ? 'not repaired: see its status' : 'drifted'}`,
            ...differenceLines(differences, ['sent ', 'found']),
          ]),
          ...unreadable.map(failureLine),
          `${checked} checked, ${drifted.length} drifted, ${repaired} repaired, ${unreadable.length} unreadable.`,
        ])
        return repaired === drifted.length && unreadable.length === 0
      }),
    )
}
