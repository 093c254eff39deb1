/** Where in a study a problem lies, as in `['parts', 0, 'elementSize']`. */
export type StudyPath = readonly (string | number)[]

export function formatPath(path: StudyPath): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key)).join('')
}

/** Something that the user can mend. The reason names the cause and the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError'

  constructor(
    readonly reason: string,
    readonly path: StudyPath = [],
  ) {
    super(path.length > 0 ? `${formatPath(path)}: ${reason}` : reason)
  }
}

/** The input was valid, but the numerics gave no answer that can be trusted. */
export class SolveError extends Error {
  override readonly name = 'SolveError'
}

export class Cancelled extends Error {
  override readonly name = 'Cancelled'

  constructor() {
    super('The run was cancelled.')
  }
}

/** Called often by long loops. It throws `Cancelled`, or blocks while the run is paused. */
export type Interrupt = () => void

export type Warn = (message: string) => void

/** Runs `work`, and places any input error that has no path of its own at `path`. */
export async function at<T>(path: StudyPath, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    throw error instanceof InputError && error.path.length === 0 ? new InputError(error.reason, path) : error
  }
}
