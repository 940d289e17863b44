import { Command, type CommanderError, Option } from 'commander'
import { messageOf } from '../../hooks/errors.js'
import type { Log } from '../core/log.js'
import type { Service } from '../core/service.js'

/** What a command's exit code means. */
export const EXIT = { fine: 0, needsAttention: 1, couldNotRun: 2, interrupted: 130 } as const

export interface CommonFlags {
  properties: string
  json?: boolean
  verbose?: boolean
}

export function propertiesOption(): Option {
  return new Option('-p, --properties <file>', 'the properties file')
    .env('FASTIFY_DOI_PROPERTIES')
    .default('doi.properties')
}

/** Commander exits 1 on wrong usage, which here would mean that the command ran. */
export function exitOnUsageError({ exitCode }: CommanderError): never {
  process.exit(exitCode && EXIT.couldNotRun)
}

/** A command that works on a host's ledger. `failsIf` completes "Exits 1 if …". */
export function ledgerCommand(
  name: string,
  summary: string,
  details: string,
  failsIf: string | null,
): Command {
  const attention = failsIf ? ` 1 if ${failsIf},` : ''
  return new Command(name)
    .summary(summary)
    .description(`${details}\nExits 0 if all is well,${attention} and 2 if it could not run.`)
    .addOption(propertiesOption())
    .option('--json', 'report as JSON')
    .option('--verbose', 'log each object on standard error')
    .exitOverride(exitOnUsageError)
}

/** Prints a report. Control characters in other people's words must not steer the terminal. */
export function print({ json }: CommonFlags, report: unknown, lines: string[]): void {
  if (json) console.log(JSON.stringify(report, null, 2))
  else for (const line of lines) console.log(printable(line))
}

/** Wipes a progress bar, so that the next line is not written behind it. */
export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K')
}

export function printable(line: string): string {
  return line.replace(/\p{Cc}+/gu, ' ')
}

/** What happens to one object is in the command's report; other problems are logged as they occur. */
export function terminalLog({ verbose }: CommonFlags): Log {
  const write = (always: boolean) => (first: unknown, second?: unknown) => {
    const { object } = (typeof first === 'object' ? first : {}) as { object?: string }
    if (!verbose && (!always || object)) return
    clearProgress()
    console.error(printable(`${object ? `${object}: ` : ''}${String(second ?? first)}`))
  }
  return { debug: () => {}, info: write(false), warn: write(true), error: write(true) }
}

/** Opens the host's ledger for `work`, which says whether all is well. Nothing is sent unless it drains. */
export async function withService(
  flags: CommonFlags,
  work: (service: Service) => Promise<boolean>,
): Promise<void> {
  let service: Service | undefined
  let interrupted = false
  const interrupt = (): void => {
    interrupted = true
    console.error('\nStopping. What is queued stays queued: run it again to go on.')
    void service?.stop()
  }
  try {
    const { Service } = await import('../core/service.js')
    const { FEATURES } = await import('../built-in.js')
    service = await Service.open(FEATURES, { properties: flags.properties }, terminalLog(flags))
    for (const warning of service.warnings) console.error(printable(`warning: ${warning}`))
    process.once('SIGINT', interrupt).once('SIGTERM', interrupt)
    process.exitCode = (await work(service)) ? EXIT.fine : EXIT.needsAttention
  } catch (error) {
    process.exitCode = interrupted ? EXIT.interrupted : EXIT.couldNotRun
    if (!interrupted)
      console.error(
        `error: ${flags.verbose && error instanceof Error ? error.stack : messageOf(error)}`,
      )
  } finally {
    await service?.close()
  }
}

/** For a command that is about to write. */
export function warnOfSharedFile({ host, ledger }: Service): void {
  if (!host.knex || ledger.dialect !== 'sqlite') return
  console.error(
    "warning: The ledger is in the host's own SQLite file. While this command writes, a running host's saves can fail with SQLITE_BUSY. Stop the host first, or use the admin page.",
  )
}

/** Ends the process once its output is written, though a host's module may keep a pool open. */
export function exitWhenWritten(): void {
  process.stdout.write('', () => process.stderr.write('', () => process.exit()))
}
