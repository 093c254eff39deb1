import { maxNorm, peakIndex } from '../../../core/arrays'
import { norm, subtract, vec3At, type Vec3 } from '../../../core/vector'
import { stressComponentCount } from '../../../kernels/element-matrices'
import type { Arena } from '../../../runtime/heap'
import type { FieldRecovery, Recover, TrueSurface } from '../discretization'
import type { CellKernels, CellPoints } from './cell-kernels'
import type { CellMesh } from './cell-mesh'
import type { CellShape } from './cell-shape'

/** Rotation varies slowly and only serves a warning, so it is taken at one stress point in this many. */
const SPARSE_STEP = 13

/** Each element's field is evaluated at the stress points themselves, so nothing is extrapolated. */
export class CellRecovery implements FieldRecovery {
  readonly pointCount: number
  readonly viewCells: Int32Array
  readonly located: CellPoints
  readonly surface: TrueSurface
  private readonly sparse: CellPoints

  constructor(
    private readonly shape: CellShape,
    mesh: CellMesh,
    private readonly kernels: () => CellKernels,
    arena: Arena,
  ) {
    const { count, positions, facets, surfaceCount } = shape.points
    this.pointCount = count
    this.viewCells = shape.grid.mesh.cells
    const { elements, locals } = (this.located = { elements: arena.integers(count), locals: arena.doubles(3 * count) })
    for (let point = 0; point < count; point++) {
      const found = mesh.locate(vec3At(positions, point), facets[point])
      elements[point] = found.element
      locals.set(mesh.cells[found.element].toLocal(found.point), 3 * point)
    }
    const sparseCount = Math.ceil(count / SPARSE_STEP)
    this.sparse = { elements: arena.integers(sparseCount), locals: arena.doubles(3 * sparseCount) }
    for (let i = 0, point = 0; i < sparseCount; i++, point += SPARSE_STEP) {
      this.sparse.elements[i] = elements[point]
      this.sparse.locals.set(locals.subarray(3 * point, 3 * point + 3), 3 * i)
    }
    this.surface = {
      pointCount: surfaceCount,
      near: (samples) => shape.near(samples, mesh),
      corners: () => shape.corners,
      average: (field, wanted) => shape.average.of(field, wanted),
      averageTransposed: (field, sensitivities) => shape.average.transposed(field, sensitivities),
      pointAt: (position) => this.pointAt(position),
    }
  }

  position(point: number): Vec3 {
    return this.shape.boundary.toPart(vec3At(this.shape.points.positions, point))
  }

  elementOf(point: number): number {
    return this.located.elements[point]
  }

  counts(): boolean {
    return true
  }

  private pointAt(position: Vec3): number {
    const { probes, points } = this.shape
    return points.surfaceCount + peakIndex(probes.map((at) => -norm(subtract(at, position))))
  }

  /** Only at a probe. */
  stressAt(position: Vec3): Recover {
    return this.recoverAt(this.pointAt(position))
  }

  private recoverAt(point: number): Recover {
    const width = stressComponentCount(this.shape.tree.dimension)
    return (stress) => Array.from({ length: width }, (_, c) => stress[width * point + c])
  }

  /** `field` is given on the surface alone. */
  surfacePeak(field: ArrayLike<number>): { value: number; at: number[] } {
    const peak = peakIndex(field)
    return { value: field[peak], at: this.position(peak).slice(0, this.shape.tree.dimension) }
  }

  onMaterial(displacement: Float64Array): Float64Array {
    return this.kernels().sample('displacement', displacement, this.located)
  }

  largestDisplacement(displacement: Float64Array): number {
    const { dimension } = this.shape.tree
    return this.kernels().withSamples('displacement', displacement, this.located, (values) =>
      maxNorm(values, dimension),
    )
  }

  largestRotation(displacement: Float64Array): number {
    const { dimension } = this.shape.tree
    const gradients = this.kernels().sample('gradient', displacement, this.sparse)
    let largest = 0
    for (let at = 0; at < gradients.length; at += dimension ** 2) {
      let squared = 0
      for (let a = 1; a < dimension; a++)
        for (let b = 0; b < a; b++)
          squared += (gradients[at + dimension * a + b] - gradients[at + dimension * b + a]) ** 2
      largest = Math.max(largest, squared)
    }
    return Math.sqrt(largest) / 2
  }

  viewField(values: Float32Array): Float32Array {
    return this.shape.views.field(values)
  }

  viewNodal(vector: Float32Array): Float32Array {
    const displacement = Float64Array.from(vector)
    return this.shape.views.nodal(
      this.onMaterial(displacement),
      this.kernels().sample('gradient', displacement, this.located),
    )
  }
}
