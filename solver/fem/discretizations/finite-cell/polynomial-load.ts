import type { Vec3 } from '../../../core/vector'
import type { CellKernels } from './cell-kernels'
import { combinations } from './serendipity'

/** Gathers an adjoint load on each element's monomials, and then puts it on the nodes. */
export class PolynomialLoad {
  /** Component after component. */
  private readonly loads = new Map<number, Float64Array>()

  constructor(private readonly kernels: CellKernels) {}

  private of(element: number): Float64Array {
    const { dimension, count } = this.kernels.mesh.element
    if (!this.loads.has(element)) this.loads.set(element, new Float64Array(dimension * count))
    return this.loads.get(element)!
  }

  addAtValue(element: number, local: Vec3, force: Float64Array): void {
    const [load, monomials] = [this.of(element), this.kernels.mesh.element.monomials(local)]
    force.forEach((value, c) => monomials.forEach((each, p) => (load[c * monomials.length + p] += value * each)))
  }

  addAtGradient(element: number, local: Vec3, matrix: ArrayLike<number>): void {
    this.addOverGradient(element, this.kernels.mesh.element.monomials(local), matrix)
  }

  /** For matrix : ∇u under a linear functional, such as an integral, that gives these values for the monomials. */
  addOverGradient(element: number, monomials: ArrayLike<number>, matrix: ArrayLike<number>): void {
    const { element: basis, cells, boundary } = this.kernels.mesh
    const { dimension, count, powers, lowered } = basis
    const [load, scale] = [this.of(element), 2 / (cells[element].size * boundary.elementSize)]
    for (let axis = 0; axis < dimension; axis++)
      for (let p = 0; p < count; p++) {
        const slope = scale * powers[p][axis] * monomials[lowered[count * axis + p]]
        for (let c = 0; slope !== 0 && c < dimension; c++) load[c * count + p] += matrix[dimension * c + axis] * slope
      }
  }

  onNodes(): Float64Array {
    const { mesh, unknownCount } = this.kernels
    const { dimension, count } = mesh.element
    const forces = new Float64Array(unknownCount)
    for (const [element, load] of this.loads) {
      const { nodes, basis } = mesh.bases[element]
      for (let c = 0; c < dimension; c++)
        combinations(basis, load.subarray(c * count, (c + 1) * count)).forEach(
          (value, k) => (forces[dimension * nodes[k] + c] += value),
        )
    }
    return forces
  }
}
