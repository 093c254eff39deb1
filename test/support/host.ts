import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { Host } from '../../main/host/host'
import { connect } from '../../main/protocol'
import { scratchFolder } from './command-line'

/** A host whose dialogs take their answers from a list. */
export async function startHost(folder = scratchFolder()) {
  const answers = []
  const asked = []
  const next = async (request) => (asked.push(request), answers.shift())
  const ask = async (question) => question.choices.indexOf(await next(question))
  const host = new Host(
    { kind: 'electron', chooseToOpen: next, chooseToSave: next, ask, show() {} },
    { data: join(folder, 'data') },
  )
  onTestFinished(() => host.dispose())
  const bridge = connect({ invoke: async (method, params) => structuredClone(await host.handle(method, params)) })
  const seen = { jobs: [], saved: undefined, events: [] }
  bridge.on('jobs', (jobs) => (seen.jobs = jobs))
  bridge.on('saved', ({ saved }) => (seen.saved = saved))
  bridge.on('run', ({ event }) => seen.events.push(event))
  const { call } = bridge
  const startup = await call('start', {})
  async function ended({ id }) {
    const job = () => seen.jobs.find((each) => each.id === id)
    await expect.poll(() => job()?.state).toMatch(/done|failed|cancelled/)
    return job()
  }
  return {
    folder,
    host,
    bridge,
    call,
    startup,
    answers,
    asked,
    seen,
    ended,
    solve: async (job) => ended(await call('submit', job)),
  }
}
