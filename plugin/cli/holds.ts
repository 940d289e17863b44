import { type Command, Option } from 'commander'
import { HOLD_REASONS, type HoldReason } from '../../hooks/holds.js'
import type { Hold } from '../core/bulk/holds.js'
import type { Service } from '../core/service.js'
import { counted } from '../web/pages/format.js'
import { type ChoiceFlags, idsOf, withChoice } from './choice.js'
import { confirm } from './confirm.js'
import { ledgerCommand, print, printable, warnOfSharedFile, withService } from './ledger-command.js'
import { withProgress } from './progress.js'
import { bulkLines, countLine, differenceLines, isSuccessful, WOULD } from './reports.js'

interface Flags extends ChoiceFlags {
  reason?: HoldReason
  yes?: boolean
}

const CHOICE = 'ids or DOIs (default: all that are held)'

const HELD: Record<Hold['action'], string> = { ...WOULD, repair: 'would be sent again' }

function reasonOption(): Option {
  return new Option('--reason <reason>', 'only those held for this reason').choices(HOLD_REASONS)
}

export function heldCommand(): Command {
  const command = ledgerCommand(
    'held',
    'list the changes that wait for approval',
    'Lists the changes that wait for your approval, and what each would change. It sends nothing.',
    'something is held',
  )
  return withChoice(command, CHOICE)
    .addOption(reasonOption())
    .action((given: string[], flags: Flags) =>
      withService(flags, async (service) => {
        const holds = await chosenHolds(service, await idsOf(given, flags), flags.reason)
        print(flags, holds, [
          ...holds.flatMap(holdLines),
          holds.length === 0
            ? 'Nothing is held.'
            : `${counted(holds.length, 'change')} held. Decide with fastify-doi approve ID or fastify-doi reject ID.`,
        ])
        return holds.length === 0
      }),
    )
}

export function approveCommand(): Command {
  const command = ledgerCommand(
    'approve',
    'let held changes through',
    'Lets held changes through. Each is planned again from the object as it is now.\nWithout ids, it asks first.',
    'an object failed or stays queued',
  )
  return withChoice(command, CHOICE)
    .addOption(reasonOption())
    .option('-y, --yes', 'do not ask before approving all')
    .action((given: string[], flags: Flags) =>
      withService(flags, async (service) => {
        ;(await import('../core/bulk/run.js')).requireEnabled(service)
        warnOfSharedFile(service)
        const named = await idsOf(given, flags)
        const ids = named ?? (flags.yes ? undefined : await confirmedIds(service, flags.reason))
        return decide(service, 'approve', ids, flags)
      }),
    )
}

export function rejectCommand(): Command {
  const command = ledgerCommand(
    'reject',
    'drop held changes',
    'Drops held changes. None is asked about again until its object changes.\nA rejected change can still be approved by its id.',
    'an object failed or stays queued',
  )
  return withChoice(command, CHOICE)
    .addOption(reasonOption())
    .action((given: string[], flags: Flags) =>
      withService(flags, async (service) => {
        warnOfSharedFile(service)
        return decide(service, 'reject', await idsOf(given, flags), flags)
      }),
    )
}

async function chosenHolds(
  { api, ledger, repositories }: Service,
  ids: string[] | undefined,
  reason: HoldReason | undefined,
): Promise<Hold[]> {
  const holds = await api.held({ reason })
  if (!ids) return holds
  const { findListed } = await import('../core/sync/status.js')
  const { refOf } = await import('../core/ledger/ref.js')
  const refs = new Set<string>()
  for (const id of ids) refs.add(refOf(await findListed(ledger.db, id, [...repositories.keys()])))
  return holds.filter((hold) => refs.has(refOf(hold)))
}

/** The yes is for those that were counted, and not for any that come while the question stands. */
async function confirmedIds({ api }: Service, reason: HoldReason | undefined): Promise<string[]> {
  const holds = await api.held({ reason })
  if (holds.length === 0) return []
  const kinds = new Map<string, number>()
  for (const hold of holds) {
    const kind = `${HELD[hold.action]} (${hold.reason})`
    kinds.set(kind, (kinds.get(kind) ?? 0) + 1)
  }
  for (const [kind, count] of kinds) console.error(printable(countLine(count, kind)))
  await confirm(
    `A published DOI is permanent. Approve ${counted(holds.length, 'held change')}?`,
    'Nothing was approved.',
  )
  return holds.map(({ id }) => id)
}

async function decide(
  service: Service,
  decision: 'approve' | 'reject',
  ids: string[] | undefined,
  flags: Flags,
): Promise<boolean> {
  const report = await withProgress(
    'Queueing',
    (onProgress) =>
      service.api[decision]({ ids, reason: flags.reason, until: 'settled', onProgress }),
    { sending: decision === 'approve' ? 'Sending' : 'Rejecting' },
  )
  await service.flush()
  const done = `${decision === 'approve' ? 'Approved' : 'Rejected'} ${counted(report.queued, 'change')}.`
  print(
    flags,
    report,
    await bulkLines(service, report, report.queued > 0 ? done : 'No such change is held.'),
  )
  return isSuccessful(report)
}

function holdLines({ id, doi, title, reason, message, action, differences }: Hold): string[] {
  return [
    `${id} (${doi ?? 'no DOI yet'}): ${HELD[action]}, but is held (${reason})`,
    ...(title ? [`  ${title}`] : []),
    `  ${message}`,
    ...differenceLines(differences),
    '',
  ]
}
