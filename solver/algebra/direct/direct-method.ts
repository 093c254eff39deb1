import type { GridMesh } from '../../core/grid'
import { ElementLoops } from '../../kernels/element-kernels'
import { elementMass, elementStiffness } from '../../kernels/element-matrices'
import type { ComputeContext } from '../../runtime/compute-context'
import { Arena, type Address } from '../../runtime/heap'
import { VectorSpace } from '../../runtime/vector-space'
import { DenseLowRank, solveCorrected } from '../dense/low-rank'
import type { Method } from '../method'
import { fixedUnknowns, SparseCholesky, type StagedMatrix } from './cholesky'
import { dissect, type Dissection } from './dissection'

/** The elements of a system, in the solvers' memory. Weights and vectors are there too. */
export interface StagedElements {
  matrices: Pick<StagedMatrix, 'matrices' | 'cells'>
  /** How many have weights, and whose weight each element of the graph has. */
  count: number
  hostOf(element: number): number
  addStiffness(weights: Address, x: Address, out: Address): void
  addMass(weights: Address, x: Address, out: Address): void
}

export function createDirectMethod(
  compute: ComputeContext,
  mesh: GridMesh,
  poissonsRatio: number,
  fixed: Uint8Array,
): Method {
  return directMethod(compute, dissect(mesh), fixed, (arena) => {
    const loops = new ElementLoops(compute, mesh, poissonsRatio, arena)
    return {
      matrices: {
        matrices: arena.copyDoubles([...elementStiffness(mesh.grid, poissonsRatio), ...elementMass(mesh.grid)]),
      },
      count: mesh.elementCount,
      hostOf: (element) => element,
      addStiffness: (weights, x, out) => loops.run('applyStiffness', weights, x, out),
      addMass: (weights, x, out) => loops.run('applyMass', weights, x, out),
    }
  })
}

/** Preconditions with the sparse factor, in the mesh's own numbering. */
export function directMethod(
  compute: ComputeContext,
  dissection: Dissection,
  fixed: Uint8Array,
  stage: (arena: Arena) => StagedElements,
): Method {
  const arena = new Arena(compute.heap)
  return arena.guard(() => {
    const { elementCount } = dissection.graph
    const space = new VectorSpace(compute, fixed.length)
    const elements = stage(arena)
    const [stiffness, mass] = [arena.doubles(elements.count), arena.doubles(elements.count)]
    const cholesky = arena.adopt(new SparseCholesky(compute, dissection, fixed))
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
          const weights = scratch.doubles(2 * elementCount)
          for (let element = 0; element < elementCount; element++) {
            const host = elements.hostOf(element)
            weights[2 * element] = stiffness[host]
            weights[2 * element + 1] = (matrix.mass?.[host] ?? 0) + (matrix.preconditionerShift?.[host] ?? 0)
          }
          cholesky.factorApproximately({ ...elements.matrices, weights: weights.byteOffset, springs: matrix.springs })
        })
        const lowRank = DenseLowRank.from(matrix.lowRank ?? [], space.length, (unknown) =>
          fixed[unknown] ? -1 : unknown,
        )
        correction = lowRank.inverseCorrection((vectors) => cholesky.solveMany(vectors, vectors))
      },
      multiply(x, out) {
        space.clear(out)
        elements.addStiffness(stiffness.byteOffset, x, out)
        if (hasMass) elements.addMass(mass.byteOffset, x, out)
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
