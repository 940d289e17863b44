import type { VNode } from 'preact'
import { RESOURCE_TYPES } from '../../../../crosswalks/record/vocabularies.js'
import { spelledOut } from '../../../../crosswalks/writers/record-values.js'
import { type Deposit, titleOf } from '../deposit.js'
import { allows, isCorrectable } from '../lifecycle.js'
import type { DepositCore } from '../properties.js'
import { Field, type FieldProps } from './field.js'
import { type FieldName, type FormValues, LABELS, type Row, withFewRows } from './form-fields.js'
import { AuthorRows, FundingRows, MoreButton, RelatedRows } from './form-rows.js'
import { DepositLayout, licenceName, pathOf } from './parts.js'

export interface FormState {
  /** Absent for a new one. */
  deposit?: Deposit | undefined
  isAdmin: boolean
  typed: FormValues
  errors?: Row
  /** A failure that is no field's. */
  failure?: string
  /** A pasted list of authors has just been split. */
  wasSplit?: boolean
  /** The authors' rows have been shown since then, and are not split again. */
  isConfirmed?: boolean
  /** The list for which another row was asked. */
  more?: string | undefined
}

const FIELDS: Record<FieldName, Partial<FieldProps>> = {
  title: { required: true },
  furtherAuthors: { rows: 3, hint: 'One on each line, or a list pasted from your paper.' },
  abstract: {
    rows: 6,
    hint: 'What the data are, and how they came about. A blank line starts a new paragraph.',
  },
  licence: {},
  keywords: { rows: 2, hint: 'Separated by commas, or one on each line.' },
  resourceType: {
    choices: [
      ['', 'Dataset'],
      ...RESOURCE_TYPES.filter((type) => type !== 'Dataset').map((type): [string, string] => [
        type,
        spelledOut(type),
      ]),
    ],
  },
  journalReference: {
    rows: 2,
    hint: 'The article that these data belong to, with its DOI if it has one. You can add it later, even after finalising.',
  },
  language: { hint: 'Such as English, or en.' },
  reason: { required: true, hint: 'It is kept in the history, which the owner sees.' },
}

const TITLES = {
  new: 'New deposit',
  draft: 'Edit details',
  correction: 'Correct this deposit',
  reference: 'Edit the journal reference',
}

export function kindOfForm({
  deposit,
  isAdmin,
}: Pick<FormState, 'deposit' | 'isAdmin'>): keyof typeof TITLES {
  if (!deposit) return 'new'
  if (allows(deposit, 'update')) return 'draft'
  return isAdmin && isCorrectable(deposit) ? 'correction' : 'reference'
}

export function formPage(core: DepositCore, state: FormState): VNode {
  const { deposit, errors, failure, typed, wasSplit, isConfirmed } = state
  const kind = kindOfForm(state)
  const title = TITLES[kind]
  const path = pathOf(core, deposit)
  const save = deposit ? 'Save' : 'Create and get a DOI'
  return (
    <DepositLayout core={core} title={errors || failure ? `Error: ${title}` : title}>
      <h1>{title}</h1>
      <p class="lead">
        {deposit
          ? titleOf(deposit)
          : 'A title and an author are enough to get a DOI at once. Nothing is public until you finalise, and until then you can change all of this.'}
      </p>
      {failure && (
        <p class="notice danger" role="alert">
          Nothing was saved. {failure}
        </p>
      )}
      {wasSplit && (
        <p class="notice info" role="alert">
          <strong>Please check these {typed.creators?.length} authors.</strong> Your list was split
          into the names below, and nothing is saved yet. To remove an author, empty the fields.
        </p>
      )}
      <form
        class="description"
        method="post"
        action={`${path}/${deposit ? 'edit' : 'new'}`}
        novalidate
      >
        {/* The Enter key presses a form's first button. */}
        <input type="submit" class="visually-hidden" tabindex={-1} aria-hidden="true" />
        {(wasSplit || isConfirmed) && <input type="hidden" name="confirmed" value="yes" />}
        {kind === 'reference' ? (
          <Simple name="journalReference" state={state} />
        ) : (
          <AllFields core={core} state={state} />
        )}
        {kind === 'correction' && <Simple name="reason" state={state} />}
        <p class="actions">
          <button class="primary">{save}</button>
          <a href={path}>Cancel</a>
        </p>
      </form>
    </DepositLayout>
  )
}

function Simple({
  name,
  state,
  ...more
}: { name: FieldName; state: FormState } & Pick<FieldProps, 'choices'>): VNode {
  return (
    <Field
      {...FIELDS[name]}
      {...more}
      name={name}
      label={LABELS[name]}
      value={state.typed[name]}
      errors={state.errors ?? {}}
    />
  )
}

function AllFields({ core, state }: { core: DepositCore; state: FormState }): VNode {
  const { typed, deposit, errors = {}, more } = state
  const { depositLicences = [], depositRights } = core.settings.current
  const licences = [...new Set([...depositLicences, deposit?.description.licence ?? []].flat())]
  const choices: [string, string][] = [
    ['', `This site's terms: ${deposit?.terms?.rights ?? depositRights}`],
    ...licences.map((licence): [string, string] => [licence, licenceName(licence)]),
  ]
  const { keywords, resourceType, journalReference, language, funding, relatedWorks } = typed
  const shown = withFewRows(typed)
  const hasMore = [keywords, resourceType, journalReference, language, funding, relatedWorks].some(
    (value) => value?.length,
  )
  return (
    <>
      <Simple name="title" state={state} />
      <AuthorRows rows={shown.creators} errors={errors} />
      <Simple name="furtherAuthors" state={{ ...state, typed: shown }} />
      <MoreButton list="creators" words="Add their ORCID iDs and affiliations" />
      <Simple name="abstract" state={state} />
      {licences.length > 0 && <Simple name="licence" state={state} choices={choices} />}
      <details open={hasMore || Boolean(deposit) || Boolean(more)}>
        <summary>More details: keywords, funding, related works</summary>
        <Simple name="keywords" state={state} />
        <Simple name="journalReference" state={state} />
        <div class="pair">
          <Simple name="resourceType" state={state} />
          <Simple name="language" state={state} />
        </div>
        <FundingRows rows={funding} errors={errors} />
        <RelatedRows rows={relatedWorks} errors={errors} />
      </details>
    </>
  )
}
