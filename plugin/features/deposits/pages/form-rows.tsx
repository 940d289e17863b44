import type { VNode } from 'preact'
import type { RelationType } from '../../../../crosswalks/index.js'
import { spelledOut } from '../../../../crosswalks/writers/record-values.js'
import { Field, type FieldProps } from './field.js'
import { controlName, type ListName, type Row, ROWS } from './form-fields.js'

/** Those that an author is likely to mean. The API takes all of DataCite's. */
const RELATIONS: RelationType[] = [
  'IsSupplementTo',
  'IsCitedBy',
  'Cites',
  'References',
  'IsDerivedFrom',
  'IsSourceOf',
  'IsDocumentedBy',
  'IsCompiledBy',
  'IsPartOf',
  'HasPart',
  'IsNewVersionOf',
  'IsPreviousVersionOf',
]

interface RowsProps {
  rows: Row[] | undefined
  errors: Row
}

function fieldOf(list: ListName, index: number, row: Row, errors: Row) {
  return (field: string): FieldProps => ({
    name: controlName(list, index, field),
    label: (ROWS[list] as Row)[field] ?? field,
    value: row[field],
    errors,
    isPlain: true,
  })
}

export function AuthorRows({ rows = [{}], errors }: RowsProps): VNode {
  return (
    <>
      {rows.map((row, index) => {
        const field = fieldOf('creators', index, row, errors)
        const { name: checkbox } = field('organisation')
        const hint = 'As “Family name, Given name”, or the name of a group. You can paste a list.'
        return (
          <fieldset class="row" aria-label={`Author ${index + 1}`}>
            {index === 0 ? (
              <Field {...field('name')} label="First author" hint={hint} required />
            ) : (
              <Field {...field('name')} label={`Author ${index + 1}`} />
            )}
            <div class="pair">
              <Field {...field('orcid')} isPlain={false} />
              <Field {...field('affiliation')} isPlain={false} />
            </div>
            <label class="choice">
              <input type="checkbox" name={checkbox} checked={Boolean(row.organisation)} /> This
              author is an organisation
            </label>
          </fieldset>
        )
      })}
    </>
  )
}

/** With an empty row at the end, as have the related works. */
export function FundingRows({ rows = [], errors }: RowsProps): VNode {
  return (
    <fieldset class="rows">
      <legend>Funding</legend>
      {[...rows, {}].map((row, index) => {
        const field = fieldOf('funding', index, row, errors)
        return (
          <div class="pair">
            <Field {...field('funder')} />
            <Field {...field('award')} />
          </div>
        )
      })}
      <MoreButton list="funding" words="Add another funder" />
    </fieldset>
  )
}

export function RelatedRows({ rows = [], errors }: RowsProps): VNode {
  return (
    <fieldset class="rows">
      <legend>Related works</legend>
      {[...rows, {} as Row].map((row, index) => {
        const field = fieldOf('relatedWorks', index, row, errors)
        const choices = [...new Set(['', ...RELATIONS, row.relation ?? ''])].map(
          (relation): [string, string] => [
            relation,
            relation ? `This deposit ${spelledOut(relation).toLowerCase()} it` : 'Choose…',
          ],
        )
        return (
          <div class="pair">
            <Field {...field('identifier')} />
            <Field {...field('relation')} choices={choices} />
          </div>
        )
      })}
      <MoreButton list="relatedWorks" words="Add another work" />
    </fieldset>
  )
}

/** It shows the form again, at that list, and saves nothing. */
export function MoreButton({ list, words }: { list: ListName; words: string }): VNode {
  return (
    <button
      class="small more"
      id={`more-${list}`}
      name="more"
      value={list}
      formaction={`#more-${list}`}
    >
      {words}
    </button>
  )
}
