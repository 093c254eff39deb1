import { ConjugateGradients } from '../../../algebra/conjugate-gradients'
import { SparseCholesky } from '../../../algebra/direct/cholesky'
import { directMethod } from '../../../algebra/direct/direct-method'
import type { Dissection } from '../../../algebra/direct/dissection'
import type { Arena } from '../../../runtime/heap'
import type { ElasticOperators } from '../discretization'
import type { CellKernels, CellPoints } from './cell-kernels'
import type { CellShape } from './cell-shape'
import { SurfaceOperators } from './surface-operators'
import { CellNonlinearElements, tangentStarts } from './nonlinear-elements'
import { stressStiffness } from './stress-stiffness'

const noDensities = (): never => {
  throw new Error('Finite cells have no densities to differentiate by.')
}

/** Every system is factored: small cut cells make it too ill-conditioned for multigrid. */
export function cellElasticity(
  kernels: CellKernels,
  dissection: Dissection,
  shape: CellShape,
  points: CellPoints,
  arena: Arena,
): ElasticOperators {
  const { compute, record, massGrams, elementCount, hosts } = kernels
  const ones = new Float64Array(elementCount).fill(1)
  let made: SurfaceOperators | undefined
  const surface = (): SurfaceOperators => (made ??= new SurfaceOperators(kernels, shape, points, arena))
  return {
    applyStiffness: (weights, x, out) => kernels.multiply(0, weights, x, out),
    applyMass: (weights, x, out) => kernels.multiply(massGrams, weights, x, out),
    stress: (displacement, out) =>
      kernels.withSamples('stress', displacement, points, (values) => out.set(values.subarray(0, out.length))),
    stressStiffness: ({ displacement, youngsModulus }) => stressStiffness(kernels, displacement, youngsModulus, arena),
    createSolver(fixed) {
      const method = directMethod(compute, dissection, fixed, () => ({
        matrices: { cells: record },
        count: elementCount,
        hostOf: (element) => hosts[element],
        addStiffness: (weights, x, out) => kernels.addProduct(0, weights, x, out),
        addMass: (weights, x, out) => kernels.addProduct(massGrams, weights, x, out),
      }))
      return new ConjugateGradients(compute, { elementCount, unknownsPerNode: kernels.mesh.dimension }, fixed, method)
    },
    seedLoad: (noise, out) => kernels.multiply(massGrams, ones, noise, out),
    nonlinearElements: (material, imperfection) =>
      new CellNonlinearElements(kernels, points, surface, material, arena, imperfection),
    createTangent(fixed) {
      const cholesky = arena.adopt(new SparseCholesky(compute, dissection, fixed))
      const matrices = arena.doubles(tangentStarts(kernels)[kernels.totalCount])
      return {
        matrices,
        factor: (springs) => cholesky.factor(matrices, springs) === 'factored',
        solve: (load, x) => cholesky.solve(load, x),
      }
    },
    design: {
      stressTransposed: (sensitivities, out) => out.set(surface().stressTransposed(sensitivities)),
      stiffnessProducts: noDensities,
      massProducts: noDensities,
      stressStiffnessProducts: noDensities,
      lumpedMass: noDensities,
    },
    get shape() {
      return surface()
    },
  }
}
