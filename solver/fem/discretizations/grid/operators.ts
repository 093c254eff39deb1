import { SparseCholesky } from '../../../algebra/direct/cholesky'
import { dissect } from '../../../algebra/direct/dissection'
import { createLinearSolver } from '../../../algebra/linear-solver'
import { cornerCount } from '../../../core/grid'
import { createElementKernels } from '../../../kernels/element-kernels'
import type { ComputeContext } from '../../../runtime/compute-context'
import { Arena } from '../../../runtime/heap'
import type { Resources } from '../../../runtime/resources'
import type { ElasticOperators } from '../discretization'
import type { GridShape } from './grid-shape'
import { lumpedMass } from './lumped-mass'
import { GridNonlinearElements } from './nonlinear-elements'

/** Matrix-free operators on the design grid. Stress is that at element centres. */
export function gridElasticity(
  compute: ComputeContext,
  shape: GridShape,
  poissonsRatio: number,
  resources: Resources,
): ElasticOperators {
  const { mesh } = shape
  const kernels = resources.own(createElementKernels(compute, mesh, poissonsRatio))
  return {
    applyStiffness: kernels.applyStiffness,
    applyMass: kernels.applyMass,
    stress: kernels.centerStress,
    stressStiffness:
      ({ stress }) =>
      (x, out) =>
        kernels.applyStressStiffness(stress, x, out),
    createSolver: (fixed) => createLinearSolver(compute, mesh, poissonsRatio, fixed),
    nonlinearElements: (material, imperfection) =>
      new GridNonlinearElements(compute, mesh, { ...material, poissonsRatio }, imperfection),
    createTangent(fixed) {
      const cholesky = resources.own(new SparseCholesky(compute, dissect(mesh), fixed))
      const size = mesh.grid.dimension * cornerCount(mesh.grid)
      const matrices = resources.own(new Arena(compute.heap)).doubles(mesh.elementCount * size ** 2)
      return {
        matrices,
        factor: (springs) => cholesky.factor(matrices, springs) === 'factored',
        solve: (load, x) => cholesky.solve(load, x),
      }
    },
    design: {
      stiffnessProducts: kernels.stiffnessProducts,
      massProducts: kernels.massProducts,
      stressStiffnessProducts: kernels.stressStiffnessProducts,
      stressTransposed: kernels.centerStressTransposed,
      lumpedMass: (solidDensity, density, curve) => lumpedMass(shape, solidDensity, density, curve),
    },
  }
}
