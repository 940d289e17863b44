/** Without it, Excel reads UTF-8 as a Windows code page. */
const BYTE_ORDER_MARK = '\uFEFF'
/** A spreadsheet would run such a cell as a formula, even in quotes. */
const FORMULA_START = /^[=+\-@＝＋－＠]/

type Cell = string | number | null | undefined

export function csvLine(cells: Cell[]): string {
  const quoted = cells.map((cell) => {
    const text = String(cell ?? '').replace(/\p{Cc}+/gu, ' ')
    return `"${FORMULA_START.test(text.trimStart()) ? "'" : ''}${text.replaceAll('"', '""')}"`
  })
  return `${quoted.join()}\r\n`
}

export function csvHeading(names: string[]): string {
  return BYTE_ORDER_MARK + csvLine(names)
}
