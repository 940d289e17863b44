export interface Answer {
  /** 0 where the connection broke off, or the request was stopped. */
  status: number
  text: string
}

interface Options {
  body?: Blob
  accept?: string
  signal?: AbortSignal
  onProgress?(loaded: number): void
  onWait?(seconds: number, status: number): void
}

const PASSING = [0, 408, 429, 502, 503, 504]
/** With the waits below, about five minutes. A 429 is waited out however often it comes. */
const MOST_FAILURES = 14
const LONGEST_WAIT_SECONDS = 30

export const isPassing = ({ status }: Answer): boolean => PASSING.includes(status)

/** Sends a request until the server has really answered, waiting as long as it asks. */
export async function send(method: string, url: string, options: Options = {}): Promise<Answer> {
  const { signal } = options
  for (let tries = 0, failures = 0; !signal?.aborted; tries++) {
    const request = await sendOnce(method, url, options)
    const answer = { status: request.status, text: request.responseText }
    if (answer.status !== 429 && navigator.onLine) failures++
    if (!isPassing(answer) || signal?.aborted || failures >= MOST_FAILURES) return answer
    // A file that was moved or changed since it was chosen fails just like the connection.
    if (answer.status === 0 && !(await isReadable(options.body)))
      return { status: 400, text: UNREADABLE }
    const asked = request.getResponseHeader('retry-after') ?? ''
    const askedSeconds = Math.ceil(Number(asked) || (Date.parse(asked) - Date.now()) / 1000)
    const seconds = askedSeconds > 0 ? askedSeconds : Math.min(2 ** tries, LONGEST_WAIT_SECONDS)
    options.onWait?.(seconds, answer.status)
    await pause(seconds, signal)
  }
  return { status: 0, text: '' }
}

const UNREADABLE = JSON.stringify({ message: 'It was moved or changed after you chose it.' })

async function isReadable(body: Blob | undefined): Promise<boolean> {
  return (
    body
      ?.slice(0, 1)
      .arrayBuffer()
      .then(
        () => true,
        () => false,
      ) ?? true
  )
}

/** By XMLHttpRequest, since `fetch` tells nothing of an upload's progress. */
function sendOnce(method: string, url: string, options: Options): Promise<XMLHttpRequest> {
  const { body, accept = 'application/json', signal } = options
  const request = new XMLHttpRequest()
  const abort = (): void => request.abort()
  request.open(method, url)
  request.setRequestHeader('accept', accept)
  request.upload.addEventListener('progress', ({ loaded }) => options.onProgress?.(loaded))
  signal?.addEventListener('abort', abort)
  return new Promise((resolve) => {
    request.addEventListener('loadend', () => {
      signal?.removeEventListener('abort', abort)
      resolve(request)
    })
    request.send(body)
  })
}

function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    setTimeout(resolve, seconds * 1000)
    signal?.addEventListener('abort', () => resolve(), { once: true })
  })
}

export function causeOf({ status, text }: Answer): string {
  try {
    const { message } = JSON.parse(text) as { message?: string }
    if (message) return message
  } catch {
    // A proxy answers with a page.
  }
  return status ? `The server answered ${status}.` : 'The connection broke off.'
}
