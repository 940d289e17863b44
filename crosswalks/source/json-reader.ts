import { CrosswalkError } from '../error.js'
import { quote } from '../values/text.js'
import {
  fieldCounter,
  type Limits,
  MAX_NAMES,
  MAX_TEXT,
  overlongText,
  tooDeep,
  tooMany,
} from './limits.js'

type Expected =
  'a value' | 'a value or ]' | 'a key' | 'a key or }' | 'a colon' | 'a comma or the end'

interface Container {
  value: unknown[] | Record<string, unknown>
  key: string
  keys: number
}

const WORD = /[^\s"[\]{},:]+/y
const LITERAL = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/
const MAX_WORD = 1000
/** Up to the closing quotation mark, or to an escape that is wrong or cut off. */
const IN_STRING = /[^"\\]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\]*)*/y
const LONGEST_ESCAPE = 6

/**
 * Parses JSON as it arrives, within the limits. `JSON.parse` takes a document in one go, and only
 * after seconds, or gigabytes, could its result be refused.
 */
export class JsonReader {
  readonly #open: Container[] = []
  readonly #limits: Limits
  readonly #countField: (line: number) => number
  #expected: Expected = 'a value'
  #result: { value: unknown } | undefined
  /** The string that is being read. */
  #string: string | undefined
  /** The end of the last piece, which the next one completes. */
  #carried = ''
  #line = 1

  constructor(limits: Limits) {
    this.#limits = limits
    this.#countField = fieldCounter(limits)
  }

  write(piece: string): void {
    const text = this.#carried + piece
    this.#carried = ''
    for (let at = 0; at < text.length;) {
      const sign = text.charAt(at)
      if (this.#string !== undefined) at = this.#readString(text, at)
      else if (sign === ' ' || sign === '\t' || sign === '\r') at++
      else if ('\n"[]{},:'.includes(sign)) {
        this.#readSign(sign)
        at++
      } else at = this.#readWord(text, at)
    }
  }

  end(): unknown {
    if (!this.#result || this.#open.length > 0 || this.#string !== undefined)
      throw this.#malformed('it ends too early, and may have been cut off')
    if (this.#carried) throw this.#unexpected(this.#carried)
    return this.#result.value
  }

  #readString(text: string, start: number): number {
    IN_STRING.lastIndex = start
    const raw = IN_STRING.exec(text)?.[0] ?? ''
    const end = start + raw.length
    // Pages often have a bare line break in a string, which leaves no doubt about its meaning.
    if (raw.includes('\n')) this.#line += raw.split('\n').length - 1
    const part = raw.includes('\\')
      ? (JSON.parse(
          `"${raw.replace(/[\t\n\r]/g, (space) => JSON.stringify(space).slice(1, -1))}"`,
        ) as string)
      : raw
    const whole = `${this.#string}${part}`
    const string = whole.length > MAX_TEXT ? overlongText() : whole
    if (text[end] === '"') {
      this.#string = undefined
      this.#endString(string)
      return end + 1
    }
    if (text.length - end >= LONGEST_ESCAPE)
      throw this.#malformed(
        `${quote(text.slice(end, end + 2))} is no escape; write a backslash twice`,
      )
    this.#string = string
    this.#carried = text.slice(end)
    return text.length
  }

  #endString(string: string): void {
    const top = this.#open.at(-1)
    if (!top || !this.#expected.startsWith('a key')) return this.#add(string, '"')
    if (++top.keys > MAX_NAMES)
      throw tooMany(`an object with more than ${MAX_NAMES} keys`, this.#line)
    top.key = string
    this.#expected = 'a colon'
  }

  #readWord(text: string, start: number): number {
    WORD.lastIndex = start
    const word = WORD.exec(text)?.[0] ?? text.charAt(start)
    if (word.length > MAX_WORD) throw this.#unexpected(word)
    if (start + word.length === text.length) this.#carried = word
    else if (LITERAL.test(word)) this.#add(JSON.parse(word), word)
    else throw this.#unexpected(word)
    return start + word.length
  }

  #readSign(sign: string): void {
    const top = this.#open.at(-1)
    const isInList = Array.isArray(top?.value)
    const isAfterValue = top !== undefined && this.#expected === 'a comma or the end'
    if (sign === '\n') this.#line++
    else if (sign === '"') this.#string = ''
    else if (sign === ':' && this.#expected === 'a colon') this.#expected = 'a value'
    else if (sign === ',' && isAfterValue) this.#expected = isInList ? 'a value' : 'a key'
    else if (sign === '[' || sign === '{') {
      const value = sign === '[' ? [] : {}
      this.#add(value, sign)
      if (this.#open.push({ value, key: '', keys: 0 }) > this.#limits.depth)
        throw tooDeep(this.#limits, this.#line)
      this.#expected = sign === '[' ? 'a value or ]' : 'a key or }'
    } else if (sign === (isInList ? ']' : '}') && (isAfterValue || this.#expected.endsWith(sign))) {
      this.#open.pop()
      this.#expected = 'a comma or the end'
    } else throw this.#unexpected(sign)
  }

  #add(value: unknown, written: string): void {
    if (!this.#expected.startsWith('a value')) throw this.#unexpected(written)
    this.#countField(this.#line)
    const top = this.#open.at(-1)
    if (!top) this.#result = { value }
    else if (Array.isArray(top.value)) top.value.push(value)
    else if (top.key !== '__proto__') top.value[top.key] = value
    this.#expected = 'a comma or the end'
  }

  #unexpected(found: string): CrosswalkError {
    const expected = this.#open.length === 0 ? 'nothing more' : this.#expected
    return this.#malformed(`expected ${expected}, but found ${quote(found)}`)
  }

  #malformed(fault: string): CrosswalkError {
    const message = `the JSON is not well-formed: ${fault}; mend it or save it again`
    return new CrosswalkError('MALFORMED_SOURCE', message, { line: this.#line })
  }
}
