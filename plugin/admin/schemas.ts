import { type Static, type TNull, type TSchema, type TString, type TUnion, Type } from 'typebox'

const orNull = <Schema extends TSchema>(
  schema: Schema,
  description?: string,
): TUnion<[Schema, TNull]> => Type.Union([schema, Type.Null()], description ? { description } : {})
const Time = Type.String({ format: 'date-time' })
const Count = Type.Integer()

/** Text of a request. No database stores NUL. */
export const text = (maxLength: number, description: string): TString =>
  Type.String({ maxLength, pattern: '^[^\\u0000]*$', description })

export const STATES = ['registered', 'pending', 'failed', 'hidden', 'private', 'reserved'] as const
export const State = Type.Enum([...STATES])

export const SearchQuery = Type.Object(
  {
    q: Type.Optional(text(1600, 'A DOI in any form, a suffix or an id, or the start of one')),
    state: Type.Optional(State),
    cause: Type.Optional(text(400, 'The `cause` of a group of failures, from the status')),
    cursor: Type.Optional(text(2000, 'The `next` of the page before, with the same filters')),
    limit: Type.Integer({ minimum: 1, maximum: 200, default: 50 }),
  },
  { additionalProperties: false },
)
export type SearchQuery = Static<typeof SearchQuery>

export const Item = Type.Object({
  repository: orNull(Type.String(), '`host`, or that of the deposits'),
  id: orNull(Type.String(), 'Null for a DOI that was reserved ahead of its object'),
  doi: orNull(Type.String(), 'Null until it is certain'),
  state: State,
  error: Type.Optional(Type.String({ description: 'Why it failed, or is still pending' })),
  warnings: Type.Array(Type.String()),
})
export type Item = Static<typeof Item>

export const SearchPage = Type.Object(
  {
    items: Type.Array(Type.Object({ ...Item.properties, updated: orNull(Time) })),
    next: orNull(Type.String(), 'The `cursor` of the next page. Null on the last.'),
  },
  { description: 'Failures first' },
)
export type SearchPage = Static<typeof SearchPage>

const Differences = Type.Array(
  Type.Object({
    property: Type.String({ description: '`state`, `url`, or a DataCite property' }),
    before: Type.Array(Type.Unknown()),
    after: Type.Array(Type.Unknown()),
  }),
)

export const Before = Type.Optional(
  Type.Integer({
    minimum: 1,
    maximum: Number.MAX_SAFE_INTEGER,
    description: 'The `next` of the page before',
  }),
)

export const History = Type.Object({
  history: Type.Array(
    Type.Object({
      at: Time,
      doi: Type.String(),
      action: Type.Enum(['reserve', 'create', 'update', 'hide', 'read', 'takeover']),
      ok: Type.Boolean(),
      url: orNull(Type.String()),
      payload: orNull(Type.String(), 'The XML that was sent, or found'),
      reply: orNull(Type.String(), "The registrar's words"),
      changes: orNull(Differences, 'Since the record before. Null where there is none to compare.'),
    }),
    { description: 'Newest first' },
  ),
  next: orNull(Type.Integer(), 'The `before` of the next page. Null on the last.'),
})
export type History = Static<typeof History>

export const Preview = Type.Object(
  {
    action: Type.Enum(['register', 'takeover', 'update', 'restore', 'hide', 'nothing', 'fail']),
    reason: Type.String(),
    doi: orNull(Type.String(), 'Null where none is chosen yet: `xml` then holds a placeholder'),
    url: orNull(Type.String()),
    xml: orNull(Type.String()),
    differences: Differences,
    warnings: Type.Array(Type.String()),
  },
  { description: 'Nothing has been sent' },
)

export const RunSummary = Type.Object({
  id: Type.String(),
  kind: Type.Enum(['backfill', 'resync', 'retry', 'sweep', 'verify']),
  dryRun: Type.Boolean(),
  state: Type.Enum(['running', 'done', 'failed', 'interrupted']),
  startedBy: orNull(Type.String(), "Null for the command line, the schedule and the host's code"),
  started: Time,
  ended: orNull(Time),
  progress: Type.Object({
    phase: Type.Enum(['listing', 'sending']),
    done: Count,
    total: orNull(Count),
    paused: Type.Optional(Type.String()),
  }),
  error: orNull(Type.String()),
})
export type RunSummary = Static<typeof RunSummary>

const Failures = Type.Array(
  Type.Object({ id: Type.String(), doi: orNull(Type.String()), error: Type.String() }),
)
const StateCounts = Type.Record(State, Count)

export const Report = Type.Partial(
  Type.Object({
    seen: Count,
    queued: Count,
    states: StateCounts,
    remaining: Count,
    paused: orNull(Type.String()),
    actions: Type.Record(Preview.properties.action, Count, { description: 'Of a dry run' }),
    changes: Type.Array(
      Type.Object({
        id: Type.String(),
        doi: orNull(Type.String()),
        action: Preview.properties.action,
        differences: Differences,
      }),
    ),
    failures: Failures,
    unknown: Type.Array(Type.Object({ index: Count, id: Type.String(), error: Type.String() })),
    checked: Count,
    drifted: Type.Array(
      Type.Object({ doi: Type.String(), repaired: Type.Boolean(), differences: Differences }),
    ),
    unreadable: Failures,
    omitted: Type.Object(
      Object.fromEntries(
        ['changes', 'failures', 'unknown', 'drifted', 'unreadable'].map((list) => [
          list,
          Type.Optional(Count),
        ]),
      ),
      { description: 'How many entries each list leaves out' },
    ),
  }),
)
export type Report = Omit<Static<typeof Report>, 'omitted'> & { omitted?: Record<string, number> }

export const Run = Type.Object({
  ...RunSummary.properties,
  result: orNull(Report, 'Null until it is done'),
})
export type Run = RunSummary & { result: Report | null }

export const Status = Type.Object(
  {
    enabled: Type.Boolean(),
    paused: orNull(
      Type.Object({
        cause: Type.Enum(['disabled', 'outage', 'credentials', 'throttled']),
        reason: Type.String(),
        until: orNull(Time),
      }),
      'Null while sending goes on',
    ),
    counts: StateCounts,
    queue: Type.Object({
      depth: Type.Integer({ description: 'Due, in flight or waiting to be retried' }),
      retrying: Count,
      backlog: Type.Integer({ description: 'Of the depth, what bulk work queued' }),
      scheduled: Type.Integer({ description: 'Waiting for an embargo. Not part of the depth.' }),
      oldestAgeMs: orNull(Count),
    }),
    failures: Type.Array(Type.Object({ cause: Type.String(), code: Type.String(), count: Count })),
    setback: orNull(Type.String(), 'The latest failure that is waiting to be retried'),
    settingsProblem: orNull(Type.String(), 'Why the latest edit of the properties is not in force'),
    runs: Type.Array(RunSummary),
  },
  { description: 'As far as the ledger knows' },
)
export type Status = Static<typeof Status>
