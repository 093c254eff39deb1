import { SolveError } from '../../core/errors'
import { CellDiscretization } from '../../fem/discretizations/finite-cell/cell-discretization'
import type { Part } from '../../fem/part'
import type { TriangleMesh } from '../../geometry/types'
import { SCHEDULE } from '../../optimize/schedule'
import { Resources } from '../../runtime/resources'
import type { Problem } from '../prepare'
import { shareOfBudget } from '../verify/budget'
import { cellShapeOf } from '../verify/cell-shapes'
import { Level } from '../verify/level'
import { wallArea } from './solids'

/** A mesh that was adapted to a shape nearby may take this much of the budget. */
const OVERDRAFT = 1.5

/** How a part's finite cells are refined for a step. */
export interface MeshPlan {
  /** In design elements: no cell on the surface is larger, or the steps would find the mesh's blind spots. */
  surfaceCell: number
  /** That of the last check. */
  refinement?: Uint8Array
}

/** The smallest cells on a solid's surface that a step can afford. */
export function planMesh(part: Part, solid: TriangleMesh, isLimited: boolean): MeshPlan {
  const most = SCHEDULE.shape.surfaceCells[isLimited ? 'limited' : 'free']
  let surfaceCell = isLimited ? 1 : 2
  while (wallArea(part, solid) / surfaceCell ** (part.dimension - 1) > most) surfaceCell *= 2
  return { surfaceCell }
}

/** Lends `work` a study on one planned mesh of each part. */
export async function withLevel<T>(
  problem: Problem,
  plans: MeshPlan[],
  work: (level: Level) => Promise<T>,
): Promise<T> {
  const { study, structures } = problem.model
  const resources = new Resources()
  try {
    const meshes = structures.map((structure, i) => {
      const { refinement, surfaceCell } = plans[i]
      const shape = resources.own(cellShapeOf(study, structure))
      if (refinement) shape.tree.refineLike(refinement)
      shape.tree.refineSurface(surfaceCell)
      return new CellDiscretization(structure.compute, shape, structure.part.material.poissonsRatio)
    })
    if (shareOfBudget(study, meshes) > OVERDRAFT) throw new SolveError('The verifying mesh would not fit in memory.')
    return await work(resources.own(new Level(problem, meshes)))
  } finally {
    resources.dispose()
  }
}
