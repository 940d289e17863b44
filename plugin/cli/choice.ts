import type { Command } from 'commander'
import { type ListedId, readIdList } from './id-list.js'
import type { CommonFlags } from './ledger-command.js'

export interface ChoiceFlags extends CommonFlags {
  ids?: string
  column?: string
}

/** Lets a command be given objects: as arguments, or in a file. */
export function withChoice(command: Command, what: string): Command {
  return command
    .argument('[ids...]', what)
    .option('--ids <file>', 'a file of them: one a line, or a table saved by a spreadsheet')
    .option('--column <name>', "that table's column, by heading or by number from 1")
}

/** Undefined where none is given. An argument has the line 0. */
export async function choiceOf(
  given: string[],
  { ids, column }: ChoiceFlags,
): Promise<ListedId[] | undefined> {
  const all = [
    ...given.map((id) => ({ id, line: 0 })),
    ...(ids === undefined ? [] : await readIdList(ids, column)),
  ]
  return all.length > 0 ? all : undefined
}

export async function idsOf(given: string[], flags: ChoiceFlags): Promise<string[] | undefined> {
  return (await choiceOf(given, flags))?.map(({ id }) => id)
}
