import {
  RELATION_TYPES,
  RESOURCE_TYPES,
  TITLE_TYPES,
} from '../../../../crosswalks/record/vocabularies.js'
import { type Optional, type Schema, Type } from '../../../web/schema.js'
import { STATUSES } from '../deposit.js'

export const tags = ['Deposits']
const CLOSED = { additionalProperties: false }

const text = (description: string): Schema<string> => Type.String({ description })
const removable = (description: string): Optional<string | null> =>
  Type.Optional(Type.Unsafe<string | null>({ type: ['string', 'null'], description }))

const optionalText = (description: string): Optional<string> => Type.Optional(text(description))
const removableList = <Item>(items: Schema<Item>, description: string): Optional<Item[] | null> =>
  Type.Optional(Type.Unsafe<Item[] | null>({ type: ['array', 'null'], items, description }))

const Creators = Type.Array(
  Type.Object(
    {
      name: text(
        'Best as `Family, Given`. A plain list of people is split, unless more is said of it.',
      ),
      orcid: optionalText('An ORCID iD, bare or as a URL'),
      affiliation: optionalText("An institution's name"),
      organisation: Type.Optional(Type.Boolean({ description: 'It is a group, and no person' })),
    },
    CLOSED,
  ),
  { description: 'The first author first' },
)
const Titles = Type.Array(
  Type.Object(
    {
      title: Type.String(),
      titleType: Type.Optional(Type.Enum(TITLE_TYPES)),
      lang: Type.Optional(Type.String()),
    },
    CLOSED,
  ),
  { description: 'All titles, the main one first' },
)
const title = text('The main title')
const optional = {
  language: removable('A code or a name: `en`, `French`'),
  journalReference: removable('A citation of the article. A DOI in it is linked.'),
  abstract: removable('Plain text, with a blank line between paragraphs'),
  keywords: removableList(Type.String(), 'Words that a search should find it by'),
  funding: removableList(
    Type.Object(
      { funder: text("The funder's name"), award: optionalText("The grant's number") },
      CLOSED,
    ),
    'Who paid for the work',
  ),
  relatedWorks: removableList(
    Type.Object(
      {
        identifier: text(
          'A DOI, a URL, or another identifier that shows its type, such as `arXiv:…`',
        ),
        relation: Type.Enum(RELATION_TYPES, { description: 'Of the deposit to that work' }),
      },
      CLOSED,
    ),
    'Other data, software or articles',
  ),
  resourceType: removable(`One of ${RESOURCE_TYPES.join(', ')}. Default: Dataset.`),
  licence: removable('One of `doi.deposits.licences`'),
}

export const NewDeposit = Type.Object({ title, creators: Creators, ...optional }, CLOSED)

export const DepositEdit = Type.Object(
  {
    title: Type.Optional(title),
    titles: Type.Optional(Titles),
    creators: Type.Optional(Creators),
    reason: optionalText('Why an admin corrects a minted deposit, for its history'),
    ...optional,
  },
  CLOSED,
)

export const Withdrawing = Type.Object(
  { reason: text('For the history and the owner. It is not public.') },
  CLOSED,
)
export const Restoring = Type.Object(
  { reason: optionalText('For the history and the owner') },
  CLOSED,
)

export const OfDeposit = Type.Object({ id: Type.String() })
export const OfFile = Type.Object({
  id: Type.String(),
  '*': text("The file's path below `data/`, with `/` between folders"),
})

export const MOST_PER_PAGE = 1000
export const Paging = Type.Object({
  offset: Type.Integer({ minimum: 0, maximum: 2 ** 31, default: 0 }),
  limit: Type.Integer({ minimum: 1, maximum: MOST_PER_PAGE, default: 100 }),
})

export const FileView = Type.Object(
  {
    path: Type.String(),
    size: Type.Integer(),
    checksum: Type.Object({ algorithm: Type.String(), value: Type.String() }),
    url: Type.String(),
  },
  { description: 'The file' },
)

const Status = Type.Enum(STATUSES)
const time = Type.String({ format: 'date-time' })
const summary = {
  id: Type.String(),
  doi: text('It never changes, and resolves once the deposit is minted'),
  status: Status,
  error: Type.Optional(
    text(
      'The cause of an error status, or of an edit that is not yet sent. Only admins get its details.',
    ),
  ),
  withdrawn: Type.Optional(Type.Object({ at: time, by: Type.String(), reason: Type.String() })),
  review: Type.Optional(
    Type.Enum(['waiting', 'rejected'], { description: 'Of its first publication, by an admin' }),
  ),
  retrying: Type.Optional(Type.Boolean({ description: 'The service tries again by itself' })),
  title,
  owner: Type.String(),
  created: time,
  fileCount: Type.Integer(),
  size: Type.Integer({ description: 'Of all files, in bytes' }),
  landingUrl: Type.Optional(text('Once it is minted')),
}

export const DepositSummary = Type.Object(summary)

export const DepositView = Type.Object(
  {
    ...summary,
    titles: Titles,
    creators: Creators,
    ...optional,
    metadata: Type.Object({}, { additionalProperties: true, description: 'As DataCite JSON' }),
    files: Type.Array(FileView, { description: `The first ${MOST_PER_PAGE}` }),
    history: Type.Array(
      Type.Object({
        status: Status,
        at: time,
        error: Type.Optional(Type.String()),
        action: Type.Optional(Type.Enum(['corrected', 'withdrawn', 'restored'])),
        by: optionalText('The admin who did that'),
        reason: Type.Optional(Type.String()),
      }),
      { description: 'Oldest first' },
    ),
  },
  { description: 'The deposit' },
)

const MEANINGS = {
  400: 'The request is wrong. `fields` says where.',
  401: 'The caller is anonymous',
  403: 'The request comes from another site, or is for admins only',
  404: "There is no such deposit or file, or it is somebody else's",
  409: "The deposit's status or its files do not allow it",
  410: 'The deposit is withdrawn',
  413: "The file is over `doi.deposits.maxFileBytes`, or the owner's quota",
  416: 'The range lies outside the file',
  503: 'The storage failed, or the deposit is busy',
}

export function refusals(...statuses: (keyof typeof MEANINGS)[]): Record<number, Schema> {
  const shape = {
    statusCode: Type.Integer(),
    error: Type.String(),
    code: Type.Optional(Type.String()),
    message: Type.String(),
    fields: Type.Optional(Type.Object({}, { additionalProperties: Type.String() })),
  }
  return Object.fromEntries(
    statuses.map((status) => [status, Type.Object(shape, { description: MEANINGS[status] })]),
  )
}
