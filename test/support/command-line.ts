import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { onTestFinished } from 'vitest'

export const PROJECT = resolve(import.meta.dirname, '../..')
export const COMMAND_LINE = join(PROJECT, 'out/main/cli.js')

/** A folder that is removed after the test. Its name has a space and another script in it, as users' folders do. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'loadpath тест ')))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))
  return folder
}

/** Starts the built command line. */
export function startCommand(folder: string, words: string[], program = [process.execPath, COMMAND_LINE]) {
  const child = spawn(program[0], [...program.slice(1), ...words], { cwd: folder })
  const printed = { out: '', error: '' }
  child.stdout.setEncoding('utf8').on('data', (text) => (printed.out += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (printed.error += text))
  onTestFinished(() => void child.kill('SIGKILL'))
  return { child, printed, ended: once(child, 'close').then(([code]) => ({ code, ...printed })) }
}

export const loadpath = (folder: string, ...words: string[]) => startCommand(folder, words).ended

export const readJsonFile = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'))

export function writeStudy(folder: string, study: object, name = 'beam.study.json') {
  writeFileSync(join(folder, name), JSON.stringify(study))
  return join(folder, name)
}

/** Every file of a folder, to compare before and after. */
export function contentsOf(folder: string) {
  const files = readdirSync(folder).filter((name) => statSync(join(folder, name)).isFile())
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), 'base64')]))
}

const TEXTBOOK: object = { projection: false, filter: 'sensitivity', filterRadius: 3, maxIterations: 15 }

/** A 2D cantilever of 40 × 20 × 2 mm that optimizes in a moment. */
export function beamStudy({ elementSize = 2, name = 'beam', method = TEXTBOOK } = {}) {
  return {
    format: 1,
    units: 'mm',
    parts: [
      {
        name,
        designSpace: { box: { min: [0, 0], max: [40, 20] } },
        elementSize,
        thickness: 2,
        material: { youngsModulus: '70 GPa', poissonsRatio: 0.3, density: '2700 kg/m^3' },
      },
    ],
    regions: { wall: { box: { min: [0, 0], max: [0, 20] } }, tip: { box: { min: [40, 8], max: [40, 12] } } },
    supports: [{ region: 'wall', fix: 'xy' }],
    analyses: [{ name: 'down', type: 'static', loads: [{ region: 'tip', force: [0, -100] }] }],
    optimization: {
      minimize: { response: 'compliance' },
      constraints: [{ response: 'volumeFraction', max: 0.5 }],
      method,
    },
  }
}

/** The example's STEP part on a coarse grid, which needs Open CASCADE, Manifold and the kernels. */
export function bracketStudy(file = join(PROJECT, 'resources/examples/wall-bracket.step')) {
  const study = readJsonFile(PROJECT, 'resources/examples/bracket.study.json')
  Object.assign(study.parts[0], { designSpace: { file }, elementSize: 5 })
  study.optimization = { ...beamStudy().optimization, method: { maxIterations: 30 } }
  return study
}

/** Reads a binary STL without our own reader. It is watertight when each edge is used once in each direction. */
export function measureStl(path: string) {
  const bytes = readFileSync(path)
  const edges = new Map<string, number>()
  let volume = 0
  for (let facet = 0; facet < bytes.readUInt32LE(80); facet++) {
    const corners = [0, 1, 2].map((v) => [0, 1, 2].map((k) => bytes.readFloatLE(96 + 50 * facet + 12 * v + 4 * k)))
    const [a, b, c] = corners
    for (let k = 0; k < 3; k++) {
      volume += (a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3])) / 6
      const edge = `${corners[k]}|${corners[(k + 1) % 3]}`
      edges.set(edge, (edges.get(edge) ?? 0) + 1)
    }
  }
  const isPaired = ([edge, uses]: [string, number]) => uses === 1 && edges.has(edge.split('|').reverse().join('|'))
  return { volume, isWatertight: edges.size > 0 && [...edges].every(isPaired) }
}
