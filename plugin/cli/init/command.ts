import { Command, Option } from 'commander'
import { messageOf } from '../../../hooks/errors.js'
import { REGISTRAR_NAMES } from '../../core/registrars/registrar.js'
import { EXIT, exitOnUsageError, propertiesOption } from '../ledger-command.js'
import { KINDS } from './answers.js'
import type { InitFlags } from './write.js'

export function initCommand(): Command {
  return new Command('init')
    .summary('write a properties file that starts on the sandbox')
    .description(
      'Asks for what the flags do not say, and writes a new properties file. It overwrites nothing.\nExits 0 if it wrote the file, and 2 if it could not.',
    )
    .addOption(propertiesOption())
    .addOption(
      new Option('--demo', 'ask nothing, and set up sample objects').conflicts([
        'from',
        'repository',
        'address',
      ]),
    )
    .addOption(
      new Option('--from <file>', "take the answers from Metacat's or DSpace's own file").conflicts(
        'repository',
      ),
    )
    .addOption(new Option('--repository <kind>', 'what you run').choices(Object.keys(KINDS)))
    .option('--address <address>', "the repository's URL, database or module")
    .addOption(new Option('--registrar <name>', 'who registers the DOIs').choices(REGISTRAR_NAMES))
    .option('--publisher <name>', "the repository's name, as citations are to give it")
    .exitOverride(exitOnUsageError)
    .action(async (flags: InitFlags) => {
      try {
        const { init } = await import('./write.js')
        console.log((await init(flags)).join('\n'))
      } catch (error) {
        console.error(`error: ${messageOf(error)}`)
        process.exitCode = EXIT.couldNotRun
      }
    })
}
