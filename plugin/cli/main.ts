#!/usr/bin/env node
import { Command } from 'commander'
import { description, version } from '../core/manifest.js'
import { backfillCommand } from './backfill.js'
import { checkCommand } from './check.js'
import { convertCommand } from './convert.js'
import { approveCommand, heldCommand, rejectCommand } from './holds.js'
import { initCommand } from './init/command.js'
import { exitWhenWritten } from './ledger-command.js'
import { moveLedgerCommand } from './move-ledger.js'
import { recoverCommand } from './recover.js'
import { resyncCommand } from './resync.js'
import { retryCommand } from './retry.js'
import { sandboxCommand } from './sandbox.js'
import { serveCommand } from './serve.js'
import { statusCommand } from './status.js'
import { verifyCommand } from './verify.js'

// A reader such as `head` may close the pipe early, which is no fault of ours.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
  process.exit()
})

const program = new Command('fastify-doi').description(description).version(version)
for (const command of [
  initCommand,
  convertCommand,
  checkCommand,
  statusCommand,
  backfillCommand,
  resyncCommand,
  retryCommand,
  verifyCommand,
  heldCommand,
  approveCommand,
  rejectCommand,
  recoverCommand,
  moveLedgerCommand,
  serveCommand,
  sandboxCommand,
]) {
  program.addCommand(command())
}

try {
  await program.parseAsync()
} catch (error) {
  // An error with a code was written for the user. Any other is a bug, and keeps its stack.
  if (!(error instanceof Error && 'code' in error)) throw error
  console.error(`error: ${error.message}`)
  process.exitCode = 1
}
exitWhenWritten()
