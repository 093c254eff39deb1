import { weightedSum } from '../algebra/dense/block'
import { addScaled, dotProduct, scaleInPlace } from '../core/arrays'
import type { MassMatrix } from '../fem/mass-matrix'

/** Rigid motions Z, made mass-orthonormal for one design. */
export class RigidModes {
  readonly shapes: Float64Array[] = []
  /** M Z */
  private readonly inertia: Float64Array[] = []

  constructor(mass: MassMatrix, motions: Float64Array[]) {
    for (const motion of motions) {
      const shape = motion.slice()
      for (let pass = 0; pass < 2; pass++) this.removeMotion(shape)
      const forces = mass.times(shape)
      const factor = 1 / Math.sqrt(dotProduct(shape, forces))
      scaleInPlace(shape, factor)
      scaleInPlace(forces, factor)
      this.shapes.push(shape)
      this.inertia.push(forces)
    }
  }

  /** Makes a displacement mass-orthogonal to the rigid motions: u −= Z Zᵀ M u. */
  removeMotion(displacement: Float64Array): void {
    this.shapes.forEach((shape, k) => addScaled(displacement, -dotProduct(this.inertia[k], displacement), shape))
  }

  /** Balances forces by inertia, f −= M Z Zᵀ f, and gives the nodal acceleration Z Zᵀ f. */
  balance(forces: Float64Array): Float64Array {
    if (this.shapes.length === 0) return new Float64Array(forces.length)
    const amounts = this.shapes.map((shape) => dotProduct(shape, forces))
    amounts.forEach((amount, k) => addScaled(forces, -amount, this.inertia[k]))
    return weightedSum(this.shapes, amounts)
  }
}
