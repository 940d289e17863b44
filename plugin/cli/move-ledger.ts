import { resolve } from 'node:path'
import type { Command } from 'commander'
import { DoiError, messageOf } from '../../hooks/errors.js'
import { type DatabaseAddress, databaseAddress } from '../core/config/values.js'
import type { Service } from '../core/service.js'
import { type CommonFlags, ledgerCommand, print, withService } from './ledger-command.js'
import { withProgress } from './progress.js'
import { countLine } from './reports.js'

export function moveLedgerCommand(): Command {
  return ledgerCommand(
    'move-ledger',
    'copy the ledger to another database',
    'Copies the ledger to a database that holds none, and checks the copy row by row.\nStop every server first. The old ledger is left as it is.',
    null,
  )
    .argument('<url>', 'the new database, written as for doi.database')
    .action((url: string, flags: CommonFlags) =>
      withService(flags, (service) => move(service, addressOf(url), flags)),
    )
}

async function move(
  service: Service,
  address: DatabaseAddress,
  flags: CommonFlags,
): Promise<boolean> {
  const { moveLedger } = await import('../core/ledger/move.js')
  const { ledger, settings, log, host } = service
  const { folder } = settings
  const tables = await withProgress('Copying and checking', (onProgress) => {
    const onRows = (done: number, total: number): void => {
      if (service.stopped) throw new DoiError('DOI_TRY_LATER', 'Nothing was copied.')
      onProgress({ phase: 'listing', done, total })
    }
    return moveLedger(ledger, { address, folder, log, onRows })
  })
  const target = withoutSecrets(address, folder)
  print(flags, { target, tables }, [
    ...Object.entries(tables).map(([name, rows]) => countLine(rows, name)),
    `The ledger is copied to ${target}, and every row is checked.`,
    'If this is a backup, you are done. To work from the copy:',
    host.knex
      ? "  1. Point the host's knex at that database, or drop its knex option and set doi.database."
      : '  1. Set doi.database to the address that you gave, on every instance.',
    '  2. Run fastify-doi status, and start the servers.',
    '  3. Keep the old ledger as a backup, and start no server on it again.',
  ])
  return true
}

function addressOf(url: string): DatabaseAddress {
  try {
    const address = databaseAddress(url.trim())
    if (address.dialect !== 'sqlite' || address.file !== ':memory:') return address
    throw new Error('one that outlasts this command')
  } catch (error) {
    // Not quoted, since it may hold a password.
    throw new DoiError('DOI_BAD_OPTION', `The new database is wrong: expected ${messageOf(error)}`)
  }
}

/** A password may stand in the query too. */
function withoutSecrets(address: DatabaseAddress, folder: string): string {
  if (address.dialect === 'sqlite') return `sqlite:${resolve(folder, address.file)}`
  const { protocol, host, pathname } = new URL(address.url)
  return `${protocol}//${host}${pathname}`
}
