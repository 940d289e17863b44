export type CrosswalkErrorCode =
  | 'EMPTY_SOURCE'
  | 'MALFORMED_SOURCE'
  | 'LIMIT_EXCEEDED'
  | 'UNKNOWN_FORMAT'
  | 'NO_RECORD'
  | 'SEVERAL_RECORDS'
  | 'MISSING_PROPERTY'
  | 'RECORD_TOO_LARGE'
  | 'BAD_OPTION'
  | 'BAD_CROSSWALK'

/** A refusal: the same input will be refused again, so there is no use in retrying it. */
export class CrosswalkError extends Error {
  override readonly name = 'CrosswalkError'
  readonly code: CrosswalkErrorCode
  /** The line of the source, where one is to blame. The message begins with it. */
  readonly line: number | undefined

  constructor(
    code: CrosswalkErrorCode,
    message: string,
    { line, ...options }: { line?: number; cause?: unknown } = {},
  ) {
    super(line === undefined ? message : `line ${line}: ${message}`, options)
    this.code = code
    this.line = line
  }
}

export function severalRecords(count: number): CrosswalkError {
  return new CrosswalkError(
    'SEVERAL_RECORDS',
    `the source holds ${count} records, and a DOI describes one; give each record by itself`,
  )
}

/** Whatever a crosswalk's own code throws is a refusal that names the place. */
export function toCrosswalkError(cause: unknown, place: string, line?: number): CrosswalkError {
  if (cause instanceof CrosswalkError) return cause
  const reason = cause instanceof Error ? cause.message : String(cause)
  const message = `${place} failed: ${reason}; mend the crosswalk or the source`
  return new CrosswalkError('BAD_CROSSWALK', message, { line, cause })
}
