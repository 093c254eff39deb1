import { cellCount } from '../core/grid'
import type { Model } from '../model/model'
import type { Structure } from '../model/structure'
import type { Goal } from '../optimize/goal'
import { DesignLoop } from '../optimize/loop'
import { chooseMethod } from '../optimize/method'
import { exportDesigns, onGrid, type Cut } from './exported'
import { buildOutput } from './output'
import type { Prepared } from './prepare'
import type { Progress } from './progress'
import type { IterationRecord, RunContext, RunOutput } from './types'

const CHECKPOINT_SECONDS = 3
/** At most this share of a run goes into checkpoints. */
const CHECKPOINT_SHARE = 0.02
const MOTION_SECONDS = 1

export function createLoop(model: Model, goal: Goal): DesignLoop {
  return new DesignLoop(model, goal, chooseMethod(model.study.optimization?.method ?? {}, goal, model))
}

function densityFrame({ mesh, share, density }: Structure): Uint8Array {
  const values = new Uint8Array(cellCount(mesh.grid))
  for (let e = 0; e < share.length; e++) values[mesh.cells[e]] = 255 * share[e] * density[e] + 0.5
  return values
}

/** Runs `work` when `seconds` have passed since it last did, and more rarely if it is slow. */
function occasionally(seconds: number, work: () => void): () => void {
  let due = performance.now() + 1000 * seconds
  return () => {
    const start = performance.now()
    if (start < due) return
    work()
    due = performance.now() + Math.max(1000 * seconds, (performance.now() - start) / CHECKPOINT_SHARE)
  }
}

/** Each part keeps the volume of its design, brought to any volume limit that it misses or all but reaches. */
function cutsFor({ structures }: Model, { limits }: Goal): Cut[] {
  const factors = new Map<Structure, number>()
  for (const { response, min = 0, max = Infinity } of limits) {
    if (!response.volumeOf) continue
    const value = response.value()
    // A cut falls short of its volume by up to 0.1%.
    const aim = Math.min(value > 0.99 * max ? max : Math.max(value, 1.0015 * min), max)
    if (aim === value) continue
    for (const structure of response.volumeOf)
      factors.set(structure, Math.min(aim / value, factors.get(structure) ?? Infinity))
  }
  return structures.map((structure) => ({
    density: onGrid(structure, structure.density),
    volume: structure.volume * (factors.get(structure) ?? 1),
  }))
}

export async function optimize(
  prepared: Prepared,
  goal: Goal,
  context: RunContext,
  progress: Progress,
): Promise<RunOutput> {
  const { model, analyses, warnings } = prepared
  const { onEvent: emit, onCheckpoint, resumeFrom } = context
  const loop = createLoop(model, goal)
  emit?.({
    type: 'optimizing',
    objective: { label: goal.objective.label, quantity: goal.objective.quantity },
    limits: goal.limits.map(({ label, quantity, min, max }) => ({ label, quantity, min, max })),
  })
  if (resumeFrom) {
    loop.state = structuredClone(resumeFrom.loop)
    for (const [key, values] of Object.entries(resumeFrom.arrays)) model.carried.set(key, values.slice())
    resumeFrom.warnings.forEach(model.services.warn)
    for (const record of loop.state.history) emit?.({ type: 'iteration', record })
  }

  const showMotion = occasionally(MOTION_SECONDS, () => {
    for (const analysis of analyses) {
      const motion = analysis.motion?.()
      if (motion) emit?.({ type: 'motion', iteration: loop.state.history.length - 1, analysis: analysis.name, motion })
    }
  })
  const observe = (record: IterationRecord): void => {
    if (!emit) return
    emit({ type: 'iteration', record })
    for (const structure of model.structures) {
      const { name: part, grid } = structure.part
      emit({ type: 'density', iteration: record.iteration, part, grid, values: densityFrame(structure) })
    }
    showMotion()
    progress.iteration(record.iteration + 1, loop.iterationsLeft)
  }
  const checkpoint = occasionally(CHECKPOINT_SECONDS, () =>
    onCheckpoint?.({ loop: loop.state, arrays: Object.fromEntries(model.carried), warnings: [...warnings] }),
  )

  const converged = loop.run(observe, checkpoint) === 'converged'
  progress.stage('Checking the exported shape')
  const cuts = cutsFor(model, goal)
  model.dispose()
  model.carried.clear()
  const exported = await exportDesigns(model, cuts)
  const { history } = loop.state
  return buildOutput(exported, () => [...warnings, ...exported.warnings], {
    converged,
    history,
    shapes: exported.shapes,
  })
}
