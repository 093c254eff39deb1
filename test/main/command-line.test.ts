import Ajv from 'ajv'
import { unzipSync } from 'fflate'
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { parseValues } from '../../main/commands/sweep'
import { readRecord } from '../../main/storage/records'
import {
  beamStudy,
  contentsOf,
  loadpath,
  measureStl,
  COMMAND_LINE,
  PROJECT,
  readJsonFile,
  scratchFolder,
  startCommand,
  writeStudy,
} from '../support/command-line'

async function solvedBeam() {
  const folder = scratchFolder()
  const study = writeStudy(folder, beamStudy())
  const ended = await loadpath(folder, 'run', study, '--out', 'out')
  expect(ended.code, ended.error).toBe(0)
  return { folder, study, out: join(folder, 'out'), ended }
}

describe('loadpath run', () => {
  test('writes the result and a watertight STL of the reported volume, which export gives in other formats', async () => {
    const { folder, out, ended } = await solvedBeam()
    const { volume, isWatertight } = measureStl(join(out, 'beam.stl'))
    expect(isWatertight).toBe(true)
    expect(volume).toBeCloseTo(readJsonFile(out, 'result.json').parts.beam.volume, 2)
    expect(ended.out).toMatch(/Volume fraction +0\.\d+ +at most 0\.5 +met/)

    for (const name of ['a.3mf', 'a.svg']) expect((await loadpath(folder, 'export', 'out', '--out', name)).code).toBe(0)
    const model = unzipSync(readFileSync(join(folder, 'a.3mf')))['3D/3dmodel.model']
    expect(Buffer.from(model).toString()).toContain('unit="millimeter"')
    expect(readFileSync(join(folder, 'a.svg'), 'utf8')).toContain('mm"')
    expect(await loadpath(folder, 'export', 'out', '--out', 'a.stl', '--part', 'arm')).toMatchObject({
      code: 2,
      error: expect.stringContaining('Choose from beam'),
    })
  })

  test('answers bad input with code 2 and one line, and leaves earlier results untouched', async () => {
    const { folder, out } = await solvedBeam()
    const before = contentsOf(out)
    const part = beamStudy().parts[0]
    writeFileSync(join(folder, 'broken.json'), '{ "format": 1')
    const cases = [
      [['absent.json'], /absent\.json was not found/],
      [['broken.json'], /line 1/],
      [[writeStudy(folder, { ...beamStudy(), suports: [] }, 'key.json')], /suports.*supports/],
      [
        [writeStudy(folder, { ...beamStudy(), parts: [{ ...part, designSpace: { file: 'gone.dxf' } }] }, 'file.json')],
        /designSpace\.file: gone\.dxf/,
      ],
      [['beam.study.json', '--threads', '0'], /--threads.*whole number/],
    ] as const
    for (const [words, message] of cases) {
      const { code, error } = await loadpath(folder, 'run', ...words, '--out', 'out')
      expect([code, error.trim().split('\n')]).toEqual([2, [expect.stringMatching(message)]])
    }
    expect(contentsOf(out)).toEqual(before)
  })

  test('never writes its shape over the part that it came from', async () => {
    const { folder, out } = await solvedBeam()
    const { thickness, ...part } = beamStudy().parts[0]
    const box = (x) => ({ box: { min: [x, 0, 0], max: [x, 20, thickness] } })
    const study = {
      ...beamStudy(),
      parts: [{ ...part, designSpace: { file: 'beam.stl' } }],
      regions: { wall: box(0), tip: box(40) },
      supports: [{ region: 'wall', fix: 'xyz' }],
      analyses: [{ name: 'down', type: 'static', loads: [{ region: 'tip', force: [0, -1, 0] }] }],
    }
    copyFileSync(join(out, 'beam.stl'), join(folder, 'beam.stl'))
    const { code, error } = await loadpath(folder, 'run', writeStudy(folder, study), '--out', '.')
    expect([code, error]).toEqual([2, expect.stringContaining("replace the study's own beam.stl")])
  })

  test('exits with 3 when a limit is not met, and replaces all files of the run before', async () => {
    const { folder, out } = await solvedBeam()
    const study = beamStudy({ name: '../rod', method: { maxIterations: 10 } })
    study.optimization.constraints.push({ response: 'compliance', max: 1e-3 })
    const { code, error } = await loadpath(folder, 'run', writeStudy(folder, study), '--out', 'out', '--quiet')
    expect([code, error]).toEqual([3, expect.stringContaining('Limit not met')])
    expect(readJsonFile(out, 'result.json').status).toBe('infeasible')
    expect(Object.keys(contentsOf(out)).filter((name) => /\.stl$|beam/.test(name))).toEqual([
      expect.stringMatching(/^_+rod\.stl$/),
    ])
  })

  test('says so when the disk takes no more, and keeps the earlier results', async () => {
    const { folder, study, out } = await solvedBeam()
    const before = contentsOf(out)
    const limited = ['sh', '-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, COMMAND_LINE]
    const { code, error } = await startCommand(folder, ['run', study, '--out', 'out'], limited).ended
    expect([code, error]).toEqual([1, expect.stringMatching(/error: .* could not be written: .*\n$/)])
    expect(contentsOf(out)).toEqual(before)
  })

  test('resumes after Ctrl-C and after kill -9 to the same files as an unbroken run on other threads', async () => {
    const folder = scratchFolder()
    const study = writeStudy(folder, beamStudy({ elementSize: 0.3, method: { maxIterations: 50 } }))
    const checkpoint = join(folder, 'broken/checkpoint.lprun')
    const writtenAt = () => statSync(checkpoint, { throwIfNoEntry: false })?.mtimeMs
    // Checkpoints come by the clock.
    const fastClock = join(folder, 'fast-clock.js')
    writeFileSync(fastClock, 'const now = performance.now.bind(performance); performance.now = () => 30 * now()')

    async function breakOff(signal) {
      const before = writtenAt()
      const words = ['run', study, '--out', 'broken', '--threads', '1', '--resume']
      const { child, ended } = startCommand(folder, words, [process.execPath, '-r', fastClock, COMMAND_LINE])
      while (writtenAt() === before && child.exitCode === null) await sleep(5)
      child.kill(signal)
      return ended
    }

    expect(await breakOff('SIGINT')).toMatchObject({ code: 130, error: expect.stringContaining('--resume') })
    expect(readJsonFile(folder, 'broken/result.json').status).toBe('cancelled')
    expect((await breakOff('SIGKILL')).code).toBe(null)
    const changed = writeStudy(folder, beamStudy(), 'changed.json')
    expect(await loadpath(folder, 'run', changed, '--out', 'broken', '--resume')).toMatchObject({
      code: 2,
      error: expect.stringContaining('changed'),
    })

    const resumed = await loadpath(folder, 'run', study, '--out', 'broken', '--resume')
    expect([resumed.code, resumed.error]).toEqual([0, expect.not.stringContaining('from the beginning')])
    expect((await loadpath(folder, 'run', study, '--out', 'whole', '--threads', '2')).code).toBe(0)
    expect(readJsonFile(folder, 'broken/result.json')).toEqual(readJsonFile(folder, 'whole/result.json'))
    expect(readFileSync(join(folder, 'broken/beam.stl')).equals(readFileSync(join(folder, 'whole/beam.stl')))).toBe(
      true,
    )
    expect(existsSync(checkpoint)).toBe(false)
  })
})

test('loadpath check counts the elements, and writes nothing', async () => {
  const folder = scratchFolder()
  const { code, out } = await loadpath(folder, 'check', writeStudy(folder, beamStudy()), '--json')
  expect([code, JSON.parse(out).parts]).toMatchObject([0, [{ counts: [20, 10], elements: 200, unknowns: 2 * 21 * 11 }]])
  expect(Object.keys(contentsOf(folder))).toEqual(['beam.study.json'])
})

test('a deck that export wrote imports as a study with the same stiffness', async () => {
  const folder = scratchFolder()
  const box = (low, high) => ({ box: { min: [low, 0, 0], max: [high, 4, 4] } })
  const study = {
    ...beamStudy(),
    parts: [{ ...beamStudy().parts[0], thickness: undefined, designSpace: box(0, 20) }],
    regions: { wall: box(0, 0), tip: box(20, 20) },
    supports: [{ region: 'wall', fix: 'xyz' }],
    analyses: [{ name: 'down', type: 'static', loads: [{ region: 'tip', force: [0, -10, 0] }] }],
    optimization: undefined,
  }
  await loadpath(folder, 'run', writeStudy(folder, study), '--out', 'first')
  await loadpath(folder, 'export', 'first', '--out', 'decks/bar.inp')
  const words = ['import', 'decks/bar.inp', '--units', 'mm', '--element-size', '2', '--out', 'studies/bar.json']
  expect((await loadpath(folder, ...words)).code).toBe(0)
  expect(await loadpath(folder, ...words)).toMatchObject({ code: 2, error: expect.stringContaining('exists already') })

  writeStudy(folder, { ...readJsonFile(folder, 'studies/bar.json'), optimization: undefined }, 'studies/bar.json')
  await loadpath(folder, 'run', 'studies/bar.json', '--out', 'second')
  const [first, second] = ['first', 'second'].map(
    (out) => Object.values(readJsonFile(folder, out, 'result.json').analyses)[0],
  )
  expect(second.compliance / first.compliance).toBeCloseTo(1, 2)
})

describe('loadpath sweep', () => {
  test('tabulates each value, and solves only the new ones when asked again', async () => {
    const folder = scratchFolder()
    const study = writeStudy(folder, { ...beamStudy(), optimization: undefined })
    const sweep = (...values) =>
      loadpath(folder, 'sweep', study, '--parameter', 'parts.beam.thickness', '--jobs', '2', '--values', ...values)
    expect((await sweep('1', '2')).code).toBe(0)
    const out = join(folder, 'results/beam')
    const before = contentsOf(join(out, 'case-2'))
    const again = await sweep('1', '2', '0.4 cm')
    expect([again.code, again.error.match(/from before/g).length]).toEqual([0, 2])
    expect(contentsOf(join(out, 'case-2'))).toEqual(before)

    const [heading, ...rows] = readFileSync(join(out, 'sweep.csv'), 'utf8')
      .trim()
      .split('\r\n')
      .map((line) => line.split(','))
    expect(heading.slice(0, 3)).toEqual(['parts.beam.thickness [mm]', 'Mass [t]', 'Compliance of down [N·mm]'])
    // In plane stress, mass grows with the thickness and compliance falls with it.
    for (const [i, thickness] of [1, 2, 4].entries()) {
      expect(Number(rows[i][0])).toBe(thickness)
      expect(rows[i][1] / (800 * thickness * 2.7e-9)).toBeCloseTo(1, 6)
      expect((rows[i][2] * thickness) / rows[0][2]).toBeCloseTo(1, 6)
    }
    expect(readFileSync(join(out, 'sweep.svg'), 'utf8').match(/<circle/g)).toHaveLength(3)
    expect(await sweep('1', '-2')).toMatchObject({ code: 2, error: expect.stringContaining('thickness = -2') })
  })

  test('reads lists and ranges, and refuses a decimal comma', () => {
    expect(parseValues(['0.1:0.4:4', '2 kN', '-1e3', 'oc'])).toEqual([0.1, 0.2, 0.3, 0.4, '2 kN', -1000, 'oc'])
    expect(() => parseValues(['0,2'])).toThrow(/ambiguous/)
    expect(() => parseValues(['1:2'])).toThrow(/from:to:count/)
  })
})

test('loadpath compare keeps a run of each method, all of the same mass', async () => {
  const folder = scratchFolder()
  const [part] = beamStudy().parts
  const study = {
    ...beamStudy({ method: { maxIterations: 25 } }),
    parts: [{ ...part, designSpace: { box: { min: [-8, -12], max: [88, 12] } }, elementSize: 3 }],
    regions: {},
    supports: [],
    mechanism: {
      bodies: [
        { name: 'arm', part: 'beam', origin: [0, 0], dampingRatio: 0.05 },
        { name: 'weight', mass: '0.1 kg', inertia: 1e-3, centerOfMass: [80, 0] },
      ],
      joints: [
        { type: 'revolute', bodies: ['ground', 'arm'], at: [0, 0], radius: 5, speed: 100 },
        { type: 'revolute', bodies: ['arm', 'weight'], at: [80, 0], radius: 5 },
      ],
    },
    analyses: [{ name: 'turn', type: 'multibody', duration: 0.002 }],
  }
  study.optimization.minimize = { response: 'meanCompliance' }
  study.optimization.constraints = [{ response: 'volumeFraction', min: 0.8, max: 0.8 }]
  const { code, out, error } = await loadpath(folder, 'compare', writeStudy(folder, study), '--out', 'out')
  expect(code, error).toBe(0)
  expect(out).toMatch(/^Method +Mass/)
  const { rows, table } = readRecord(join(folder, 'out/compare.lprun'))
  expect(rows.length).toBeGreaterThan(3)
  for (const [i, { run }] of rows.entries()) {
    const { mass } = readRecord(join(folder, 'out', run)).output.result.parts.beam
    expect(mass).toBe(table.columns[0].values[i])
    expect(mass / (0.8 * 96 * 24 * 2 * 2.7e-9)).toBeCloseTo(1, 1)
  }
})

test('loadpath schema accepts every example, and refuses an unknown key', async () => {
  const { out } = await loadpath(PROJECT, 'schema')
  const validate = new Ajv({ strict: false, code: { optimize: false } }).compile(JSON.parse(out))
  const examples = readdirSync(join(PROJECT, 'resources/examples')).filter((name) => name.endsWith('.study.json'))
  for (const name of examples) expect(validate(readJsonFile(PROJECT, 'resources/examples', name)), name).toBe(true)
  expect(validate(beamStudy())).toBe(true)
  expect(validate({ ...beamStudy(), parts: [{ ...beamStudy().parts[0], elementSise: 2 }] })).toBe(false)
})
