import type { VNode } from 'preact'
import { causeFor } from '../causes.js'
import type { Deposit, Status } from '../deposit.js'
import type { DepositCore } from '../properties.js'
import { pathOf } from './parts.js'

const STEPS = ['Upload', 'Lock the data', 'Register the DOI']

/** The step that each status is at. */
const STEP: Record<Status, number> = {
  'in progress': 0,
  'locking data': 1,
  'error locking data': 1,
  'locked data': 2,
  registering: 2,
  'error registering': 2,
  minted: 3,
}

interface Props {
  core: DepositCore
  deposit: Deposit
  isAdmin: boolean
}

/** Whether its status will change though the author does nothing. */
export function isProcessing({ status, error, retrying, review, withdrawal }: Deposit): boolean {
  if (review || withdrawal) return false
  return error ? retrying : status !== 'in progress' && status !== 'minted'
}

export function Steps({ deposit: { status, error } }: Pick<Props, 'deposit'>): VNode {
  const at = STEP[status]
  return (
    <ol class="steps" aria-label="Progress">
      {STEPS.map((name, index) => {
        const state = index < at ? 'done' : index > at ? 'ahead' : error ? 'failed' : 'current'
        return (
          <li class={state} aria-current={index === at ? 'step' : undefined}>
            {name}
            {state === 'done' && <span class="visually-hidden"> (done)</span>}
          </li>
        )
      })}
    </ol>
  )
}

/** What is going on, and what the author can do about it. */
export function Notice({ core, deposit, isAdmin }: Props): VNode | null {
  const { status, doi, withdrawal, review } = deposit
  const error = causeFor(isAdmin, deposit)
  if (status === 'in progress') return null
  if (withdrawal) {
    return (
      <div class="notice danger">
        <p>
          <strong>An admin has withdrawn this deposit.</strong> Its files are closed to the public.
        </p>
        <p>The reason: {withdrawal.reason}</p>
        {error && <p>The DOI is not hidden yet. {error}</p>}
      </div>
    )
  }
  if (review === 'waiting') {
    return (
      <p class="notice info">
        <strong>The deposit waits for an admin's review.</strong> Its files become public, and its
        DOI is registered, once that is approved. You can leave this page.
      </p>
    )
  }
  if (review) {
    return (
      <div class="notice danger">
        <p>
          <strong>The deposit was not accepted.</strong> Its DOI is not registered, and its files
          are closed to the public. An admin can correct its description, and review it again.
        </p>
      </div>
    )
  }
  if (status === 'minted') {
    return (
      <>
        <p class="notice success">
          <strong>The DOI is minted, and the data is public.</strong>{' '}
          <a href={core.site.landingUrl(doi)}>Open the landing page</a>
        </p>
        {error && <p class="notice warning">The latest edit is not registered yet. {error}</p>}
      </>
    )
  }
  if (error) return <Failure core={core} deposit={deposit} isAdmin={isAdmin} />
  const isDisabled = status === 'registering' && !core.settings.current.enabled
  const words = isDisabled
    ? 'The data is locked. The DOI will be registered once an admin switches registration on.'
    : status === 'locking data'
      ? 'Checking and locking the files…'
      : 'The data is locked. Registering the DOI…'
  return (
    <p class="notice info">
      <strong>{words}</strong> You can leave this page.
    </p>
  )
}

function Failure({ core, deposit, isAdmin }: Props): VNode {
  const { status, retrying } = deposit
  const isLocking = status === 'error locking data'
  return (
    <div class="notice danger">
      <p>
        <strong>
          {isLocking ? 'The data could not be locked.' : 'The DOI could not be registered.'}
        </strong>{' '}
        {retrying
          ? 'The service keeps trying by itself, so you need not do anything.'
          : 'The DOI stays yours. If trying again does not help, tell an admin.'}
      </p>
      <p class={isAdmin ? 'cause' : undefined}>{causeFor(isAdmin, deposit)}</p>
      <form method="post" action={`${pathOf(core, deposit)}/finalise`}>
        <button id="retry">Try again</button>
      </form>
    </div>
  )
}
