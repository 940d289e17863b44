import { Command, Option } from 'commander'
import { healthRoutes } from './health.js'
import { EXIT, exitOnUsageError, propertiesOption } from './ledger-command.js'
import { portOption, stopSignal, whyNotStarted } from './listening.js'

const ADMIN_PAGE = '/doi/admin'

interface Flags {
  properties: string
  host: string
  port: number
  logLevel: string
  trustProxy?: string
}

export function serveCommand(): Command {
  return new Command('serve')
    .summary('run the plugin in a server of its own')
    .description(
      'Runs the worker and the routes beside a repository that cannot load the plugin, such as\na Metacat or a DSpace. It logs JSON lines. Exits 0 when it is stopped, and 2 if it could not start.',
    )
    .addOption(propertiesOption())
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .addOption(portOption(8090))
    .option(
      '--trust-proxy <address>',
      'a web server in front, whose X-Forwarded headers to believe',
    )
    .addOption(
      new Option('--log-level <level>', 'how much to log')
        .choices(['debug', 'info', 'warn', 'error'])
        .default('info'),
    )
    .exitOverride(exitOnUsageError)
    .action(async ({ properties, host, port, logLevel, trustProxy }: Flags) => {
      const { default: Fastify } = await import('fastify')
      const { default: doi } = await import('../index.js')
      const app = Fastify({
        logger: { level: logLevel },
        rewriteUrl,
        trustProxy: trustProxy ?? false,
      })
      const stopped = stopSignal()
      try {
        await app.register(doi, { properties })
        healthRoutes(app)
        app.get('/', (_request, reply) => reply.redirect(ADMIN_PAGE))
        const origin = await app.listen({ host, port })
        app.log.info(`The admin page is at ${origin}${ADMIN_PAGE}`)
        if (process.stderr.isTTY)
          console.error(
            `The server is running. Open ${origin}${ADMIN_PAGE} in a browser. Ctrl-C stops it.`,
          )
        await stopped
      } catch (error) {
        console.error(`error: ${whyNotStarted(error, port)}`)
        process.exitCode = EXIT.couldNotRun
      }
      await app.close()
    })
}

/** DataONE's calls stand at a node's base URL, so here they answer at the root too. */
function rewriteUrl({ url = '/' }: { url?: string }): string {
  return url.startsWith('/v2/') ? `/doi${url}` : url
}
