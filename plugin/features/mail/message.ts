import { csvHeading, csvLine } from '../../core/csv.js'
import { figure } from '../../web/pages/format.js'

/** A mail's content. It is plain text, in which nothing that a user wrote can be markup. */
export interface Message {
  subject: string
  text: string
  attachments?: { filename: string; contentType: string; content: string }[]
}

const MOST_IN_BODY = 50
const LONGEST_CELL = 2000
const LARGEST_ATTACHMENT = 2_000_000

export function clipped(text: string, length: number): string {
  return text.length > length
    ? `${text.slice(0, length - 1).replace(/\p{Surrogate}$/u, '')}…`
    : text
}

/** A digest's list, of bounded size: its start for the body, and as much as fits for a CSV file. */
export class Listing {
  count = 0
  private readonly paragraphs: string[] = []
  private readonly lines: string[] = []
  private bytes = 0

  constructor(
    private readonly filename: string,
    private readonly columns: string[],
  ) {}

  get isFull(): boolean {
    return this.bytes >= LARGEST_ATTACHMENT
  }

  /** A cell for each column. */
  add(cells: string[]): void {
    const short = cells.map((cell) => clipped(cell, LONGEST_CELL))
    if (++this.count <= MOST_IN_BODY) {
      const labelled = short.flatMap((cell, index) =>
        cell ? `${this.columns[index]}: ${cell}` : [],
      )
      this.paragraphs.push(labelled.join('\n'))
    }
    const line = csvLine(short)
    this.lines.push(line)
    this.bytes += Buffer.byteLength(line)
  }

  /** `unlisted` is how many more there are than were added. */
  message(subject: string, opening: string, unlisted: number): Message {
    const text = (...closing: string[]): string =>
      `${[opening, ...this.paragraphs, ...closing].join('\n\n')}\n`
    if (this.count <= MOST_IN_BODY) return { subject, text: text() }
    const { filename } = this
    const extent =
      unlisted > 0
        ? `the first ${figure(this.count)}, and leaves out ${figure(unlisted)} more`
        : 'them all'
    const content = csvHeading(this.columns) + this.lines.join('')
    return {
      subject,
      text: text(`These are the first ${MOST_IN_BODY}. The attached ${filename} lists ${extent}.`),
      attachments: [{ filename, contentType: 'text/csv; charset=utf-8', content }],
    }
  }
}
