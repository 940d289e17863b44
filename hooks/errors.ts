/** An error of the plugin. Its message names the thing and says what to do. */
export class DoiError extends Error {
  override readonly name: string = 'DoiError'

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message)
  }
}

/** Trying again cannot help: the DOI is parked until its object changes or an admin retries. */
export class Refusal extends DoiError {}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  // A refused connection to a host with several addresses has no message of its own.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0])
  return error.message
}
