import { unknownCount, type GridMesh } from '../../core/grid'
import { ElementLoops } from '../../kernels/element-kernels'
import { elementMass, elementStiffness } from '../../kernels/element-matrices'
import type { ComputeContext } from '../../runtime/compute-context'
import { Arena, type Address } from '../../runtime/heap'
import { VectorSpace } from '../../runtime/vector-space'
import { DenseLowRank, solveCorrected } from '../dense/low-rank'
import type { Method } from '../method'
import { fixedUnknowns, SparseCholesky } from './cholesky'
import { dissect } from './dissection'

/** Preconditions with the sparse factor, in the mesh's own numbering. */
export function createDirectMethod(
  compute: ComputeContext,
  mesh: GridMesh,
  poissonsRatio: number,
  fixed: Uint8Array,
): Method {
  const arena = new Arena(compute.heap)
  return arena.guard(() => {
    const space = new VectorSpace(compute, unknownCount(mesh))
    const loops = new ElementLoops(compute, mesh, poissonsRatio, arena)
    const matrices = arena.copyDoubles([...elementStiffness(mesh.grid, poissonsRatio), ...elementMass(mesh.grid)])
    const [stiffness, mass] = [arena.doubles(mesh.elementCount), arena.doubles(mesh.elementCount)]
    const cholesky = arena.adopt(new SparseCholesky(compute, dissect(mesh), fixed))
    const held = fixedUnknowns(fixed)
    let hasMass = false
    let correction = new DenseLowRank([], [])

    function hold(vector: Address): void {
      const values = space.view(vector)
      for (const unknown of held) values[unknown] = 0
    }

    function precondition(residual: Address, _norm: number, out: Address): void {
      space.combine(out, 1, residual)
      solveCorrected(space.view(out), () => cholesky.solveInPlace(out), correction)
    }

    return {
      direct: true,
      space,
      position: (unknown) => unknown,
      read(values, vector) {
        space.view(vector).set(values)
        hold(vector)
      },
      write: (vector, values) => values.set(space.view(vector)),
      update(matrix) {
        stiffness.set(matrix.stiffness)
        hasMass = matrix.mass !== undefined
        if (matrix.mass) mass.set(matrix.mass)
        compute.heap.borrow((scratch) => {
          const weights = scratch.doubles(2 * mesh.elementCount)
          for (let element = 0; element < mesh.elementCount; element++) {
            weights[2 * element] = stiffness[element]
            weights[2 * element + 1] = (matrix.mass?.[element] ?? 0) + (matrix.preconditionerShift?.[element] ?? 0)
          }
          cholesky.factorApproximately({ matrices, weights: weights.byteOffset, springs: matrix.springs })
        })
        const lowRank = DenseLowRank.from(matrix.lowRank ?? [], space.length, (unknown) =>
          fixed[unknown] ? -1 : unknown,
        )
        correction = lowRank.inverseCorrection((vectors) => cholesky.solveMany(vectors, vectors))
      },
      multiply(x, out) {
        space.clear(out)
        loops.run('applyStiffness', stiffness.byteOffset, x, out)
        if (hasMass) loops.run('applyMass', mass.byteOffset, x, out)
        hold(out)
        return space.dot(x, out)
      },
      precondition,
      turn(residual, norm, direction, previous, spare) {
        precondition(residual, norm, spare)
        const product = space.dot(residual, spare)
        space.combine(direction, 1, spare, product / previous, direction)
        return product
      },
      preconditionMany(residuals, outs) {
        cholesky.solveMany(residuals, outs)
        outs.forEach((out, i) => correction.addProduct(out, -1, residuals[i]))
      },
      dispose: () => arena.dispose(),
    }
  })
}
