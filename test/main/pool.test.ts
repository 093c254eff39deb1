import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { Control } from '../../main/jobs/control'
import { JobPool } from '../../main/jobs/pool'
import { Cancelled } from '../../solver/core/errors'
import { scratchFolder } from '../support/command-line'

const WORKER = `module.exports = ({ name, port }) => {
  if (name === 'crash') process.exit(7)
  for (let i = 0; i < 500; i++) port.postMessage(i)
  if (name === 'hang') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)
  return { value: 'done' }
}`

function startPool() {
  const worker = join(scratchFolder(), 'worker.js')
  writeFileSync(worker, WORKER)
  const pool = new JobPool({ worker })
  onTestFinished(() => pool.close())
  return pool
}

test('a crashed worker gives a message, and the next task runs with all its events', async () => {
  const pool = startPool()
  await expect(pool.run('crash', {})).rejects.toThrow(/stopped unexpectedly \(worker exited with code: 7\)/)
  const events = []
  expect(await pool.run('work', {}, { onEvent: (event) => events.push(event) })).toBe('done')
  expect(events).toEqual([...Array(500).keys()])
})

test('a worker that never looks at the flag is cancelled all the same', async () => {
  const pool = startPool()
  const control = new Control()
  await expect(pool.run('hang', {}, { control, onEvent: () => control.cancel() })).rejects.toThrow(Cancelled)
  expect(await pool.run('work', {})).toBe('done')
})

test.each(['hang', 'crash'])('a task that waits behind one that ends by a %s still runs', async (name) => {
  const pool = startPool()
  const control = new Control()
  const first = pool.run(name, {}, { control, onEvent: () => control.cancel() })
  const outcomes = await Promise.allSettled([first, pool.run('work', {})])
  expect(outcomes).toMatchObject([{ status: 'rejected' }, { value: 'done' }])
})
