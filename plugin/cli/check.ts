import type { Command } from 'commander'
import { type CommonFlags, EXIT, ledgerCommand, print, terminalLog } from './ledger-command.js'

/** Scripts read a check's name from the JSON, so only the printed word differs. */
const LABELS: Record<string, string> = { host: 'repository' }

export function checkCommand(): Command {
  return ledgerCommand(
    'check',
    'test the settings, database, credentials, shoulders and repository',
    'Tests the settings, the database, the credentials, each shoulder and the repository, and\nsays what to do about each that fails. It publishes nothing.',
    'a check failed',
  )
    .argument('[id]', 'an object to try the repository with (default: the first that it lists)')
    .action(async (id: string | undefined, flags: CommonFlags) => {
      const { runChecks } = await import('./checks.js')
      const checks = await runChecks(flags.properties, id, terminalLog(flags))
      const ok = checks.every(({ result }) => result !== 'failed')
      const lines = checks.flatMap(({ name, result, detail, advice }) => {
        const [first, ...more] = [...detail.split('\n'), ...(advice ? [`→ ${advice}`] : [])]
        return [
          `${result.padEnd(8)} ${LABELS[name] ?? name}: ${first}`,
          ...more.map((line) => `${''.padEnd(9)}${line}`),
        ]
      })
      print(flags, { ok, checks }, lines)
      process.exitCode = ok ? EXIT.fine : EXIT.needsAttention
    })
}
