import { checksumOf } from './deposit-checksum.js'
import { type Chosen, hiddenNames, isHidden } from './deposit-choice.js'
import { type Answer, causeOf, isPassing, send } from './deposit-request.js'

/** How often the list of files is renewed during a batch. Each time counts against a rate limit. */
const LISTING_MS = 10_000
const ANNOUNCED_AT_ONCE = 200
const MOST_NAMED = 5

interface Stored {
  path: string
  size: number
  checksum: string
}

const newBatch = () => ({ files: 0, bytes: 0, begun: 0, sent: 0, stored: 0, skipped: 0 })
const filesCounted = (count: number): string => `${count} ${count === 1 ? 'file' : 'files'}`

/** Sends files one after another, and shows how far it has come. */
export class Uploader {
  /** Chosen, and not yet announced to the server. */
  private chosen: Chosen[] = []
  private queue: (Chosen & { stored: Stored | undefined })[] = []
  private failed: Chosen[] = []
  private hidden: Chosen[] = []
  private stopped = new AbortController()
  private isBusy = false
  private batch = newBatch()

  constructor(
    private readonly form: HTMLFormElement,
    private readonly onStored: () => Promise<void>,
  ) {
    this.part('#transfer button').addEventListener('click', () => {
      this.chosen = []
      this.queue = []
      this.stopped.abort()
    })
    this.part('#refused button').addEventListener('click', () => this.add(this.failed))
    this.part('#hidden button').addEventListener('click', () => {
      this.part('#hidden').hidden = true
      this.part('#choose-files').focus()
      this.add(this.hidden.splice(0))
    })
    addEventListener('beforeunload', (event) => this.isBusy && event.preventDefault())
  }

  part<Kind extends HTMLElement>(selector: string): Kind {
    return this.form.querySelector(selector) as Kind
  }

  /** Leaves out what is hidden, and offers it. */
  choose(chosen: Chosen[]): void {
    this.hidden = [...(this.isBusy ? this.hidden : []), ...chosen.filter(isHidden)]
    const names = hiddenNames(this.hidden)
    const listed =
      names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ' and more' : '')
    this.part('#hidden p').textContent =
      `Left out as hidden, since such files often hold passwords: ${listed} (${filesCounted(this.hidden.length)}).`
    this.part('#hidden').hidden = names.length === 0
    this.add(chosen.filter((each) => !isHidden(each)))
  }

  refuse(message: string): void {
    const item = Object.assign(document.createElement('li'), { textContent: message })
    this.part('#refused ul').append(item)
    this.part('#refused').hidden = false
  }

  private add(chosen: Chosen[]): void {
    if (!this.isBusy) this.reset()
    this.chosen = this.chosen.concat(chosen)
    this.batch.files += chosen.length
    // One more for each file, so that empty ones move the bar too.
    this.batch.bytes += chosen.reduce((sum, { file }) => sum + file.size + 1, 0)
    if (!this.isBusy) void this.run()
  }

  private reset(): void {
    this.batch = newBatch()
    this.failed = []
    this.part('#refused ul').replaceChildren()
    this.part('#refused').hidden = this.part('#refused button').hidden = true
  }

  private async run(): Promise<void> {
    const { batch } = this
    const transfer = this.part('#transfer')
    this.isBusy = true
    transfer.hidden = false
    for (let listedAt = Date.now(); this.chosen.length + this.queue.length > 0;) {
      if (this.stopped.signal.aborted) this.stopped = new AbortController()
      await (this.chosen.length > 0 ? this.announce() : this.uploadNext())
      const isLast = this.chosen.length + this.queue.length === 0
      if (!isLast && Date.now() < listedAt + LISTING_MS) continue
      const listing = this.onStored()
      if (isLast && !this.stopped.signal.aborted)
        await Promise.race([listing, new Promise((resolve) => setTimeout(resolve, LISTING_MS))])
      listedAt = Date.now()
    }
    this.isBusy = false
    // The button that had the focus is about to go.
    const hadFocus = transfer.contains(document.activeElement)
    transfer.hidden = true
    if (hadFocus) this.part('#choose-files').focus()
    this.part('#refused button').hidden = this.failed.length === 0
    const due = batch.files - batch.skipped
    const skipped =
      batch.skipped > 0
        ? ` Skipped ${filesCounted(batch.skipped)} that the deposit has already.`
        : ''
    this.say(
      `Uploaded ${batch.stored === due ? '' : `${batch.stored} of `}${filesCounted(due)}.${skipped}`,
    )
  }

  /** The server then knows what is missing, should this page be closed. */
  private async announce(): Promise<void> {
    const next = this.chosen.splice(0, ANNOUNCED_AT_ONCE)
    const paths = next.map(({ path }) => path)
    this.say('Preparing the upload…')
    const body = new Blob([JSON.stringify({ paths })], { type: 'application/json' })
    const answer = await this.request('POST', this.form.dataset.announce ?? '', body)
    if (this.stopped.signal.aborted) return
    // After a refusal each upload is refused too, and tells why.
    const isJson = answer.status === 200 && answer.text.startsWith('{')
    const { stored = [] } = isJson ? (JSON.parse(answer.text) as { stored?: Stored[] }) : {}
    for (const each of next)
      this.queue.push({
        ...each,
        stored: stored.find(({ path }) => path === each.path.normalize()),
      })
  }

  private async uploadNext(): Promise<void> {
    const { batch } = this
    const next = this.queue.shift()
    if (!next) return
    const { path, file, stored } = next
    this.say(`Uploading ${path} (${++batch.begun} of ${batch.files})`)
    this.showProgress(0)
    const checksum =
      stored?.size === file.size && (await checksumOf(file, this.stopped.signal).catch(() => null))
    if (checksum === stored?.checksum) batch.skipped++
    else if (await this.upload(next)) batch.stored++
    batch.sent += file.size + 1
  }

  private async upload(chosen: Chosen): Promise<boolean> {
    const { path, file } = chosen
    const { files, limit, limitWords } = this.form.dataset
    if (file.size > Number(limit)) {
      this.refuse(`"${path}" is over the limit of ${limitWords} for one file.`)
      return false
    }
    const answer = await this.request(
      'PUT',
      files + path.split('/').map(encodeURIComponent).join('/'),
      file,
    )
    const { status } = answer
    if (status === 200 || status === 201) return true
    if (this.stopped.signal.aborted) return false

    const cause = causeOf(answer)
    this.refuse(cause.includes(`"${path}"`) ? cause : `"${path}": ${cause}`)
    if (isPassing(answer) || status === 401 || status >= 500) this.failed.push(chosen)
    return false
  }

  private request(method: string, url: string, body: Blob): Promise<Answer> {
    const doing = this.part('#tally').textContent
    return send(method, url, {
      body,
      signal: this.stopped.signal,
      onProgress: (loaded) => {
        if (method === 'PUT') this.showProgress(loaded)
      },
      onWait: (seconds, status) => {
        const why = status ? 'The server is busy' : 'The connection broke off'
        this.say(`${doing} — ${why}. Going on in ${seconds} s; please leave this page open.`)
      },
    })
  }

  private say(words: string): void {
    this.part('#tally').textContent = words
  }

  private showProgress(loaded: number): void {
    const { sent, bytes } = this.batch
    this.part<HTMLProgressElement>('progress').value = (sent + loaded) / bytes
  }
}
