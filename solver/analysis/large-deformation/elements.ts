import { cellVolume, cornerCount, cornerNode, type GridMesh } from '../../core/grid'
import { ENTRY } from './material'
import { shapeSlopes, type MaterialPoint } from './point'

/** `firm` leaves out the stiffness of stress where it is compressive, and so is positive definite more often. */
export type TangentKind = 'exact' | 'firm'

/** Total Lagrangian elements, fully integrated, each scaled by a weight: its Young's modulus times its share. */
export class Elements {
  private readonly gaussPoints: Float64Array[]
  private readonly size: number
  private readonly pointVolume: number
  private readonly strainSlopes: Float64Array
  private readonly stressSlopes: Float64Array
  private readonly unknowns: Int32Array

  constructor(
    private readonly mesh: GridMesh,
    readonly point: MaterialPoint,
  ) {
    const { grid } = mesh
    const corners = cornerCount(grid)
    this.gaussPoints = Array.from({ length: corners }, (_, corner) => {
      const at = (axis: number): number => 0.5 + (((corner >> axis) & 1) - 0.5) / Math.sqrt(3)
      return shapeSlopes(grid, [at(0), at(1), at(2)])
    })
    this.size = grid.dimension * corners
    this.pointVolume = cellVolume(grid) / corners
    this.strainSlopes = new Float64Array(6 * this.size)
    this.stressSlopes = new Float64Array(this.size)
    this.unknowns = new Int32Array(this.size)
  }

  /** The entries of all element matrices together. */
  get tangentLength(): number {
    return this.mesh.elementCount * this.size ** 2
  }

  unknownsOf(element: number): Int32Array {
    const { grid } = this.mesh
    const { unknowns, gaussPoints } = this
    for (let corner = 0, at = 0; corner < gaussPoints.length; corner++) {
      const first = grid.dimension * cornerNode(this.mesh, element, corner)
      for (let i = 0; i < grid.dimension; i++) unknowns[at++] = first + i
    }
    return unknowns
  }

  /** The energy of each element at weight 1. Gives the largest equivalent strain. */
  energies(displacement: Float64Array, out: Float64Array): number {
    const { point } = this
    let largest = 0
    for (let element = 0; element < out.length; element++) {
      out[element] = 0
      for (const slopes of this.gaussPoints) {
        out[element] += point.moveTo(element, slopes, displacement) * point.volume * this.pointVolume
        largest = Math.max(largest, point.equivalentStrain())
      }
    }
    return largest
  }

  /** Visits each Gauss point, with the strain's slopes filled in, and the volume that it stands for. */
  private forEachPoint(displacement: Float64Array, visit: (element: number, volume: number) => void): void {
    for (let element = 0; element < this.mesh.elementCount; element++) {
      this.unknownsOf(element)
      for (const slopes of this.gaussPoints) {
        this.point.moveTo(element, slopes, displacement)
        this.point.fillStrainSlopes(this.strainSlopes)
        visit(element, this.point.volume * this.pointVolume)
      }
    }
  }

  /** The force on one of the element's unknowns, from the stress at the present point. */
  private forceOn(unknown: number): number {
    const { entries, law } = this.point
    let force = 0
    for (let row = 0; row < entries.length; row++)
      force += this.strainSlopes[row * this.size + unknown] * law.stress[entries[row]]
    return force
  }

  addForces(weights: Float64Array, displacement: Float64Array, out: Float64Array): void {
    const { unknowns, size } = this
    this.forEachPoint(displacement, (element, volume) => {
      for (let i = 0; i < size; i++) out[unknowns[i]] += weights[element] * volume * this.forceOn(i)
    })
  }

  /** outₑ += adjointₑᵀ · (the element's internal force at weight 1) */
  addForceProducts(adjoint: Float64Array, displacement: Float64Array, out: Float64Array): void {
    const { unknowns, size } = this
    this.forEachPoint(displacement, (element, volume) => {
      for (let i = 0; i < size; i++) out[element] += adjoint[unknowns[i]] * volume * this.forceOn(i)
    })
  }

  tangents(weights: Float64Array, displacement: Float64Array, kind: TangentKind, out: Float64Array): void {
    const { size } = this
    out.fill(0)
    this.forEachPoint(displacement, (element, volume) => {
      this.addMaterialStiffness(weights[element] * volume, out, element * size * size)
      this.addStressStiffness(weights[element] * volume, kind, out, element * size * size)
    })
    // Only the lower triangles were summed.
    for (let first = 0; first < out.length; first += size * size) {
      for (let i = 1; i < size; i++) for (let j = 0; j < i; j++) out[first + j * size + i] = out[first + i * size + j]
    }
  }

  private addMaterialStiffness(factor: number, out: Float64Array, first: number): void {
    const { size, strainSlopes, stressSlopes } = this
    const { entries, law } = this.point
    law.stiffen()
    for (let row = 0; row < entries.length; row++) {
      for (let j = 0; j < size; j++) {
        let slope = 0
        for (let k = 0; k < entries.length; k++)
          slope += law.moduli[6 * entries[row] + entries[k]] * strainSlopes[k * size + j]
        stressSlopes[j] = factor * slope
      }
      for (let i = 0; i < size; i++) {
        const slope = strainSlopes[row * size + i]
        for (let j = 0, at = first + i * size; j <= i; j++) out[at++] += slope * stressSlopes[j]
      }
    }
  }

  private addStressStiffness(factor: number, kind: TangentKind, out: Float64Array, first: number): void {
    const { size } = this
    const { dimension } = this.mesh.grid
    const { slopes, law } = this.point
    // Gershgorin's bound on the most compressive principal stress.
    let lift = 0
    for (let a = 0; kind === 'firm' && a < dimension; a++) {
      let radius = 0
      for (let b = 0; b < dimension; b++) if (b !== a) radius += Math.abs(law.stress[ENTRY[3 * a + b]])
      lift = Math.max(lift, radius - law.stress[a])
    }
    const corners = this.gaussPoints.length
    for (let i = 0; i < corners; i++) {
      for (let b = 0; b < dimension; b++) {
        let pull = lift * slopes[3 * i + b]
        for (let a = 0; a < dimension; a++) pull += slopes[3 * i + a] * law.stress[ENTRY[3 * a + b]]
        for (let j = 0; j <= i; j++) {
          const value = factor * pull * slopes[3 * j + b]
          const at = first + dimension * (i * size + j)
          for (let c = 0; c < dimension; c++) out[at + c * (size + 1)] += value
        }
      }
    }
  }

  /** out += tangents · x */
  addTangentProduct(tangents: Float64Array, x: Float64Array, out: Float64Array): void {
    for (let element = 0, at = 0; element < this.mesh.elementCount; element++) {
      const unknowns = this.unknownsOf(element)
      for (const row of unknowns) for (const column of unknowns) out[row] += tangents[at++] * x[column]
    }
  }
}
