import { cellCount } from '../core/grid'
import type { Structure } from '../fem/structure'
import type { Goal } from '../optimize/goal'
import type { DesignLoop } from '../optimize/loop'
import type { ShapeObserver } from './shape/shape-stage'
import type { Prepared } from './prepare'
import type { Progress } from './progress'
import type { IterationRecord, RunContext } from './types'
import { onGrid } from './verify/exported'

const CHECKPOINT_SECONDS = 3
const MOTION_SECONDS = 1
/** Each takes at most this fraction of a run, but waits no longer than these milliseconds. */
const OVERHEAD = 0.02
const LONGEST_WAIT = 120_000

/** Runs `work` when `seconds` have passed since it last did, and more rarely if it is slow. */
function occasionally(seconds: number, work: () => void): () => void {
  let due = 0
  return () => {
    const start = performance.now()
    if (start < due) return
    work()
    due = performance.now() + Math.max(1000 * seconds, Math.min(LONGEST_WAIT, (performance.now() - start) / OVERHEAD))
  }
}

/** Gives a structure's material as a byte for each grid cell, at each call anew. */
function densityFrames({
  grid: { mesh, volumeFraction },
  design: { density },
  vectorOps,
}: Structure): () => Uint8Array {
  const frame = vectorOps.toShared(new Uint8Array(cellCount(mesh.grid)))
  const reads = [vectorOps.toShared(mesh.cells), volumeFraction, density]
  return () => {
    vectorOps.pass({ kernel: 'quantizeDensity', count: volumeFraction.length, writes: [frame], reads })
    return frame.slice()
  }
}

/** Streams the goal, and the iterations that a resumed run has behind it. */
export function announceGoal(
  { objective, limits }: Goal,
  history: IterationRecord[],
  { onEvent: emit }: RunContext,
): void {
  emit?.({
    type: 'optimizing',
    objective: { label: objective.label, quantity: objective.quantity },
    limits: limits.map(({ label, quantity, min, max }) => ({ label, quantity, min, max })),
  })
  for (const record of history) emit?.({ type: 'iteration', record })
}

/** Gives what streams each iteration. */
export function streamIterations(
  { model, analyses }: Prepared,
  loop: DesignLoop,
  { onEvent: emit }: RunContext,
  progress: Progress,
): (record: IterationRecord) => void {
  if (!emit) return () => undefined
  const showMotion = occasionally(MOTION_SECONDS, () => {
    for (const analysis of analyses) {
      const motion = analysis.motion?.()
      if (motion) emit({ type: 'motion', iteration: loop.state.history.length - 1, analysis: analysis.name, motion })
    }
  })
  const frames = model.structures.map(densityFrames)
  return (record) => {
    emit({ type: 'iteration', record })
    for (const [i, structure] of model.structures.entries()) {
      const { name: part, grid } = structure.part
      emit({ type: 'density', iteration: record.iteration, part, grid, values: frames[i]() })
    }
    showMotion()
    progress.iteration(record.iteration + 1, loop.iterationsLeft)
  }
}

/** Streams each shape of the shape stage as an iteration. */
export function streamShapes({ onEvent: emit }: RunContext, progress: Progress): Omit<ShapeObserver, 'between'> {
  return {
    observe(record, { model }, stepsLeft) {
      emit?.({ type: 'iteration', record })
      for (const structure of model.structures) {
        const { name: part, grid } = structure.part
        const values = Uint8Array.from(onGrid(structure, structure.grid.volumeFraction), (share) =>
          Math.round(255 * share),
        )
        emit?.({ type: 'density', iteration: record.iteration, part, grid, values })
      }
      progress.shapeStep(stepsLeft)
    },
    checking: () => progress.stage('Checking the exported shape'),
  }
}

/** Goes back to the context's checkpoint, if it has one, and gives what offers new ones. */
export function keepCheckpoints(
  { model, warnings }: Prepared,
  history: () => IterationRecord[],
  context: RunContext,
): () => void {
  const { resumeFrom } = context
  if (resumeFrom) {
    model.state.restore(resumeFrom.state)
    resumeFrom.warnings.forEach(model.services.warn)
  }
  return occasionally(CHECKPOINT_SECONDS, () =>
    context.onCheckpoint?.({
      format: 2,
      iterations: history().length,
      state: model.state.save(),
      warnings: [...warnings],
    }),
  )
}
