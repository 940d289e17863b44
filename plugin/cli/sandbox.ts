import { Command, InvalidArgumentError } from 'commander'
import { REGISTRAR_NAMES } from '../core/registrars/registrar.js'
import { exitOnUsageError } from './ledger-command.js'
import { portOption, stopSignal } from './listening.js'

const REQUESTS_LOGGED = 10_000

export function sandboxCommand(): Command {
  return new Command('sandbox')
    .summary('run a registrar to rehearse against')
    .description(
      'Plays EZID, DataCite REST and DataCite MDS on 127.0.0.1, for the account apitest with the\npassword apitest. It forgets all when it stops. Exits 0 then, and 2 if it could not start.',
    )
    .addOption(portOption(8091))
    .option('--latency <ms>', 'how long each request takes', milliseconds, 0)
    .option('--json', 'print its addresses as JSON')
    .exitOverride(exitOnUsageError)
    .action(
      async (
        { port, latency, json }: { port: number; latency: number; json?: boolean },
        command: Command,
      ) => {
        const { startSandbox } = await import('../sandbox/index.js')
        const stopped = stopSignal()
        const sandbox = await startSandbox({
          port,
          latencyMs: latency,
          maxRequests: REQUESTS_LOGGED,
        }).catch((error: Error) => command.error(`error: ${error.message}`))
        const { url } = sandbox
        const baseUrls = Object.fromEntries(
          REGISTRAR_NAMES.map((name) => [name, sandbox.baseUrl(name)]),
        )
        if (json) console.log(JSON.stringify({ url, baseUrls }))
        else
          console.log(
            `For any of the three registrars, set doi.baseUrl=${url}\nIts records: ${url}/sandbox/records\nCtrl-C stops it.`,
          )
        await stopped
        await sandbox.close()
      },
    )
}

function milliseconds(text: string): number {
  if (/^\d+$/.test(text)) return Number(text)
  throw new InvalidArgumentError('Expected a whole number of milliseconds.')
}
