import { interned } from '../values/remember.js'

/** The parts of a document that some path leads to, by element name. `true` is all of a part. */
export type Outline = true | Map<string, Outline>

export function outlineOf(paths: readonly string[]): Outline {
  return paths.reduce<Outline>((outline, path) => withPath(outline, path.split('/')), new Map())
}

function withPath(outline: Outline, [step, ...rest]: string[]): Outline {
  if (outline === true || step === undefined || step.includes('*')) return true
  if (step === '' || step === '.') return withPath(outline, rest)
  if (step.startsWith('@')) return outline
  return outline.set(
    interned(step),
    withPath(outline.get(step) ?? new Map<string, Outline>(), rest),
  )
}
