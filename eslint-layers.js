// The ESLint rule that holds the layers of docs/architecture.md. Types and `import()` count as imports.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { join, posix, relative, sep } from 'node:path'
import ts from 'typescript'

/** From the bottom up. Whatever else is in `plugin/` puts the parts together, on top. */
const LAYERS = [
  /^crosswalks\//,
  /^hooks\//,
  /^plugin\/core\//,
  /^plugin\/web\//,
  /^plugin\/(?:features|repositories)\/[^/]+\//,
]
const SANDBOX = /^plugin\/sandbox\//
const TOP = { level: LAYERS.length, folder: 'the top layer' }

function layerOf(file) {
  if (SANDBOX.test(file)) return { level: TOP.level - 0.5, folder: 'plugin/sandbox/' }
  const level = LAYERS.findIndex((layer) => layer.test(file))
  return level < 0 ? TOP : { level, folder: LAYERS[level].exec(file)[0] }
}

function mayImport(from, to) {
  const [ours, theirs] = [layerOf(from), layerOf(to)]
  if (ours.folder === theirs.folder) return true
  return SANDBOX.test(from) ? theirs.level === 0 : theirs.level < ours.level
}

function importsIn(root, file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName: name, pos }) => {
    if (!/^[.#]/.test(name)) return []
    const built = name.startsWith('#') ? name.slice(1) : posix.join(posix.dirname(file), name)
    const sources = ['.ts', '.tsx'].map((ending) => built.replace(/\.js$/, ending))
    const target = sources.find((source) => existsSync(join(root, source)))
    return target ? [{ target, pos }] : []
  })
}

const known = new Map()

function targetsOf(root, file) {
  const path = join(root, file)
  const { mtimeMs } = statSync(path)
  if (known.get(path)?.mtimeMs !== mtimeMs)
    known.set(path, { mtimeMs, imports: importsIn(root, file, readFileSync(path, 'utf8')) })
  return known.get(path).imports.map(({ target }) => target)
}

/** The shortest chain of imports from one file to another, if there is one. */
function chainBetween(root, start, end) {
  const chains = new Map([[start, [start]]])
  for (const [file, chain] of chains) {
    if (file === end) return chain
    for (const next of targetsOf(root, file))
      if (!chains.has(next)) chains.set(next, [...chain, next])
  }
  return null
}

export const layers = {
  create: (context) => ({
    Program() {
      const { cwd: root, sourceCode } = context
      const file = relative(root, context.filename).replaceAll(sep, '/')
      for (const { target, pos } of importsIn(root, file, sourceCode.text)) {
        const report = (message) =>
          context.report({ loc: sourceCode.getLocFromIndex(pos), message })
        const circle = chainBetween(root, target, file)
        if (!mayImport(file, target))
          report(`${layerOf(file).folder} may not import from ${layerOf(target).folder}`)
        else if (circle) report(`The imports form a circle: ${[file, ...circle].join(' → ')}`)
      }
    },
  }),
}
