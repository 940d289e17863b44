import {
  keepsMetadata,
  nextStep,
  type Registration,
  type Step,
  urlFor,
  type Wanted,
} from './step.js'

/** `register` is a DOI's first record. */
export type Action = 'register' | 'takeover' | 'update' | 'restore' | 'hide' | 'nothing'

/** What it takes to make the registrar agree with the repository. */
export interface Plan {
  action: Action
  reason: string
  /** The next request. Its reply may call for another plan. */
  step: Step
  /** What the registrar holds afterwards. */
  url: string | null
  xml: string | null
}

export const KEPT_RECORD =
  "The registrar's record is kept, since ours would be made only of fallbacks."

/** The ledger knows only what was sent, and the registrar may have lost or changed that. */
const SENT_ALREADY =
  "Its record was sent already. To compare that with the registrar's copy, run fastify-doi verify."

/**
 * The one decision behind the worker, the preview and the dry runs. `isFirstRead` says that `known`
 * has just been read from the registrar, and was not in the ledger before.
 */
export function planFor(known: Registration, wanted: Wanted, isFirstRead = false): Plan {
  const step = nextStep(known, wanted)
  if (typeof wanted === 'string') {
    const action = wanted === 'hidden' && step.do !== 'nothing' ? 'hide' : 'nothing'
    return { action, reason: 'It is not public.', step, url: known.url, xml: known.xml }
  }
  const isKept = keepsMetadata(known, wanted)
  const [action, reason] =
    (wanted.owner && explainOwned(known, step, wanted.owner)) ||
    explain(known, step, { isKept, isFirstRead })
  return { action, reason, step, url: urlFor(known, wanted), xml: isKept ? known.xml : wanted.xml }
}

export function notCreatedBy(owner: string): string {
  return `The registrar does not have its DOI, which only ${owner} creates.`
}

export function hiddenUnder(owner: string): string {
  return `Its DOI is hidden at the registrar, and only ${owner} changes that.`
}

/** Null where it makes no difference that another system owns the DOI. */
function explainOwned(known: Registration, step: Step, owner: string): [Action, string] | null {
  switch (known.registrarState) {
    case 'unread':
      return ['takeover', `It is public. If ${owner} has created its DOI, that gets this record.`]
    case 'absent':
      return ['nothing', notCreatedBy(owner)]
    case 'reserved':
      return [
        step.do === 'nothing' ? 'nothing' : 'update',
        `Its DOI stays reserved until ${owner} publishes it.`,
      ]
    case 'hidden':
    case 'withdrawn':
      return ['nothing', hiddenUnder(owner)]
    case 'published':
      if (!known.unconfirmedWrite) return null
      return step.do === 'nothing'
        ? ['nothing', KEPT_RECORD]
        : ['update', `The registrar may have ${owner}'s record in place of this one.`]
  }
}

function explain(
  known: Registration,
  step: Step,
  { isKept, isFirstRead }: { isKept: boolean; isFirstRead: boolean },
): [Action, string] {
  switch (known.registrarState) {
    case 'unread':
      return [
        'register',
        'It is public. If the registrar has its DOI already, that record is taken over.',
      ]
    case 'absent':
    case 'reserved':
      return ['register', 'It is public, and its DOI is not published yet.']
    case 'withdrawn':
      return ['nothing', 'Its DOI was withdrawn at the registrar, and stays so.']
    case 'hidden':
      return ['restore', 'It is public again.']
    case 'published':
      if (known.unconfirmedWrite) return ['update', 'The outcome of the last send is unknown.']
      if (step.do !== 'nothing') {
        return isFirstRead
          ? ['takeover', 'An earlier system registered its DOI.']
          : ['update', 'Its record or URL has changed.']
      }
      if (isKept) return [isFirstRead ? 'takeover' : 'nothing', KEPT_RECORD]
      return ['nothing', isFirstRead ? 'The registrar has this record already.' : SENT_ALREADY]
  }
}
