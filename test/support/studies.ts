import { readFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { withPrepared } from '../../solver/run/prepare'
import { runStudy } from '../../solver/run/run-study'
import { parseStudy } from '../../solver/study/parse'

export const STEEL = { youngsModulus: 210000, poissonsRatio: 0.3, density: 7.8e-9 }

export const box = (min, max) => ({ box: { min, max } })

export const fixture = (name) => JSON.parse(readFileSync(`test/fixtures/studies/${name}.study.json`, 'utf8'))

const context = { readFile: (path) => readFile(path), threads: 1 }

const onGrid = (study) => parseStudy({ verification: false, ...study })

/** Runs a study given as an object, and gives the whole output. Unless it says otherwise, the figures are the grid's. */
export const solve = (study, options = {}) => runStudy(onGrid(study), { ...context, ...options })

/** The same as a user would run it. */
export const verified = (study, options = {}) => runStudy(parseStudy(study), { ...context, ...options })

/** Hands `work` the model, analyses and goal of a study, with nothing solved yet. */
export const prepared = (study, work) => withPrepared(onGrid(study), context, work)

/** A steel beam along x, clamped at `root` and pushed down at `tip`. Two sizes make it 2D. */
export function cantilever(size, elementSize, changes = {}) {
  const zero = size.map(() => 0)
  const across = size.slice(1)
  return {
    format: 1,
    units: 'mm',
    parts: [
      {
        name: 'beam',
        designSpace: box(zero, size),
        elementSize,
        material: { ...STEEL },
        ...(size.length === 2 && { thickness: 2 }),
      },
    ],
    regions: { root: box(zero, [0, ...across]), tip: box([size[0], ...zero.slice(1)], size) },
    supports: [{ region: 'root', fix: 'xyz' }],
    analyses: [{ name: 'bend', type: 'static', loads: [{ region: 'tip', force: zero.with(1, -100) }] }],
    ...changes,
  }
}

/** A repeatable stream of numbers from 0 to 1. */
export function seeded(seed) {
  let state = seed
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32
}
