// While work goes on, loads the page again and swaps in those of its live parts that have changed.

const SHORTEST_WAIT_MS = 500
const LONGEST_WAIT_MS = 10_000

const isBusy = (page: Document): boolean => page.querySelector('meta[name=doi-busy]') !== null
const liveParts = (page: Document): Element[] => [...page.querySelectorAll('[data-live]')]

/** Each part as the server gave it, since opening a `details` changes the page's own copy. */
const served = new Map(liveParts(document).map((part) => [part.id, part.outerHTML]))

function swap(old: Element, fresh: Element): void {
  const controls = (part: Element): HTMLElement[] => [
    ...part.querySelectorAll<HTMLElement>('a, button, summary'),
  ]
  // By what it acts on, not by its place: a Retry button must not come to mean another group.
  const controlKey = (control: HTMLElement): string =>
    (control.closest('form, details') ?? control).outerHTML.replace(' open=""', '')
  const focused = controls(old).find((control) => control === document.activeElement)
  const opened = [...old.querySelectorAll<HTMLElement>('details[open]')].map(controlKey)
  served.set(fresh.id, fresh.outerHTML)
  old.replaceWith(fresh)
  for (const details of fresh.querySelectorAll('details'))
    details.open = opened.includes(controlKey(details))
  if (!focused) return
  const replacement = controls(fresh).find((control) => controlKey(control) === controlKey(focused))
  if (!replacement) fresh.setAttribute('tabindex', '-1')
  ;(replacement ?? (fresh as HTMLElement)).focus({ preventScroll: true })
}

/** Resolves to whether there is more to come. */
async function refresh(): Promise<boolean> {
  const response = await fetch(location.href)
  // A server that restarts comes back. An admin who is signed out does not.
  if (!response.ok) return response.status >= 500
  const page = new DOMParser().parseFromString(await response.text(), 'text/html')
  for (const fresh of liveParts(page)) {
    const old = document.getElementById(fresh.id)
    if (old && served.get(fresh.id) !== fresh.outerHTML) swap(old, fresh)
  }
  return isBusy(page)
}

for (let busy = isBusy(document), waitMs = SHORTEST_WAIT_MS; busy; waitMs *= 1.2) {
  await new Promise((resolve) => setTimeout(resolve, Math.min(waitMs, LONGEST_WAIT_MS)))
  if (!document.hidden) busy = await refresh().catch(() => true)
}

export {}
