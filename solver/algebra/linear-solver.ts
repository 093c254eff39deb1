import type { GridMesh } from '../core/grid'
import type { ComputeContext } from '../runtime/compute-context'
import { ConjugateGradients } from './conjugate-gradients'
import { createDirectMethod } from './direct/direct-method'
import { gridGraph } from './direct/element-graph'
import { createMultigrid } from './multigrid/multigrid'
import type { LinearSolver } from './types'

const LARGEST_DIRECT_SOLID = 1000

export function createLinearSolver(
  compute: ComputeContext,
  mesh: GridMesh,
  poissonsRatio: number,
  fixed: Uint8Array,
  method?: 'direct' | 'multigrid',
): LinearSolver {
  const chosen =
    method ?? (mesh.grid.dimension === 2 || mesh.elementCount <= LARGEST_DIRECT_SOLID ? 'direct' : 'multigrid')
  if (chosen === 'multigrid' && mesh.grid.dimension === 2) throw new RangeError('Multigrid needs a 3D mesh.')
  const create = chosen === 'direct' ? createDirectMethod : createMultigrid
  return new ConjugateGradients(
    compute,
    gridGraph(mesh, mesh.grid.dimension),
    fixed,
    create(compute, mesh, poissonsRatio, fixed),
  )
}
