import { SolveError } from '../core/errors'

/** Plain data and typed arrays, by the name of the component that they belong to. */
export type SavedState = Record<string, object>

/** A design, and the thinner and thicker ones that other projection thresholds give. */
export type Realization = 'eroded' | 'nominal' | 'dilated'

/** An array with a length is filled in place, since it may lie in shared memory. */
function restoreInto(name: string, state: object, saved: object): void {
  for (const [key, value] of Object.entries(saved)) {
    const own: unknown = Reflect.get(state, key)
    if (!(own instanceof Float64Array) || own.length === 0) Reflect.set(state, key, structuredClone(value))
    else if (value instanceof Float64Array && value.length === own.length) own.set(value)
    else throw new SolveError(`The checkpoint does not fit this study (${name}, ${key}). Start the run afresh.`)
  }
}

/**
 * Knows the components that remember something from one design to the next, so that a checkpoint holds all of it.
 * Each declares its own state, and only it can reach that.
 */
export class StateRegistry {
  /** The one that is on the structures. */
  realization: Realization = 'nominal'
  private readonly names = new Set<string>()
  private readonly live = new Map<string, object>()
  private readonly waiting = new Map<string, object>()

  /** One state for the whole run, made at its first use. */
  declare<State extends object>(name: string, create: () => State): () => State {
    if (this.names.has(name)) throw new Error(`The state "${name}" is declared twice.`)
    this.names.add(name)
    return () => {
      if (this.live.has(name)) return this.live.get(name) as State
      const state = create()
      restoreInto(name, state, this.waiting.get(name) ?? {})
      this.waiting.delete(name)
      this.live.set(name, state)
      return state
    }
  }

  /** One state for each realization, since each is solved on its own. */
  declarePerRealization<State extends object>(name: string, create: () => State): () => State {
    const [eroded, nominal, dilated] = ['eroded', 'nominal', 'dilated'].map((realization) =>
      this.declare(`${name} (${realization})`, create),
    )
    const states = { eroded, nominal, dilated }
    return () => states[this.realization]()
  }

  /** The arrays are live: store or copy them before the run goes on. */
  save(): SavedState {
    return Object.fromEntries([...this.waiting, ...this.live])
  }

  restore(saved: SavedState): void {
    for (const [name, state] of Object.entries(saved)) {
      const own = this.live.get(name)
      if (own) restoreInto(name, own, state)
      else this.waiting.set(name, state)
    }
  }

  /** Lets go of every state that holds an array of its own, to free its memory. */
  dropArrays(): void {
    for (const states of [this.live, this.waiting])
      for (const [name, state] of states) if (Object.values(state).some(ArrayBuffer.isView)) states.delete(name)
  }
}

/** The last solutions of some linear systems, from which the next design's solves start. */
export class WarmStarts {
  private readonly solutions = new Map<string, () => { solution: Float64Array }>()

  constructor(
    private readonly registry: StateRegistry,
    private readonly name: string,
    private readonly create: () => Float64Array,
  ) {}

  /** Zeros at first. Solve into it. */
  of(system: string): Float64Array {
    const state =
      this.solutions.get(system) ??
      this.registry.declarePerRealization(`${this.name}/${system}`, () => ({ solution: this.create() }))
    this.solutions.set(system, state)
    return state().solution
  }
}
