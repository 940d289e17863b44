import type { VNode } from 'preact'
import type { Row } from './form-fields.js'

export interface FieldProps {
  name: string
  label: string
  value: string | undefined
  /** Of the whole form, by control. */
  errors: Row
  hint?: string | undefined
  rows?: number
  required?: boolean
  /** For a field in a row, whose group says that it is optional. */
  isPlain?: boolean
  choices?: [value: string, words: string][]
}

export function Field(props: FieldProps): VNode {
  const { name, label, value = '', errors, hint, rows, required, isPlain, choices } = props
  const error = errors[name]
  const describedBy = [hint && `${name}-hint`, error && `${name}-error`].filter(Boolean).join(' ')
  const control = {
    ...{ id: name, name, required, value },
    autofocus: Object.keys(errors)[0] === name,
    'aria-invalid': error ? true : undefined,
    'aria-describedby': describedBy || undefined,
  }
  return (
    <div class="field">
      <label for={name}>
        {label}
        {!required && !isPlain && <span class="optional"> (optional)</span>}
      </label>
      {hint && (
        <p class="hint" id={`${name}-hint`}>
          {hint}
        </p>
      )}
      {choices ? (
        <select {...control}>
          {choices.map(([choice, words]) => (
            <option value={choice}>{words}</option>
          ))}
        </select>
      ) : rows ? (
        <textarea rows={rows} {...control} />
      ) : (
        <input {...control} />
      )}
      {error && (
        <p class="field-error" id={`${name}-error`}>
          {error}
        </p>
      )}
    </div>
  )
}
