import { Command, InvalidArgumentError } from 'commander'
import { REGISTRAR_NAMES } from '../core/registrars/registrar.js'
import { exitOnUsageError } from './ledger-command.js'
import { portOption, stopSignal, whyNotStarted } from './listening.js'

const REQUESTS_LOGGED = 10_000

interface Flags {
  port: number
  latency: number
  json?: boolean
  dspace?: string | true
}

export function sandboxCommand(): Command {
  return new Command('sandbox')
    .summary('run a registrar to rehearse against')
    .description(
      'Plays EZID, DataCite REST and DataCite MDS on 127.0.0.1, for the account apitest with the\npassword apitest. It forgets all when it stops. Exits 0 then, and 2 if it could not start.',
    )
    .addOption(portOption(8091))
    .option('--latency <ms>', 'how long each request takes', milliseconds, 0)
    .option('--dspace [version]', 'also play a DSpace site with sample items (default: 8)', release)
    .option('--json', 'print its addresses as JSON')
    .exitOverride(exitOnUsageError)
    .action(async ({ port, latency, json, dspace }: Flags, command: Command) => {
      const { startSandbox } = await import('../sandbox/index.js')
      const stopped = stopSignal()
      const sandbox = await startSandbox({
        port,
        latencyMs: latency,
        maxRequests: REQUESTS_LOGGED,
        dspace: typeof dspace === 'string' ? { version: dspace } : {},
      }).catch((error: Error) => command.error(`error: ${whyNotStarted(error, port)}`))
      const { url, dspaceUrl } = sandbox
      if (dspace) (await import('../sandbox/dspace/samples.js')).addSampleItems(sandbox.dspace)
      const aboutDspace = dspace
        ? `For its DSpace, set doi.dspace.url=${dspaceUrl}, doi.dspace.user=doi@example.org and doi.dspace.password=apitest\n`
        : ''
      const baseUrls = Object.fromEntries(
        REGISTRAR_NAMES.map((name) => [name, sandbox.baseUrl(name)]),
      )
      if (json) console.log(JSON.stringify({ url, baseUrls, ...(dspace && { dspaceUrl }) }))
      else
        console.log(
          `The sandbox is running. Leave it so, and go on in another terminal.\nIt serves settings that have doi.baseUrl=${url}, for any of the three registrars.\nIts records: ${url}/sandbox/records\n${aboutDspace}Ctrl-C stops it.`,
        )
      await stopped
      await sandbox.close()
    })
}

function release(text: string): string {
  if (/^(?:[7-9]|10)(?:\.\d+){0,2}$/.test(text)) return text
  throw new InvalidArgumentError('Expected a version from 7 to 10, such as 8 or 7.6.5.')
}

function milliseconds(text: string): number {
  if (/^\d+$/.test(text)) return Number(text)
  throw new InvalidArgumentError('Expected a whole number of milliseconds.')
}
