import { type Chosen, chosenIn, droppedIn } from './deposit-choice.js'

/** How often the list of files is renewed during a batch. */
const LISTING_MS = 2000

/** Sends files one after another, and shows how far it has come. */
class Uploader {
  private queue: Chosen[] = []
  private failed: Chosen[] = []
  private request: XMLHttpRequest | undefined
  private isBusy = false
  private batch = { files: 0, bytes: 0, begun: 0, sent: 0, stored: 0 }

  constructor(
    private readonly form: HTMLFormElement,
    private readonly onStored: () => Promise<void>,
  ) {
    this.part('#transfer button').addEventListener('click', () => {
      this.queue = []
      this.request?.abort()
    })
    this.part('#refused button').addEventListener('click', () => this.add(this.failed))
    addEventListener('beforeunload', (event) => this.isBusy && event.preventDefault())
  }

  part<Kind extends HTMLElement>(selector: string): Kind {
    return this.form.querySelector(selector) as Kind
  }

  add(chosen: Chosen[]): void {
    if (!this.isBusy) this.reset()
    this.queue = this.queue.concat(chosen)
    this.batch.files += chosen.length
    // One more for each file, so that empty ones move the bar too.
    this.batch.bytes += chosen.reduce((sum, { file }) => sum + file.size + 1, 0)
    if (!this.isBusy) void this.run()
  }

  refuse(message: string): void {
    const item = Object.assign(document.createElement('li'), { textContent: message })
    this.part('#refused ul').append(item)
    this.part('#refused').hidden = false
  }

  private reset(): void {
    this.batch = { files: 0, bytes: 0, begun: 0, sent: 0, stored: 0 }
    this.failed = []
    this.part('#refused ul').replaceChildren()
    this.part('#refused').hidden = this.part('#refused button').hidden = true
  }

  private async run(): Promise<void> {
    const { batch } = this
    const [transfer, tally] = [this.part('#transfer'), this.part('#tally')]
    this.isBusy = true
    transfer.hidden = false
    let listedAt = 0
    for (let next; (next = this.queue.shift());) {
      tally.textContent = `Uploading ${next.path} (${++batch.begun} of ${batch.files})`
      this.showProgress(0)
      if (await this.send(next)) batch.stored++
      batch.sent += next.file.size + 1
      if (this.queue.length > 0 && Date.now() < listedAt + LISTING_MS) continue
      await this.onStored()
      listedAt = Date.now()
    }
    this.isBusy = false
    // The button that had the focus is about to go.
    const hadFocus = transfer.contains(document.activeElement)
    transfer.hidden = true
    if (hadFocus) this.part('#choose-files').focus()
    this.part('#refused button').hidden = this.failed.length === 0
    const share = batch.stored === batch.files ? '' : `${batch.stored} of `
    tally.textContent = `Uploaded ${share}${batch.files} ${batch.files === 1 ? 'file' : 'files'}.`
  }

  private showProgress(loaded: number): void {
    const { sent, bytes } = this.batch
    this.part<HTMLProgressElement>('progress').value = (sent + loaded) / bytes
  }

  /** By XMLHttpRequest, since `fetch` tells nothing of an upload's progress. */
  private async send(chosen: Chosen): Promise<boolean> {
    const { path, file } = chosen
    const { files, limit, limitWords } = this.form.dataset
    if (file.size > Number(limit)) {
      this.refuse(`"${path}" is over the limit of ${limitWords} for one file.`)
      return false
    }
    const request = (this.request = new XMLHttpRequest())
    request.open('PUT', files + path.split('/').map(encodeURIComponent).join('/'))
    request.responseType = 'json'
    request.upload.addEventListener('progress', ({ loaded }) => this.showProgress(loaded))
    const outcome = await new Promise<string>((resolve) => {
      for (const type of ['load', 'error', 'abort'])
        request.addEventListener(type, () => resolve(type))
      request.send(file)
    })
    const { status } = request
    if (outcome === 'abort') return false
    if (status === 200 || status === 201) return true

    const answer = request.response as { message?: string } | null
    const cause =
      answer?.message ?? (status ? `The server answered ${status}.` : 'The connection broke off.')
    this.refuse(cause.includes(`"${path}"`) ? cause : `"${path}": ${cause}`)
    if (status === 0 || status === 401 || status >= 500) this.failed.push(chosen)
    return false
  }
}

/** Turns the plain form into a drop zone. */
export function enhanceUpload(form: HTMLFormElement, onStored: () => Promise<void>): void {
  const uploader = new Uploader(form, onStored)
  const input = uploader.part<HTMLInputElement>('#chosen')
  uploader.part('[data-plain]').hidden = true
  uploader.part('[data-scripted]').hidden = false

  for (const kind of ['files', 'folder']) {
    uploader.part(`#choose-${kind}`).addEventListener('click', () => {
      input.webkitdirectory = kind === 'folder'
      input.click()
    })
  }
  input.addEventListener('change', () => {
    uploader.add(chosenIn(input))
    input.value = ''
  })

  // On the whole page, since a browser would open a file that is dropped beside the zone.
  const zone = uploader.part('.drop')
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return
      event.preventDefault()
      zone.classList.toggle('ready', type === 'dragover')
      if (type !== 'drop') return
      droppedIn(event.dataTransfer).then(
        (chosen) => uploader.add(chosen),
        (error) => uploader.refuse(`What was dropped cannot be read: ${String(error)}`),
      )
    })
  }
}
