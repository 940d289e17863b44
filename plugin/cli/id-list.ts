import { parse } from 'csv-parse/sync'
import { looseKey } from '../../crosswalks/values/lookup.js'
import { DoiError, messageOf } from '../../hooks/errors.js'
import { readTextFile } from '../core/config/text-file.js'

export interface ListedId {
  id: string
  line: number
}

interface Row {
  cells: string[]
  line: number
}

/** In order of preference, without case, spaces or punctuation. */
const HEADINGS = [
  'datasetid',
  'objectid',
  'id',
  'ids',
  'identifier',
  'identifiers',
  'pid',
  'dataset',
  'doi',
]
/** A title and a few notes may stand above the heading. */
const HEADING_ROWS = 10

/**
 * Reads ids from a plain list, or from one column of a table as a spreadsheet saves it.
 * A wrong column would mint the wrong DOIs for good, so where it is not clear, it is asked for.
 */
export async function readIdList(path: string, column?: string): Promise<ListedId[]> {
  const refuse = (problem: string): DoiError => new DoiError('DOI_BAD_LIST', `${path}: ${problem}`)
  let rows: Row[]
  try {
    const text = await readTextFile(path)
    if (text.includes('\0')) throw new Error('it is not text. Save it as CSV.')
    rows = rowsOf(text)
  } catch (error) {
    throw refuse(messageOf(error))
  }

  const number = /^[1-9]\d*$/.test(column ?? '') ? Number(column) : undefined
  const heading = findHeading(rows, column && !number ? [looseKey(column)] : HEADINGS)
  if (column && !number && !heading) throw refuse(`no column is headed "${column}"`)
  const body = rows.slice(heading ? heading.row + 1 : 0)
  const filled = new Set(
    body.flatMap(({ cells }) => cells.flatMap((cell, index) => (cell ? [index] : []))),
  )
  const index = number
    ? number - 1
    : (heading?.index ?? (filled.size === 1 ? [...filled][0] : undefined))
  if (index === undefined && filled.size > 1) {
    throw refuse(
      `it has several columns, and none is headed "id". Its first row is: ${rows[0]?.cells.join(' | ')}. Name one with --column.`,
    )
  }

  const ids = body
    .map(({ cells, line }) => ({ id: cells[index ?? 0] ?? '', line }))
    .filter(({ id }) => id)
  if (ids.length === 0) throw refuse('it holds no ids')
  return ids
}

function rowsOf(text: string): Row[] {
  // Excel's hint stays as an empty line, so that the line numbers hold.
  const hint = /^"?sep=(.)"?(?=[\r\n])/i.exec(text)
  const table = text.slice(hint?.[0].length).replace(/\r\n?/g, '\n')
  const split = (delimiter: string): Row[] => {
    const options = {
      delimiter,
      info: true,
      relaxColumnCount: true,
      relaxQuotes: true,
      comment: '#',
      comment_no_infix: true,
    }
    const records = parse(table, options) as unknown as {
      record: string[]
      info: { lines: number }
    }[]
    return records
      .map(({ record, info }) => ({ cells: record.map(clean), line: info.lines }))
      .filter(({ cells }) => cells.some(Boolean))
  }
  if (hint?.[1]) return split(hint[1])
  // An id may hold a comma. It is a separator only in a heading, or where most rows have it.
  for (const delimiter of ['\t', ';', ',', '|']) {
    if (!table.includes(delimiter)) continue
    const rows = split(delimiter)
    const wide = rows.filter(({ cells }) => cells.length > 1)
    if (findHeading(wide, HEADINGS) || wide.length * 2 > rows.length) return rows
  }
  return split('\0')
}

/** Takes off what spreadsheets put on: padding, `="…"`, a leading apostrophe, and `.0` after a number. */
function clean(cell: string): string {
  return cell
    .replace(/^[\s\u200b]+|(?<![\s\u200b])[\s\u200b]+$/g, '')
    .replace(/^=?"(.*)"$/s, '$1')
    .replace(/^'(?=\d+$)/, '')
    .replace(/^(\d+)[.,]00?$/, '$1')
}

function findHeading(rows: Row[], names: string[]): { row: number; index: number } | undefined {
  for (const [row, { cells }] of rows.slice(0, HEADING_ROWS).entries()) {
    const index = names.map((name) => cells.map(looseKey).indexOf(name)).find((found) => found >= 0)
    if (index !== undefined) return { row, index }
  }
  return undefined
}
