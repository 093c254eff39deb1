import type { Model } from '../fem/model'
import type { Structure } from '../fem/structure'
import { excess, type Goal } from '../optimize/goal'
import { DesignLoop } from '../optimize/loop'
import { methodWithPreset } from '../optimize/formulations/presets'
import { retarget } from './verify/retarget'
import { exportDesigns, onGrid, type Cut, type Exported } from './verify/exported'
import { keepCheckpoints, streamIterations } from './observers'
import { buildOutput } from './output'
import type { Prepared } from './prepare'
import type { Progress } from './progress'
import { findHopelessLimits } from './verify/solid-check'
import type { IterationRecord, RunContext, RunOutput } from './types'

/** How often a design is exported and checked before the best one is taken. */
const MAX_ROUNDS = 8

export function createLoop(model: Model, goal: Goal): DesignLoop {
  return new DesignLoop(model, goal, methodWithPreset(model.study.optimization?.method ?? {}, goal, model))
}

/** Each part keeps the volume of its design, brought to any volume limit that it misses or all but reaches. */
function cutsFor(loop: DesignLoop): Cut[] {
  const factors = new Map<Structure, number>()
  for (const { response, min = 0, max = Infinity } of loop.goal.limits) {
    if (!response.volumeOf) continue
    const value = response.value()
    // A cut falls short of its volume by up to 0.1%.
    const aim = Math.min(value > 0.99 * max ? max : Math.max(value, 1.0015 * min), max)
    if (aim === value) continue
    for (const structure of response.volumeOf) {
      factors.set(structure, Math.min(aim / value, factors.get(structure) ?? Infinity))
    }
  }
  return loop.design.fields.map((field) => ({
    density: onGrid(field.structure, field.densityToCut()),
    volume: field.structure.volume * (factors.get(field.structure) ?? 1),
  }))
}

/** The best export so far: the one that misses its limits least, and then has the best objective. */
class BestExport {
  constructor(private readonly model: Model) {}

  private get score(): Float64Array {
    return this.model.carry('best/score', 2)
  }

  /** True if these cuts are now the best. They are carried by the model, so that a checkpoint holds them. */
  offer(cuts: Cut[], { objective, limits }: Goal, first: boolean): boolean {
    const miss = Math.max(0, ...limits.map((limit) => excess(limit, limit.response.value(), limit.response.scale)))
    const cost = (objective.side === 'upper' ? 1 : -1) * objective.response.value()
    const [bestMiss, bestCost] = this.score
    if (!first && (miss > bestMiss || (miss === bestMiss && cost >= bestCost))) return false
    this.score.set([miss, cost])
    cuts.forEach(({ density, volume = 0 }, i) => {
      this.model.carry(`best/density/${i}`, density.length).set(density)
      this.model.carry('best/volumes', cuts.length)[i] = volume
    })
    return true
  }

  cuts(like: Cut[]): Cut[] {
    return like.map(({ density }, i) => ({
      density: Float32Array.from(this.model.carry(`best/density/${i}`, density.length)),
      volume: this.model.carry('best/volumes', like.length)[i],
    }))
  }
}

/** With nothing to remove, the result is the solid part, and its one record is that of the solid. */
function solidOutput(prepared: Prepared, { objective, limits }: Goal): RunOutput {
  const record: IterationRecord = {
    iteration: 0,
    objective: objective.response.value(),
    constraints: limits.map(({ response }) => response.value()),
    change: 0,
    grayness: 0,
    solverIterations: prepared.model.solverIterations,
  }
  const shapes = prepared.model.structures.map((structure) => ({
    surface: structure.surface,
    density: onGrid(structure, structure.density),
    level: 0.5,
  }))
  return buildOutput(prepared, () => prepared.warnings, { converged: false, history: [record], shapes })
}

/** Optimizes, exports and checks, and goes on with tighter targets for as long as the exported shape misses a limit. */
export async function optimize(
  prepared: Prepared,
  goal: Goal,
  context: RunContext,
  progress: Progress,
): Promise<RunOutput> {
  const { model, warnings } = prepared
  const loop = createLoop(model, goal)
  const hopeless = context.resumeFrom ? [] : findHopelessLimits(model, goal)
  hopeless.forEach(model.services.warn)
  if (hopeless.length > 0) return solidOutput(prepared, goal)

  const checkpoint = keepCheckpoints(prepared, loop, context)
  const observe = streamIterations(prepared, loop, context, progress)
  const best = new BestExport(model)
  for (;;) {
    const converged = loop.run(observe, checkpoint) === 'converged'
    const { history, round, targets } = loop.state
    const finish = (exported: Exported): RunOutput =>
      buildOutput(exported, () => [...warnings, ...exported.warnings], { converged, history, shapes: exported.shapes })
    progress.stage('Checking the exported shape')
    const cuts = cutsFor(loop)
    if (goal.limits.every(({ response }) => response.volumeOf)) {
      // The cut itself meets these limits, so the design's memory can go to the check.
      model.dispose()
      model.carried.clear()
      await model.services.team.reclaim()
      return finish(await exportDesigns(model, cuts))
    }

    const exported = await exportDesigns(model, cuts)
    const checked = exported.goal as Goal
    const isBest = best.offer(cuts, checked, round === 0)
    const comparisons = goal.limits.map((limit, i) => ({
      limit,
      target: targets[i],
      seen: history[history.length - 1].constraints[i],
      checked: checked.limits[i].response.value(),
    }))
    const mayGoOn = converged && round + 1 < MAX_ROUNDS && history.length <= loop.method.maxIterations
    const next = mayGoOn ? retarget(comparisons, round) : undefined
    if (!next && isBest) return finish(exported)
    exported.model.dispose()
    if (!next) return finish(await exportDesigns(model, best.cuts(cuts)))
    loop.aimAt(next)
  }
}
