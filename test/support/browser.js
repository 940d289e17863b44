import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import axe from 'axe-core'
import { chromium } from 'playwright-core'

// The headless shell is the same engine without a window's frame, and takes half the time.
const executablePath = ['chromium-headless-shell', 'chromium', 'chromium-browser']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path))

/** Options for a test that needs the browser: `t.test('…', needsBrowser, async (t) => …)`. */
export const needsBrowser = { skip: executablePath ? false : 'there is no chromium on PATH' }

export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true }

/**
 * Starts Chromium until the test ends. `newPage(contextOptions)` gives a page with its own cookies.
 * Its `problems` collect script errors, refusals under the Content-Security-Policy, and requests
 * to anywhere but loopback.
 */
export async function openBrowser(t) {
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic'],
  })
  t.teardown(() => browser.close())
  return {
    async newPage(contextOptions) {
      const context = await browser.newContext(contextOptions)
      context.setDefaultTimeout(20_000)
      const page = Object.assign(await context.newPage(), { problems: [] })
      page.on('pageerror', (error) => page.problems.push(error.message))
      page.on('console', (message) => {
        if (/Content.Security.Policy/.test(message.text())) page.problems.push(message.text())
      })
      page.on('request', (request) => {
        const { protocol, hostname } = new URL(request.url())
        if (protocol.startsWith('http') && !['127.0.0.1', 'localhost'].includes(hostname))
          page.problems.push(`A request to ${request.url()}`)
      })
      return page
    },
  }
}

/** What axe-core finds wrong with the page as it stands, a line each, and whether it overflows. */
export async function accessibilityFaults(page) {
  // Evaluated, since the pages' policy would refuse a script tag.
  await page.evaluate(axe.source)
  const { violations } = await page.evaluate('axe.run({ preload: false })')
  const faults = violations.flatMap(({ id, help, nodes }) =>
    nodes.map(({ target }) => `${id} at ${target.join(' ')}: ${help}`),
  )
  const width = await page.evaluate('document.documentElement.scrollWidth')
  if (width > page.viewportSize().width) faults.push(`The page scrolls sideways, to ${width}px`)
  return faults
}
