import { InvalidArgumentError, Option } from 'commander'

export function portOption(byDefault: number): Option {
  return new Option('--port <number>', 'the port; 0 takes any free one')
    .default(byDefault)
    .argParser((text) => {
      if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text)
      throw new InvalidArgumentError('Expected a number from 0 to 65535.')
    })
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
