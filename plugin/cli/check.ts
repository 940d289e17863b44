import type { Command } from 'commander'
import { type CommonFlags, EXIT, ledgerCommand, print, terminalLog } from './ledger-command.js'

export function checkCommand(): Command {
  return ledgerCommand(
    'check',
    'test the settings, database, credentials, shoulders and host',
    'Tests the settings, the database, the credentials, each shoulder and the host, and says\nwhat to do about each that fails. It publishes nothing.',
    'a check failed',
  )
    .argument('[id]', 'an object to try the host with (default: the first that it lists)')
    .action(async (id: string | undefined, flags: CommonFlags) => {
      const { runChecks } = await import('./checks.js')
      const checks = await runChecks(flags.properties, id, terminalLog(flags))
      const ok = checks.every(({ result }) => result !== 'failed')
      const lines = checks.flatMap(({ name, result, detail, advice }) => {
        const [first, ...more] = [...detail.split('\n'), ...(advice ? [`→ ${advice}`] : [])]
        return [
          `${result.padEnd(8)} ${name}: ${first}`,
          ...more.map((line) => `${''.padEnd(9)}${line}`),
        ]
      })
      print(flags, { ok, checks }, lines)
      process.exitCode = ok ? EXIT.fine : EXIT.needsAttention
    })
}
