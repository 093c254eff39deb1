import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { decode } from '../../main/protocol/binary'
import { framesNear } from '../../main/storage/frames'
import { readRun } from '../../main/storage/records'
import { meshVolume } from '../../solver/geometry/mesh/measure'
import { resultFiles } from '../../solver/run/export/result-files'
import { loadpath, measureStl, scratchFolder } from '../support/command-line'
import { startHost } from '../support/host'
import { RELEASES } from './releases'

describe.each(RELEASES)('the work stored by $name', ({ folder: release, read }) => {
  /** A host that finds the release's studies, runs, settings and autosave. */
  async function restart({ withAutosave = false } = {}) {
    const folder = scratchFolder()
    const placed = (file) => JSON.stringify(read(file)).replaceAll('FOLDER', JSON.stringify(folder).slice(1, -1))
    const open = join(folder, 'data/open', read('autosave.json').id)
    cpSync(join(release, 'work'), folder, { recursive: true })
    mkdirSync(open, { recursive: true })
    writeFileSync(join(folder, 'data/settings.json'), placed('settings.json'))
    // The program that wrote it ran before the machine was last started.
    const autosave = placed('autosave.json').replace(/"bootedAt":\d+/, '"bootedAt":0')
    if (withAutosave) writeFileSync(join(open, 'autosave.json'), autosave)
    const host = await startHost(folder)
    return { ...host, open: (name) => host.call('openStudy', { path: join(folder, `${name}.study.json`) }) }
  }
  const raw = (name, id) => decode(readFileSync(join(release, 'work', `${name}.runs`, `${id}.lprun`)))

  test('keeps its preferences and recent files', async () => {
    const { startup } = await restart()
    expect(startup.preferences).toEqual(read('settings.json').preferences)
    expect(startup.recent.map(({ name }) => name)).toEqual(['beam', 'rod'])
  })

  test('recovers its autosave', async () => {
    const { startup, call } = await restart({ withAutosave: true })
    const { id, study } = read('autosave.json')
    expect(startup.recoveries).toMatchObject([{ id, name: 'beam' }])
    expect(await call('recover', { id })).toMatchObject({ dirty: true, study })
  })

  test.each([
    ['beam', 'sweep', 3],
    ['rod', 'compare', 5],
  ])('opens the runs of %s and its %s, whole', async (name, kind, runCount) => {
    const { open, call } = await restart()
    const { runs, comparisons } = (await open(name)).saved
    expect(runs).toHaveLength(runCount)
    for (const { id, filesChanged } of runs) {
      expect(filesChanged).toBe(false)
      expect((await call('loadRun', { run: id })).output).toEqual(raw(name, id).output)
    }
    expect(comparisons).toMatchObject([{ kind, table: raw(name, comparisons[0].id).table }])
    expect(comparisons[0].rows.filter(({ run }) => !run)).toEqual([])
  })

  test('cuts a stored run again', async () => {
    const { open, solve } = await restart()
    const { id } = (await open('beam')).saved.runs.find(({ label }) => label === 'First try')
    expect(await solve({ kind: 'reshape', run: id, level: 0.4 })).toMatchObject({ state: 'done' })
  })

  test('resumes a cancelled run from its checkpoint', async () => {
    const { open, solve, call } = await restart()
    const [{ id }] = (await open('beam')).saved.checkpoints
    const { history } = raw('beam', id).checkpoint.loop
    const { run } = await solve({ kind: 'resume', checkpoint: id })
    const { status, optimization } = (await call('loadRun', { run })).output.result
    expect(status).toBe('converged')
    expect(optimization.history.slice(0, history.length)).toEqual(history)
    // From the start again, the next design would repeat the first.
    expect(optimization.history[history.length].objective).not.toBeCloseTo(history[0].objective, 8)
  })

  test('opens a run of the command line with its shape, fields and iterations, and exports it', async () => {
    const file = join(release, 'run.lprun')
    const { output, frames } = readRun(file)
    // Half of 40 × 20 × 2 mm.
    expect(meshVolume(output.parts[0].surface) / 800).toBeCloseTo(1, 2)
    expect([...resultFiles(output).keys()]).toEqual(
      expect.arrayContaining(['beam.stl', 'beam-down.vtu', 'result.json']),
    )
    expect(framesNear(frames, 5)).toMatchObject([{ iteration: 5, part: 'beam', values: { length: 20 * 10 } }])
    const folder = scratchFolder()
    expect((await loadpath(folder, 'export', file, '--out', 'beam.stl')).code).toBe(0)
    expect(measureStl(join(folder, 'beam.stl')).volume / 800).toBeCloseTo(1, 2)
  })
})
