import { cornerCount, cornerNode, type Grid, type GridMesh } from '../../core/grid'
import type { Vec3 } from '../../core/vector'
import { strainDisplacement } from '../../kernels/element-matrices'
import { activeEntries, createLaw, FIRST_AXIS, SECOND_AXIS, type Law, type MaterialModel } from './material'

/** ∂N/∂X of each corner at a point of the unit cell, three entries a corner. */
export function shapeSlopes(grid: Grid, local: Vec3): Float64Array {
  const { dimension } = grid
  const size = dimension * cornerCount(grid)
  const strain = strainDisplacement(grid, local)
  return new Float64Array(3 * cornerCount(grid)).map((_, i) =>
    i % 3 < dimension ? strain[(i % 3) * size + Math.floor(i / 3) * dimension + (i % 3)] : 0,
  )
}

export function determinant(m: Float64Array): number {
  return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6])
}

/** Entry (row, column) of the inverse transpose of a 3 × 3 matrix, times its determinant. */
export function cofactor(m: Float64Array, row: number, column: number): number {
  const [r1, r2, c1, c2] = [3 * ((row + 1) % 3), 3 * ((row + 2) % 3), (column + 1) % 3, (column + 2) % 3]
  return m[r1 + c1] * m[r2 + c2] - m[r1 + c2] * m[r2 + c1]
}

/** The state of the material at one point of one element. It is reused from point to point. */
export class MaterialPoint {
  readonly law: Law
  readonly entries: number[]
  /** F, row by row. */
  readonly deformation = new Float64Array(9)
  readonly strain = new Float64Array(6)
  /** ∂N/∂X in the unloaded shape. */
  slopes: Float64Array = new Float64Array()
  /** The unloaded volume over that of the grid's cell. */
  volume = 1
  private readonly bentSlopes: Float64Array
  private readonly corners: number

  /** `imperfection` moves the nodes of the unloaded shape. */
  constructor(
    private readonly mesh: GridMesh,
    private readonly model: MaterialModel,
    poissonsRatio: number,
    private readonly imperfection?: Float64Array,
  ) {
    this.law = createLaw(model, mesh.grid.dimension, poissonsRatio)
    this.entries = activeEntries(mesh.grid.dimension)
    this.corners = cornerCount(mesh.grid)
    this.bentSlopes = new Float64Array(3 * this.corners)
  }

  /** Leaves the gradient of a nodal vector in `deformation`. */
  private differentiate(element: number, slopes: Float64Array, vector: Float64Array): void {
    const { deformation, corners } = this
    const { dimension } = this.mesh.grid
    for (let i = 0; i < 9; i++) deformation[i] = 0
    for (let corner = 0; corner < corners; corner++) {
      const first = dimension * cornerNode(this.mesh, element, corner)
      for (let i = 0; i < dimension; i++) {
        for (let j = 0; j < dimension; j++) deformation[3 * i + j] += vector[first + i] * slopes[3 * corner + j]
      }
    }
  }

  private addIdentity(): void {
    for (let i = 0; i < 9; i += 4) this.deformation[i] += 1
  }

  private bend(element: number, slopes: Float64Array, imperfection: Float64Array): Float64Array {
    const { deformation, bentSlopes } = this
    this.differentiate(element, slopes, imperfection)
    this.addIdentity()
    this.volume = determinant(deformation)
    bentSlopes.fill(0)
    for (let j = 0; j < 3; j++)
      for (let k = 0; k < 3; k++) {
        const factor = cofactor(deformation, j, k) / this.volume
        for (let first = 0; first < bentSlopes.length; first += 3) bentSlopes[first + j] += factor * slopes[first + k]
      }
    return bentSlopes
  }

  /** Gives the energy density. */
  moveTo(element: number, slopes: Float64Array, displacement: Float64Array): number {
    const { deformation: h, strain, entries } = this
    this.slopes = this.imperfection ? this.bend(element, slopes, this.imperfection) : slopes
    this.differentiate(element, this.slopes, displacement)
    // From the displacement gradient rather than from F, which would lose small strains to round-off.
    for (let i = 0; i < entries.length; i++) {
      const a = FIRST_AXIS[entries[i]]
      const b = SECOND_AXIS[entries[i]]
      const doubled = h[3 * a + b] + h[3 * b + a] + h[a] * h[b] + h[3 + a] * h[3 + b] + h[6 + a] * h[6 + b]
      strain[entries[i]] = a === b ? doubled / 2 : doubled
    }
    this.addIdentity()
    return this.model === 'neoHookean' && !(determinant(h) > 0) ? Infinity : this.law.respond(strain)
  }

  /** √(⅔ e : e) of the strain's deviator. */
  equivalentStrain(): number {
    const e = this.strain
    const normal = (e[0] - e[1]) ** 2 + (e[1] - e[2]) ** 2 + (e[2] - e[0]) ** 2
    return Math.sqrt(2 * normal + 3 * (e[3] ** 2 + e[4] ** 2 + e[5] ** 2)) / 3
  }

  /** ∂strain/∂(the element's unknowns), one row for each of `entries`. */
  fillStrainSlopes(out: Float64Array): void {
    const { deformation, slopes, entries, corners } = this
    const { dimension } = this.mesh.grid
    for (let row = 0, at = 0; row < entries.length; row++) {
      const a = FIRST_AXIS[entries[row]]
      const b = SECOND_AXIS[entries[row]]
      for (let corner = 0; corner < corners; corner++) {
        for (let i = 0; i < dimension; i++) {
          const one = deformation[3 * i + a] * slopes[3 * corner + b]
          out[at++] = a === b ? one : one + deformation[3 * i + b] * slopes[3 * corner + a]
        }
      }
    }
  }
}
