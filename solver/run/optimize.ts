import type { Model } from '../fem/model'
import type { Structure } from '../fem/structure'
import { chooseFormulation } from '../optimize/formulations'
import type { Goal } from '../optimize/goal'
import { DesignLoop } from '../optimize/loop'
import type { Findings } from './findings'
import { keepCheckpoints, streamIterations } from './observers'
import { buildOutput } from './output'
import type { Prepared } from './prepare'
import type { Progress } from './progress'
import type { IterationRecord, RunContext, RunOutput } from './types'
import { Calibration } from './verify/calibration'
import { check } from './verify/check'
import { onGrid, type Cut } from './verify/exported'
import { objectiveGap } from './verify/objective-gap'
import { exportAndCheck, Rounds } from './verify/rounds'
import { findUnreachableLimits } from './verify/solid-check'

export function createLoop(model: Model, goal: Goal): DesignLoop {
  return new DesignLoop(model, goal, chooseFormulation(model.study.optimization?.method ?? {}, goal, model))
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

/** With nothing to remove, the result is the solid part, and its one record is that of the solid. */
function solidOutput(prepared: Prepared, { objective, limits }: Goal, findings: Findings): RunOutput {
  const record: IterationRecord = {
    iteration: 0,
    objective: objective.response.value(),
    constraints: limits.map(({ response }) => response.value()),
    change: 0,
    grayness: 0,
    solverIterations: prepared.model.solverIterations,
  }
  const shapes = prepared.model.structures.map((structure) => ({
    surface: structure.grid.surface,
    density: onGrid(structure, structure.design.density),
    level: 0.5,
  }))
  return buildOutput(prepared, findings, () => prepared.warnings, { converged: false, history: [record], shapes })
}

/** Optimizes with a model that is corrected on the way, and goes on for as long as the exported shape misses a limit. */
export async function optimize(
  prepared: Prepared,
  goal: Goal,
  context: RunContext,
  progress: Progress,
): Promise<RunOutput> {
  const { model, warnings } = prepared
  const loop = createLoop(model, goal)
  const unreachable = context.resumeFrom ? [] : findUnreachableLimits(model, goal)
  if (unreachable.length > 0) {
    const solid = await check(prepared)
    const confirmed = unreachable.flatMap((describe) => describe(solid) ?? [])
    confirmed.forEach(model.services.warn)
    if (confirmed.length > 0) return solidOutput(prepared, goal, solid)
  }

  const checkpoint = keepCheckpoints(prepared, loop, context)
  const observe = streamIterations(prepared, loop, context, progress)
  const calibration = new Calibration(model, loop)
  const rounds = new Rounds(model, loop, calibration)
  for (;;) {
    const end = loop.run(observe, checkpoint, () => calibration.isDue())
    progress.stage(end === 'paused' ? 'Correcting the model' : 'Checking the exported shape')
    const cuts = cutsFor(loop)
    if (end === 'paused') {
      await calibration.correct(cuts)
      continue
    }
    // The cut itself meets limits on volume.
    let last = goal.limits.every(({ response }) => response.volumeOf)
      ? cuts
      : await rounds.judge(cuts, end === 'converged')
    if (!last) continue
    if (Array.isArray(last)) {
      // The design's memory can go to the check.
      model.dispose()
      model.state.clear()
      await model.services.compute.reclaim()
      last = await exportAndCheck(model, last)
    }
    const { exported, findings } = last
    const optimized = { converged: end === 'converged', history: loop.state.history, shapes: exported.shapes }
    const gap = findings.verification
      ? objectiveGap(goal.objective, optimized.history.at(-1)!.objective, findings.measures[0].value, model.study.units)
      : []
    return buildOutput(exported, findings, () => [...warnings, ...exported.warnings, ...gap], optimized)
  }
}
