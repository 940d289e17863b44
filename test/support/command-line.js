import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { scratchFolder } from './database.js'

const MAIN = resolve('dist/plugin/cli/main.js')

/** Writes files into a new folder. An object stands for a `.properties` file. */
export function folderWith(files) {
  const folder = scratchFolder()
  for (const [name, content] of Object.entries(files)) {
    const isText = typeof content === 'string' || Buffer.isBuffer(content)
    const lines = isText ? [] : Object.entries(content).map(([key, value]) => `${key}=${value}\n`)
    writeFileSync(join(folder, name), isText ? content : lines.join(''))
  }
  return folder
}

/** Starts `fastify-doi`. `output` grows as it runs, and `done` adds the exit code. */
export function startCommand(t, cwd, args, { input = '' } = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { cwd })
  t.teardown(() => void child.kill('SIGKILL'))
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
  child.stdin.on('error', () => {}).end(input)
  return { child, output, done: once(child, 'close').then(([code]) => ({ code, ...output })) }
}

export function runCommand(t, cwd, args, options) {
  return startCommand(t, cwd, args, options).done
}
