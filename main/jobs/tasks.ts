import type { Task } from './task'

type Work<Params, Result> = (params: Params, task: Task) => Result

/** Each task's code is loaded when it is first needed, which keeps a small run quick to start. */
function lazy<Params, Result>(load: () => Promise<Work<Params, Result>>): Work<Params, Promise<Awaited<Result>>> {
  return async (params, task): Promise<Awaited<Result>> => await (await load())(params, task)
}

/** All that runs in a worker. Parameters and results are plain data. */
export const tasks = {
  solve: lazy(async () => (await import('./solving')).solve),
  reshape: lazy(async () => (await import('./solving')).reshapeRun),
  check: lazy(async () => (await import('./reading')).check),
  geometry: lazy(async () => (await import('./reading')).geometry),
  readPart: lazy(async () => (await import('./reading')).readPart),
  importDeck: lazy(async () => (await import('./reading')).readDeck),
  export: lazy(async () => (await import('./exporting')).exportRun),
  compare: lazy(async () => (await import('./comparing')).compare),
}

export type TaskName = keyof typeof tasks
export type TaskParams<Name extends TaskName> = Parameters<(typeof tasks)[Name]>[0]
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>
