import type { SavedState } from '../fem/state'
import type { LoopState } from '../optimize/progress'
import type { Checkpoint } from './types'

/** As release 0.1.0 stored it. */
interface FirstCheckpoint {
  format?: undefined
  loop: Omit<LoopState, 'movingFraction' | 'moveLimitScale' | 'merit'> & {
    moving: number
    pace: number
    standing?: { cost: number; miss: number }
  }
  arrays: Record<string, Float64Array>
  warnings: string[]
}

export type StoredCheckpoint = Checkpoint | FirstCheckpoint

/** The design, its history, MMA's asymptotes and the best export are kept. Warm starts and weights are learnt again. */
function fromFirst({ loop, arrays, warnings }: FirstCheckpoint): Checkpoint {
  const { moving, pace, standing, ...same } = loop
  const merit = standing && { cost: standing.cost, violation: standing.miss }
  const state: SavedState = {
    loop: { ...same, movingFraction: moving, moveLimitScale: pace, merit },
    design: { variables: arrays.variables },
  }
  if (arrays['mma/steps']) {
    state.MMA = {
      steps: arrays['mma/steps'][0],
      distances: arrays['mma/spreads'],
      lastVariables: arrays['mma/last'],
      lastMove: arrays['mma/move'],
      multipliers: arrays['mma/multipliers'],
    }
  }
  if (arrays['best/score']) {
    const [violation, cost] = arrays['best/score']
    const cuts = Array.from(arrays['best/volumes'], (volume, i) => ({
      density: Float32Array.from(arrays[`best/density/${i}`]),
      volume,
    }))
    state['best export'] = { best: { violation, cost, cuts } }
  }
  return { format: 2, iterations: loop.history.length, state, warnings }
}

export const isReadable = ({ format = 1 }: { format?: number }): boolean => format <= 2

export const migrateCheckpoint = (stored: StoredCheckpoint): Checkpoint => (stored.format ? stored : fromFirst(stored))
