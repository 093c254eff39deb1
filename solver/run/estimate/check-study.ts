import { unknownCount } from '../../core/grid'
import type { Study } from '../../study/schema'
import { createLoop } from '../optimize'
import { withPrepared } from '../prepare'
import type { RunContext, StudyCheck } from '../types'

/** Does all that a run does before its first solve, and so throws the same input errors. */
export function checkStudy(study: Study, context: RunContext): Promise<StudyCheck> {
  return withPrepared(study, context, ({ model, goal, memoryBytes, warnings }) => {
    if (goal) createLoop(model, goal)
    const parts = model.structures.map(({ part, grid: { mesh } }) => ({
      name: part.name,
      counts: part.grid.counts.slice(0, part.dimension),
      elements: mesh.elementCount,
      unknowns: unknownCount(mesh),
      volume: part.volume,
    }))
    return { parts, memoryBytes, warnings: [...warnings] }
  })
}
