export type Warn = (message: string) => void

/** Warnings are stored with each DOI, so a file with a million faults must not make a million. */
const MAX_WARNINGS = 100

export class Warnings {
  readonly #messages: Set<string>

  constructor(earlier: readonly string[] = []) {
    this.#messages = new Set(earlier)
  }

  readonly add: Warn = (message) => {
    if (this.#messages.size < MAX_WARNINGS) this.#messages.add(message)
    else if (!this.#messages.has(message)) this.#messages.add('there are more warnings than these')
  }

  list(): string[] {
    return [...this.#messages]
  }
}
