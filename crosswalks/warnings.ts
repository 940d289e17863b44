import { type Notice, noticeOf } from './notices.js'
import type { Property } from './record/record.js'

export type Warn = (message: string) => void

/** Warnings are stored with each DOI, so a file with a million faults must not make a million. */
const MAX_WARNINGS = 100
/** Room beyond that for the few that are raised last and matter most, such as a missing title. */
const MAX_CITATION_WARNINGS = 110
const ABOUT_THE_WHOLE = /^the (?:metadata has no|rights holder)/

export class Warnings {
  readonly #messages: Map<string, Property | undefined>

  constructor(earlier: readonly string[] = []) {
    this.#messages = new Map(earlier.map((message) => [message, undefined]))
  }

  /** `about` is the property whose value the warning is about, where that is known. */
  readonly add = (message: string, about?: Property): void => {
    const { size } = this.#messages
    if (this.#messages.has(message)) return
    const hasRoom =
      size < MAX_WARNINGS || (size < MAX_CITATION_WARNINGS && ABOUT_THE_WHOLE.test(message))
    if (hasRoom) this.#messages.set(message, about)
    else this.#messages.set('there are more warnings than these', undefined)
  }

  list(): string[] {
    return [...this.#messages.keys()]
  }

  notices(): Notice[] {
    return [...this.#messages].map(([message, about]) => noticeOf(message, about))
  }
}
