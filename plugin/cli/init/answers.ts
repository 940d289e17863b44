import { createInterface } from 'node:readline'
import { DoiError } from '../../../hooks/errors.js'
import { REGISTRAR_NAMES } from '../../core/registrars/registrar.js'
import type { Properties } from '../../core/config/sources.js'

/** For each kind of repository: its value of `doi.repository`, and how it is found. */
export const KINDS = {
  metacat: {
    repository: 'dataone',
    addressKey: 'doi.nodeUrl',
    question: "Metacat's DataONE address, such as https://data.example.org/metacat/d1/mn",
  },
  dspace: {
    repository: 'dspace',
    addressKey: 'doi.dspace.url',
    question: "DSpace's server address, such as https://archive.example.org/server",
  },
  neotoma: {
    repository: 'neotoma',
    addressKey: 'doi.neotoma.database',
    question: 'The address of a COPY of the database, such as postgres://doi@localhost/neotoma',
  },
  module: {
    repository: '',
    addressKey: 'doi.repository',
    question: "The path of your host's module, such as host.mjs",
  },
} as const

export type Kind = keyof typeof KINDS

export interface Flags {
  repository?: Kind
  registrar?: string
  address?: string
  publisher?: string
}

export interface Answers {
  kind: Kind
  properties: Properties
}

/** Takes each answer from a flag, else from `known`, and else asks until `faultOf` finds none. */
export async function gatherAnswers(
  flags: Flags,
  known: Properties,
  faultOf: (key: string, text: string) => string | undefined,
): Promise<Answers> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr, prompt: '> ' })
  const lines = terminal[Symbol.asyncIterator]()
  const ask = async (flag: string, question: string, choices?: readonly string[]) => {
    for (;;) {
      console.error(choices ? `${question} (${choices.join(', ')})` : `${question}:`)
      terminal.prompt()
      const line = await lines.next()
      if (line.done)
        throw new DoiError('DOI_BAD_OPTION', `Nothing was written. Answer, or pass --${flag}.`)
      const answer = choices ? line.value.trim().toLowerCase() : line.value.trim()
      if (choices ? choices.includes(answer) : answer) return answer
      console.error(choices ? 'Type one of the words in the brackets.' : 'This needs an answer.')
    }
  }
  const askFor = async (key: string, flag: string, question: string) => {
    for (;;) {
      const answer = await ask(flag, question)
      const fault = faultOf(key, answer)
      if (!fault) return answer
      console.error(fault)
    }
  }
  try {
    const kind =
      flags.repository ??
      ((await ask('repository', 'Which repository do you run?', Object.keys(KINDS))) as Kind)
    const { repository, addressKey, question } = KINDS[kind]
    const properties: Properties = { 'doi.repository': repository, ...known }
    properties[addressKey] =
      flags.address ?? known[addressKey] ?? (await askFor(addressKey, 'address', question))
    properties['doi.registrar'] =
      flags.registrar ??
      known['doi.registrar'] ??
      (await ask(
        'registrar',
        'Which service registers your DOIs? For DataCite, datacite-rest is best.',
        REGISTRAR_NAMES,
      ))
    properties['doi.publisher'] =
      flags.publisher ??
      known['doi.publisher'] ??
      (await askFor(
        'doi.publisher',
        'publisher',
        "Your repository's name, as citations are to give it",
      ))
    return { kind, properties }
  } finally {
    terminal.close()
  }
}
