import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { sketchOf } from './build.mjs'

export const FOLDER = 'out/benchmark/designs'

/** Runs a study on one thread, and gives its result or else the last thing that it said. */
export function solve(name, study) {
  const [file, out] = [join(FOLDER, `${name}.study.json`), join(FOLDER, name)]
  mkdirSync(FOLDER, { recursive: true })
  writeFileSync(file, JSON.stringify(study))
  rmSync(out, { recursive: true, force: true })
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      ['out/main/cli.js', 'run', file, '--out', out, '--quiet', '--threads', '1'],
      (_error, _out, said) => {
        const result = join(out, 'result.json')
        resolve(
          existsSync(result) ? JSON.parse(readFileSync(result, 'utf8')) : { status: said.trim().split('\n').at(-1) },
        )
      },
    ),
  )
}

export async function solveSketch(design) {
  const sketched = await solve(`${design.name}-sketch`, sketchOf(design))
  if (sketched.status !== 'done') throw new Error(`The sketch of ${design.name} cannot be analysed: ${sketched.status}`)
  return sketched
}

/** Maps items on all cores at once. */
export async function onAllCores(items, work) {
  const [waiting, outcomes] = [items.entries(), []]
  const drain = async () => {
    for (const [i, item] of waiting) outcomes[i] = await work(item)
  }
  await Promise.all(Array.from({ length: availableParallelism() }, drain))
  return outcomes
}
