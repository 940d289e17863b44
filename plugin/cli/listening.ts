import { InvalidArgumentError, Option } from 'commander'
import { messageOf } from '../../hooks/errors.js'

export function portOption(byDefault: number): Option {
  return new Option('--port <number>', 'the port; 0 takes any free one')
    .default(byDefault)
    .argParser((text) => {
      if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text)
      throw new InvalidArgumentError('Expected a number from 0 to 65535.')
    })
}

export function whyNotStarted(error: unknown, port: number): string {
  return (error as NodeJS.ErrnoException | null)?.code === 'EADDRINUSE'
    ? `Port ${port} is in use. This command may be running in another terminal already. If not, choose another port with --port.`
    : messageOf(error)
}

/** Resolves when the process is asked to stop. A second signal ends it at once. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop)
      resolve()
    }
    process.on('SIGINT', stop).on('SIGTERM', stop)
  })
}
