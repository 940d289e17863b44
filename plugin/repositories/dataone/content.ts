import { Readable } from 'node:stream'
import type { SystemMetadata } from '../../../crosswalks/index.js'
import { type NodeClient, segment } from './client.js'

const SNIFFED_BYTES = 1024
/** Of a reply that states no length, so that one without end fails here and not in the parser. */
const BUFFERED_BYTES = 2 ** 20
/** Sizes in system metadata are not always exact. */
const SLACK_BYTES = 2 ** 18
const ERROR_PAGE =
  /^\s*(?:<\?xml[^>]*>\s*)?(?:$|<(?:!doctype\s+html|html|head|body|h1|error\s[^>]*errorCode)\b)/i

/**
 * Streams an object's bytes. A document that cannot be parsed is parked, so whatever is not the
 * object at all, such as a login page, must fail here, where it is retried.
 */
export async function openContent(
  client: NodeClient,
  { id, size }: SystemMetadata,
): Promise<Readable> {
  const call = { path: `/object/${segment(id)}` }
  const { body, headers } = await client.open(call)
  const stated = headers['content-length'] ? Number(headers['content-length']) : undefined
  const maxBytes = stated ?? 2 * (size ?? Infinity) + SLACK_BYTES

  async function* checked(): AsyncGenerator<Buffer> {
    let buffered: Buffer[] | null = []
    let count = 0
    const release = (chunks: Buffer[]): Buffer => {
      const start = Buffer.concat(chunks)
      const isPage =
        /^text\/html/i.test(String(headers['content-type'])) ||
        ERROR_PAGE.test(start.toString('utf8', 0, SNIFFED_BYTES))
      if (isPage && (stated ?? count) !== size)
        throw new Error('the reply is empty, HTML or an error page, and not the object')
      return start
    }
    try {
      for await (const chunk of body as AsyncIterable<Buffer>) {
        if ((count += chunk.length) > maxBytes)
          throw new Error(`the reply goes on far beyond the object's size of ${size} bytes`)
        if (!buffered) {
          yield chunk
          continue
        }
        buffered.push(chunk)
        if (count < (stated === undefined ? BUFFERED_BYTES : SNIFFED_BYTES)) continue
        yield release(buffered)
        buffered = null
      }
      const whole = buffered && release(buffered)
      if (whole?.length) yield whole
    } catch (error) {
      throw client.failure(call, error)
    }
  }

  const chunks = checked()
  return new Readable({
    read() {
      chunks.next().then(
        (next) => this.push(next.done ? null : next.value),
        (error: Error) => this.destroy(error),
      )
    },
    // Not `Readable.from`, which would wait for the next chunk before it let go of the connection.
    destroy(error, callback) {
      body.destroy()
      callback(error)
    },
  })
}
