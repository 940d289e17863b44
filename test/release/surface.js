// What a program may rely on, as a list of names. `node test/release/surface.js` pins any new ones.
import { execFile } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { promisify } from 'node:util'
import Fastify from 'fastify'
import doi from 'fastify-doi'
import { startSandbox } from 'fastify-doi/sandbox'
import ts from 'typescript'
import { ALL_PROPERTIES } from '#plugin/built-in.js'
import { propertyReference } from '#plugin/core/config/reference.js'
import '../../examples/no-real-registrar.js'

const PINS = new URL('surface.txt', import.meta.url)
const manifest = JSON.parse(readFileSync('package.json'))

export const pinned = () => readFileSync(PINS, 'utf8').trim().split('\n')

export async function surface() {
  return [...exported(), ...properties(), ...(await flags()), ...(await routes())].sort()
}

/** Values and types, with the members of each interface. */
function exported() {
  const entries = Object.entries(manifest.exports).filter(([, file]) => file.endsWith('.js'))
  const typesOf = (file) => file.replace(/\.js$/, '.d.ts')
  const program = ts.createProgram(
    entries.map(([, file]) => typesOf(file)),
    { module: ts.ModuleKind.NodeNext, types: [] },
  )
  const checker = program.getTypeChecker()
  return entries.flatMap(([entry, file]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(typesOf(file)))
    return checker.getExportsOfModule(module).flatMap((symbol) => {
      const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
      const isInterface = target.flags & ts.SymbolFlags.Interface
      const members = isInterface
        ? checker
            .getDeclaredTypeOfSymbol(target)
            .getProperties()
            .map(({ name }) => name)
            .sort()
        : []
      const name = `export ${entry} ${symbol.name}`
      return [name, ...members.map((member) => `${name}.${member}`)]
    })
  })
}

function properties() {
  return propertyReference(ALL_PROPERTIES)
    .split('\n')
    .slice(2)
    .flatMap((row) => {
      const cells = row.split(' | ')
      return `${cells[0]} ${cells.at(-1)}`
        .match(/(?<=`)[\w.*]+(?=`)/g)
        .map((key) => `property ${key}`)
    })
}

async function flags() {
  const help = async (...command) =>
    (
      await promisify(execFile)(process.execPath, [
        manifest.bin['fastify-doi'],
        ...command,
        '--help',
      ])
    ).stdout
  const commands = (await help())
    .split('Commands:')[1]
    .match(/(?<=^ {2})[a-z-]+/gm)
    .filter((name) => name !== 'help')
  const ofCommand = async (name) =>
    (await help(name))
      .match(/(?<=^ {2}(?:-\w, )?)--?[\w-]+/gm)
      .map((flag) => `command ${name} ${flag}`)
  return (await Promise.all(commands.map(ofCommand))).flat()
}

async function routes() {
  const { dataoneRepository } = await import('fastify-doi/repositories')
  const sandbox = await startSandbox()
  const found = new Set()
  const app = Fastify().addHook('onRoute', ({ method, url }) =>
    [method].flat().forEach((each) => each !== 'HEAD' && found.add(`route ${each} ${url}`)),
  )
  await app.register(doi, {
    repository: dataoneRepository({ baseUrl: sandbox.url }),
    properties: {
      ...{ 'doi.baseUrl': sandbox.url, 'doi.database': 'sqlite::memory:', 'doi.follow': 'off' },
      ...{
        'doi.storage': sandbox.vospace.container,
        'doi.storage.url': `${sandbox.url}/vospace`,
        'doi.storage.token': 'apitest',
      },
    },
  })
  await app.ready()
  await Promise.all([app.close(), sandbox.close()])
  return [...found]
}

if (import.meta.filename === process.argv[1]) {
  writeFileSync(
    PINS,
    `${[...new Set([...pinned(), ...(await surface())])].filter(Boolean).sort().join('\n')}\n`,
  )
}
