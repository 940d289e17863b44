import { HOLD_REASONS } from '../../../hooks/holds.js'
import { type Schema, type Static, Type } from '../../web/schema.js'

const Time = Type.String({ format: 'date-time' })
const Count = Type.Integer()

/** Text of a request. No database stores NUL. */
export const text = (maxLength: number, description: string): Schema<string> =>
  Type.String({ maxLength, pattern: '^[^\\u0000]*$', description })

export const STATES = ['registered', 'pending', 'failed', 'hidden', 'private', 'reserved'] as const
export const State = Type.Enum([...STATES, 'excluded'])

export const HoldReason = Type.Enum(HOLD_REASONS)
const Held = Type.Optional(
  Type.Object(
    { reason: HoldReason, message: Type.String() },
    { description: 'Why it waits for an admin' },
  ),
)
export const HeldCounts = Type.Partial(Type.Record(HOLD_REASONS, Count))

export const Filters = Type.Object(
  {
    q: Type.Optional(text(1600, 'A DOI in any form, a suffix or an id, or the start of one')),
    words: Type.Optional(text(200, "Words of a public object's titles or creators")),
    warnings: Type.Optional(
      Type.Enum(['true', 'false'], {
        description: '`true` finds only public objects with warnings',
      }),
    ),
    state: Type.Optional(State),
    cause: Type.Optional(text(400, 'The `cause` of a group of failures, from the status')),
  },
  { additionalProperties: false },
)

export const SearchQuery = Type.Object(
  {
    ...Filters.properties,
    cursor: Type.Optional(text(2000, 'The `next` of the page before, with the same filters')),
    limit: Type.Integer({ minimum: 1, maximum: 200, default: 50 }),
  },
  { additionalProperties: false },
)
export type SearchQuery = Static<typeof SearchQuery>

export const Item = Type.Object({
  repository: Type.Nullable(Type.String(), '`host`, or that of the deposits'),
  id: Type.Nullable(Type.String(), 'Null for a DOI that was reserved ahead of its object'),
  doi: Type.Nullable(Type.String(), 'Null until it is certain'),
  state: State,
  error: Type.Optional(Type.String({ description: 'Why it failed, or is still pending' })),
  willRetry: Type.Optional(
    Type.Boolean({ description: 'Of a failed one: false where it is parked' }),
  ),
  held: Held,
  reason: Type.Optional(Type.String({ description: 'Of an excluded one: why it gets no DOI' })),
  warnings: Type.Array(Type.String()),
})
export type Item = Static<typeof Item>

export const SearchPage = Type.Object(
  {
    items: Type.Array(
      Type.Object({
        ...Item.properties,
        title: Type.Nullable(Type.String(), 'Null for a private object'),
        url: Type.Nullable(Type.String(), 'Where the DOI leads'),
        updated: Type.Nullable(Time),
      }),
    ),
    indexing: Type.Optional(
      Type.Boolean({
        description: 'Titles are still being indexed, so `words` and `warnings` may miss some',
      }),
    ),
    next: Type.Nullable(Type.String(), 'The `cursor` of the next page. Null on the last.'),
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
      url: Type.Nullable(Type.String()),
      payload: Type.Nullable(Type.String(), 'The XML that was sent, or found'),
      reply: Type.Nullable(Type.String(), "The registrar's words"),
      changes: Type.Nullable(
        Differences,
        'Since the record before. Null where there is none to compare.',
      ),
    }),
    { description: 'Newest first' },
  ),
  next: Type.Nullable(Type.Integer(), 'The `before` of the next page. Null on the last.'),
})
export type History = Static<typeof History>

const ACTIONS = ['register', 'takeover', 'update', 'restore', 'hide', 'nothing', 'fail'] as const

export const Preview = Type.Object(
  {
    action: Type.Enum(ACTIONS),
    reason: Type.String(),
    doi: Type.Nullable(
      Type.String(),
      'Null where none is chosen yet: `xml` then holds a placeholder',
    ),
    url: Type.Nullable(Type.String()),
    xml: Type.Nullable(Type.String()),
    differences: Differences,
    warnings: Type.Array(Type.String()),
    held: Held,
  },
  { description: 'Nothing has been sent' },
)

export const Hold = Type.Object({
  repository: Type.String(),
  id: Type.String(),
  doi: Type.Nullable(Type.String(), 'Null where none is chosen yet'),
  title: Type.Nullable(Type.String()),
  reason: HoldReason,
  message: Type.String(),
  action: Type.Enum([...ACTIONS, 'repair']),
  since: Time,
  differences: Differences,
})

export const RunSummary = Type.Object({
  id: Type.String(),
  kind: Type.Enum(['backfill', 'resync', 'retry', 'sweep', 'verify']),
  dryRun: Type.Boolean(),
  state: Type.Enum(['running', 'done', 'failed', 'interrupted', 'cancelled']),
  startedBy: Type.Nullable(
    Type.String(),
    "Null for the command line, the schedule and the host's code",
  ),
  started: Time,
  ended: Type.Nullable(Time),
  progress: Type.Object({
    phase: Type.Enum(['listing', 'sending']),
    done: Count,
    total: Type.Nullable(Count),
    paused: Type.Optional(Type.String()),
    setback: Type.Optional(Type.String()),
  }),
  error: Type.Nullable(Type.String()),
})
export type RunSummary = Static<typeof RunSummary>

const Failures = Type.Array(
  Type.Object({ id: Type.String(), doi: Type.Nullable(Type.String()), error: Type.String() }),
)
const StateCounts = Type.Object({
  ...Type.Record(STATES, Count).properties,
  excluded: Type.Optional(Count),
})

export const Report = Type.Partial(
  Type.Object({
    seen: Count,
    queued: Count,
    states: StateCounts,
    withoutDoi: Type.Optional(Count),
    untried: Type.Optional(Count),
    remaining: Count,
    paused: Type.Nullable(Type.String()),
    actions: Type.Record(ACTIONS, Count, { description: 'Of a dry run' }),
    objects: Type.Array(
      Type.Object({
        id: Type.String(),
        doi: Type.Nullable(Type.String()),
        action: Preview.properties.action,
        reason: Type.String(),
        held: Type.Nullable(Type.String(), 'Why it would wait for an admin'),
        title: Type.Nullable(Type.String()),
        year: Type.Nullable(Type.Integer()),
        url: Type.Nullable(Type.String()),
        warnings: Type.Array(Type.String()),
      }),
      { description: 'What a dry run would do with each of the first thousand' },
    ),
    leftAlone: Type.Array(Type.Object({ reason: Type.String(), count: Count })),
    warned: Type.Integer({ description: 'How many objects have warnings' }),
    held: Type.Integer({ description: 'Of those actions, how many would wait for an admin' }),
    warning: Type.String({ description: 'A reason to doubt the ledger' }),
    changes: Type.Array(
      Type.Object({
        id: Type.String(),
        doi: Type.Nullable(Type.String()),
        action: Preview.properties.action,
        differences: Differences,
      }),
    ),
    failures: Failures,
    unknown: Type.Array(Type.Object({ index: Count, id: Type.String(), error: Type.String() })),
    checked: Count,
    notCompared: Type.Integer({
      description: 'DOIs that are reserved, waiting to be sent, or not public',
    }),
    drifted: Type.Array(
      Type.Object({
        doi: Type.String(),
        repaired: Type.Boolean(),
        notRepaired: Type.Optional(
          Type.Object({
            cause: Type.Enum(['held', 'failed', 'pending', 'not-public', 'differs']),
            message: Type.String(),
          }),
        ),
        differences: Differences,
      }),
    ),
    unreadable: Failures,
    omitted: Type.Object(
      Object.fromEntries(
        ['objects', 'changes', 'failures', 'unknown', 'drifted', 'unreadable'].map((list) => [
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
  result: Type.Nullable(Report, 'Null until it is done'),
})
export type Run = RunSummary & { result: Report | null }

export const Status = Type.Object(
  {
    enabled: Type.Boolean(),
    paused: Type.Nullable(
      Type.Object({
        cause: Type.Enum(['disabled', 'outage', 'credentials', 'throttled']),
        reason: Type.String(),
        until: Type.Nullable(Time),
      }),
      'Null while sending goes on',
    ),
    counts: StateCounts,
    queue: Type.Object({
      depth: Type.Integer({ description: 'Due, in flight or waiting to be retried' }),
      retrying: Count,
      backlog: Type.Integer({ description: 'Of the depth, what bulk work queued' }),
      scheduled: Type.Integer({ description: 'Waiting for an embargo. Not part of the depth.' }),
      oldestAgeMs: Type.Nullable(Count),
    }),
    failures: Type.Array(Type.Object({ cause: Type.String(), code: Type.String(), count: Count })),
    held: HeldCounts,
    setback: Type.Nullable(Type.String(), 'The latest failure that is waiting to be retried'),
    settingsProblem: Type.Nullable(
      Type.String(),
      'Why the latest edit of the properties is not in force',
    ),
    runs: Type.Array(RunSummary),
  },
  { description: 'As far as the ledger knows' },
)
export type Status = Static<typeof Status>
