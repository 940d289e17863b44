import type { VNode } from 'preact'
import { type Deposit, titleOf } from '../deposit.js'
import { allows } from '../lifecycle.js'
import type { DepositCore } from '../properties.js'
import { type FieldName, LABELS, type FormValues } from './form-fields.js'
import { DepositLayout, pathOf } from './parts.js'

export interface FormState {
  /** Absent for a new one. */
  deposit?: Deposit | undefined
  typed: FormValues
  errors?: FormValues
  /** A failure that is no field's. */
  failure?: string
}

const FIELDS: Record<FieldName, { hint?: string; rows?: number; required?: true }> = {
  title: { required: true },
  firstAuthor: { required: true, hint: 'As “Family name, Given name”, or the name of a group.' },
  furtherAuthors: { rows: 4, hint: 'One on each line, or separated by semicolons.' },
  journalReference: {
    rows: 2,
    hint: 'The article that these data belong to, with its DOI if it has one. You can add it later, even after finalising.',
  },
  language: { hint: 'Such as English, or en.' },
}

export function formPage(core: DepositCore, state: FormState): VNode {
  const { deposit, errors = {}, failure } = state
  const isFinal = deposit && !allows(deposit, 'update')
  const names = isFinal ? (['journalReference'] as const) : (Object.keys(FIELDS) as FieldName[])
  const firstWrong = names.find((name) => errors[name])
  const title = !deposit ? 'New deposit' : isFinal ? 'Edit the journal reference' : 'Edit details'
  const path = pathOf(core, deposit)
  return (
    <DepositLayout core={core} title={firstWrong || failure ? `Error: ${title}` : title}>
      <h1>{title}</h1>
      <p class="lead">
        {deposit
          ? titleOf(deposit)
          : 'You get a DOI at once. Nothing is public until you finalise, and until then you can change all of this.'}
      </p>
      {failure && (
        <p class="notice danger" role="alert">
          Nothing was saved. {failure}
        </p>
      )}
      <form class="details" method="post" action={`${path}/${deposit ? 'edit' : 'new'}`} novalidate>
        {names.map((name) => (
          <Field name={name} state={state} hasFocus={name === firstWrong} />
        ))}
        <p class="actions">
          <button class="primary">{deposit ? 'Save' : 'Create and get a DOI'}</button>
          <a href={path}>Cancel</a>
        </p>
      </form>
    </DepositLayout>
  )
}

function Field(props: { name: FieldName; state: FormState; hasFocus: boolean }): VNode {
  const { name, state, hasFocus } = props
  const { hint, rows, required } = FIELDS[name]
  const error = state.errors?.[name]
  const describedBy = [hint && `${name}-hint`, error && `${name}-error`].filter(Boolean).join(' ')
  const control = {
    ...{ id: name, name, required, autofocus: hasFocus },
    value: state.typed[name] ?? '',
    'aria-invalid': error ? true : undefined,
    'aria-describedby': describedBy || undefined,
  }
  return (
    <div class="field">
      <label for={name}>
        {LABELS[name]}
        {!required && <span class="optional"> (optional)</span>}
      </label>
      {hint && (
        <p class="hint" id={`${name}-hint`}>
          {hint}
        </p>
      )}
      {rows ? <textarea rows={rows} {...control} /> : <input {...control} />}
      {error && (
        <p class="field-error" id={`${name}-error`}>
          {error}
        </p>
      )}
    </div>
  )
}
