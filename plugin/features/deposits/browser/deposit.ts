import { enhanceUpload } from './deposit-drop.js'
import { send } from './deposit-request.js'

const FIRST_POLL_MS = 250
const LONGEST_POLL_MS = 5000

const status = document.querySelector('#status') as HTMLElement
let latest = 0

/** Fetches the page again, and swaps only what has changed, so that focus stays where it is. */
async function refresh(): Promise<void> {
  const mine = ++latest
  const reply = await send('GET', `${status.dataset.path}${location.search}`, {
    accept: 'text/html',
  })
  if (reply.status === 401 || reply.status === 404) return location.reload()
  const fresh = new DOMParser().parseFromString(reply.text, 'text/html')
  if (mine !== latest) return
  for (const part of fresh.querySelectorAll('[data-live]')) {
    const shown = document.getElementById(part.id)
    shown?.toggleAttribute('data-processing', part.hasAttribute('data-processing'))
    if (shown && shown.innerHTML !== part.innerHTML) shown.replaceChildren(...part.childNodes)
  }
}

async function follow(): Promise<void> {
  for (let waitMs = FIRST_POLL_MS; status.hasAttribute('data-processing');) {
    await new Promise((resolve) => setTimeout(resolve, waitMs))
    waitMs = Math.min(waitMs * 1.25, LONGEST_POLL_MS)
    // The server may be restarting. The next poll will tell.
    await refresh().catch(() => {})
  }
}

const upload = document.querySelector<HTMLFormElement>('#upload')
if (upload) enhanceUpload(upload, () => refresh().catch(() => {}))
void follow()
