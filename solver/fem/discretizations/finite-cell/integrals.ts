import type { SparseVector } from '../../../algebra/types'
import { addScaled } from '../../../core/arrays'
import { elementCenter } from '../../../core/grid'
import { add, scale, vec3At, type Vec3 } from '../../../core/vector'
import type { SurfaceSamples } from '../../../geometry/types'
import { patchOf, type Patch, type Traction } from '../../boundary/patch'
import type { Integrals, MeanWeights } from '../discretization'
import { elementNear } from '../grid/locate'
import type { CellMesh } from './cell-mesh'
import type { CellShape } from './cell-shape'
import { nearPoint, placeSamples, type Placed } from './placement'
import { facingOf } from './stress-points'
import { Ties } from './ties'

/** In design elements: the spacing of the points that integrate over a part of an element. */
const LATTICE = 0.25

/** Sums monomials element by element: plain, and times each coordinate. */
class MeanOfMonomials {
  private readonly sums = [0, 1, 2, 3].map(() => new Map<number, Float64Array>())
  private total = 0

  constructor(private readonly mesh: CellMesh) {}

  /** `integrals` are those of the monomials, and of the monomials times x, y and z. */
  add(element: number, integral: (which: number, sum: Float64Array) => void, measure: number): void {
    this.total += measure
    this.sums.forEach((sums, which) => {
      if (!sums.has(element)) sums.set(element, new Float64Array(this.mesh.element.count))
      integral(which, sums.get(element)!)
    })
  }

  addPoint(element: number, point: Vec3, weight: number): void {
    const [monomials, factors] = [this.mesh.monomialsAt(element, point), [1, ...this.mesh.boundary.toPart(point)]]
    this.add(element, (which, sum) => addScaled(sum, weight * factors[which], monomials), weight)
  }

  addElement(element: number): void {
    const { mesh } = this
    const [{ moments }, volume, cell] = [mesh.pieces[element], mesh.volumeScale(element), mesh.cells[element]]
    const factors = [1, ...mesh.boundary.toPart(cell.center)]
    const half = (cell.size * mesh.boundary.elementSize) / 2
    const integral = (which: number, sum: Float64Array): void =>
      mesh.element.moments.forEach((at, p) => {
        const lever = which > 0 && which <= mesh.dimension ? half * moments[at + 6 ** (3 - which)] : 0
        sum[p] += volume * (factors[which] * moments[at] + lever)
      })
    this.add(element, integral, volume * moments[0])
  }

  get weights(): MeanWeights | undefined {
    if (this.total === 0) return undefined
    const [{ indices, values }, ...levers] = this.sums.map((sums) => this.mesh.toNodes(sums))
    const moments = Array.from(indices, (_, i) => scale(levers.map((lever) => lever.values[i]) as Vec3, 1 / this.total))
    return { indices, values: values.map((value) => value / this.total), moments }
  }
}

/** Integrals over the true surface and the true solid. */
export class CellIntegrals implements Integrals {
  readonly ties: Ties
  /** For each element, a bit for each facing in which it has surface that a load or a support may act on. */
  readonly usedFacings: Uint8Array
  private readonly placed = new Map<SurfaceSamples, Patch>()
  private readonly details = new Map<Patch, { points: Vec3[]; nodes?: Int32Array }>()

  constructor(
    private readonly mesh: CellMesh,
    private readonly shape: CellShape,
  ) {
    this.ties = new Ties(mesh)
    this.usedFacings = new Uint8Array(mesh.cells.length)
    for (const samples of shape.held) {
      const patch = this.place(samples)
      const own = this.details.get(patch)!
      own.nodes = this.ties.add({ patch, points: own.points } satisfies Placed)
    }
  }

  place(samples: SurfaceSamples): Patch {
    if (this.placed.has(samples)) return this.placed.get(samples)!
    const { patch, points } = placeSamples(this.mesh, samples, this.shape.reach)
    this.placed.set(samples, patch)
    this.details.set(patch, { points })
    for (let i = 0; patch.kind === 'faces' && i < patch.count; i++)
      this.usedFacings[patch.elements[i]] |= 1 << facingOf(vec3At(patch.normals, i))
    return patch
  }

  /** The stretches are those of the design grid, since a large cell may hold several. */
  split(patch: Patch): Patch[] {
    const { mesh, integrals } = this.shape.grid
    const onGrid = patchOf(patch, (i) => elementNear(mesh, vec3At(patch.positions, i), 2))
    const { points, nodes } = this.details.get(patch)!
    return integrals.split(onGrid).map(({ elements }) => {
      const own = new Set(elements)
      const takes = points.map((_, i) => own.has(elementNear(mesh, vec3At(patch.positions, i), 2)))
      const part = patchOf(patch, (i) => (takes[i] ? patch.elements[i] : -1))
      this.details.set(part, { points: points.filter((_, i) => takes[i]), nodes: nodes?.filter((_, i) => takes[i]) })
      return part
    })
  }

  addTraction(patch: Patch, traction: Traction, forces: Float64Array): void {
    const { mesh } = this
    const { dimension, element } = mesh
    const sums = Array.from({ length: dimension }, () => new Map<number, Float64Array>())
    const monomials = new Float64Array(element.count)
    this.details.get(patch)!.points.forEach((point, i) => {
      const [own, value] = [patch.elements[i], traction(vec3At(patch.positions, i), vec3At(patch.normals, i))]
      mesh.monomialsAt(own, point, monomials)
      sums.forEach((along, axis) => {
        if (!along.has(own)) along.set(own, new Float64Array(element.count))
        addScaled(along.get(own)!, patch.weights[i] * value[axis], monomials)
      })
    })
    sums.forEach((along, axis) => {
      const { indices, values } = mesh.toNodes(along)
      indices.forEach((node, i) => (forces[dimension * node + axis] += values[i]))
    })
  }

  meanWeights(patch: Patch): MeanWeights {
    const mean = new MeanOfMonomials(this.mesh)
    this.details.get(patch)!.points.forEach((point, i) => mean.addPoint(patch.elements[i], point, patch.weights[i]))
    return mean.weights!
  }

  pointWeights(position: Vec3): SparseVector | undefined {
    const found = nearPoint(this.mesh, position, this.shape.reach)
    return found && this.weightsAt(found.element, found.point)
  }

  /** Of the samples in each element, those that lie farthest out in each of 26 directions. */
  sampleWeights(patch: Patch): SparseVector[] {
    const { points } = this.details.get(patch)!
    const farthest = new Map<number, { sample: number; reach: number }>()
    points.forEach(([x, y, z], sample) => {
      for (let way = 0; way < 27; way++) {
        const reach = x * ((way % 3) - 1) + y * ((((way / 3) | 0) % 3) - 1) + z * (((way / 9) | 0) - 1)
        const key = 27 * patch.elements[sample] + way
        if (reach > (farthest.get(key)?.reach ?? -Infinity)) farthest.set(key, { sample, reach })
      }
    })
    return [...new Set([...farthest.values()].map(({ sample }) => sample))].map((i) =>
      this.weightsAt(patch.elements[i], points[i]),
    )
  }

  /** The region must be convex, and hold the centre of a design element. */
  volumeWeights(takes: (point: Vec3) => boolean): MeanWeights | undefined {
    const { mesh } = this
    const { boundary, dimension } = mesh
    const { mesh: onGrid } = this.shape.grid
    const [low, high] = [Infinity, -Infinity].map((value): Vec3 => [value, value, value])
    for (let element = 0; element < onGrid.elementCount; element++) {
      const center = elementCenter(onGrid, element)
      if (!takes(center)) continue
      boundary.toCells(Float64Array.from(center)).forEach((at, axis) => {
        low[axis] = Math.min(low[axis], at - 1.5)
        high[axis] = Math.max(high[axis], at + 1.5)
      })
    }
    const mean = new MeanOfMonomials(mesh)
    const isTaken = (point: Vec3): boolean => takes(boundary.toPart(point))
    mesh.cells.forEach((cell, element) => {
      const from = low.map((least, axis) => Math.max(least, cell.center[axis] - cell.size / 2)) as Vec3
      const spans = high.map((most, axis) => Math.min(most, cell.center[axis] + cell.size / 2) - from[axis])
      if (spans.some((span) => !(span > 0))) return
      if (mesh.element.nodes.every((node) => isTaken(cell.fromLocal(node)))) return mean.addElement(element)
      const step = Math.min(LATTICE, cell.size / 4)
      const [nx, ny, nz] = spans.map((span, axis) => (axis < dimension ? Math.round(span / step) : 1))
      const volume = 8 * mesh.volumeScale(element) * (step / cell.size) ** dimension
      for (let i = 0; i < nx * ny * nz; i++) {
        const point = add(from, scale([(i % nx) + 0.5, (((i / nx) | 0) % ny) + 0.5, ((i / (nx * ny)) | 0) + 0.5], step))
        if (dimension === 2) point[2] = 0
        if (isTaken(point) && mesh.elementAt(point) === element) mean.addPoint(element, point, volume)
      }
    })
    return mean.weights
  }

  /** Only a surface that the shape was told is held has any. */
  supportNodes(patch: Patch): Int32Array {
    return Int32Array.from(new Set(this.details.get(patch)!.nodes)).sort()
  }

  private weightsAt(element: number, point: Vec3): SparseVector {
    return this.mesh.toNodes(new Map([[element, this.mesh.monomialsAt(element, point)]]))
  }
}
