import { cross, scale, subtract, vec3At, type Vec3 } from '../../../core/vector'
import { meshArea } from '../../../geometry/mesh/measure'
import { perpendiculars } from '../../../geometry/mesh/polygon'
import { sum } from '../../../core/arrays'
import type { Arena } from '../../../runtime/heap'
import type { ShapeOperators } from '../discretization'
import type { CellKernels, CellPoints } from './cell-kernels'
import type { CellShape } from './cell-shape'
import { PolynomialLoad } from './polynomial-load'
import { Stretches } from './stretches'
import { stressStiffnessTransposed } from './stress-stiffness'

/** The axes of each stress component. */
const COMPONENTS = {
  2: [0, 0, 1, 1, 0, 1],
  3: [0, 0, 1, 1, 2, 2, 0, 1, 1, 2, 2, 0],
}
/** In design elements, and in a point's own cell: how far under the surface its element is sought. */
const DEPTH = { most: 0.25, ofCell: 0.3 }

/** A symmetric tensor in the tangent plane: ss, tt and st. In 2D, t runs through the thickness. */
type InPlane = [number, number, number]

/**
 * Hadamard's shape derivatives, at the points of the true surface. A free surface is in plane stress, so only the
 * strain along it is used, which the elements give far better than that across it.
 */
export class SurfaceOperators implements ShapeOperators {
  readonly areas: Float64Array
  readonly normals: Float64Array
  readonly stretches: Stretches
  private readonly dimension: 2 | 3
  /** Each takes the field of the element just under it. A sliver's own slope across the surface means nothing. */
  private readonly points: CellPoints
  /** Those places under the surface, and their depths in the part's units. */
  private readonly below: CellPoints
  private readonly depths: Float64Array
  /** The directions s and t at each point. */
  private readonly tangents: Float64Array
  private readonly weighed = new Map<string, { of: Float64Array; weights: Float64Array }>()

  constructor(
    private readonly kernels: CellKernels,
    { points, average, boundary }: CellShape,
    private readonly located: CellPoints,
    arena: Arena,
  ) {
    const { dimension, elementSize, grid, surface } = boundary
    const count = points.surfaceCount
    const unit = dimension === 2 ? elementSize * grid.spacing[2] : meshArea(surface) / sum(points.areas)
    this.dimension = dimension
    this.areas = points.areas.map((area) => area * unit)
    this.normals = average.smoothNormals
    this.stretches = new Stretches(
      kernels,
      points,
      this.areas.map((area) => area / (elementSize * grid.spacing[2])),
      arena,
    )
    const elements = arena.integers(count)
    this.points = { elements, locals: arena.doubles(3 * count) }
    this.below = { elements, locals: arena.doubles(3 * count) }
    this.depths = new Float64Array(count)
    this.tangents = new Float64Array(6 * count)
    for (let point = 0; point < count; point++) {
      const normal = vec3At(this.normals, point)
      const tangents: Vec3[] = dimension === 2 ? [cross([0, 0, 1], normal), [0, 0, 0]] : perpendiculars(normal)
      this.tangents.set(tangents.flat(), 6 * point)

      const [{ mesh }, own, at] = [kernels, located.elements[point], vec3At(points.positions, point)]
      const depth = Math.min(DEPTH.most, DEPTH.ofCell * mesh.cells[own].size)
      const under = subtract(at, scale(normal, depth))
      const element = mesh.elementAt(under)
      const localOf = (place: Vec3): Vec3 =>
        element < 0 ? vec3At(located.locals, point) : mesh.cells[element].toLocal(place)
      elements[point] = element < 0 ? own : element
      this.points.locals.set(localOf(at), 3 * point)
      this.below.locals.set(localOf(under), 3 * point)
      this.depths[point] = element < 0 ? 0 : depth * elementSize
    }
  }

  /** The symmetric part, in a point's tangent plane, of a matrix that starts at `first`. */
  private inPlane(point: number, matrices: ArrayLike<number>, first: number): InPlane {
    const { dimension, tangents } = this
    const [s, t] = [6 * point, 6 * point + 3]
    const part: InPlane = [0, 0, 0]
    for (let i = 0; i < dimension; i++)
      for (let j = 0; j < dimension; j++) {
        const value = matrices[first + dimension * i + j]
        part[0] += tangents[s + i] * value * tangents[s + j]
        part[1] += tangents[t + i] * value * tangents[t + j]
        part[2] += ((tangents[s + i] * tangents[t + j] + tangents[t + i] * tangents[s + j]) * value) / 2
      }
    return part
  }

  /** Hooke's law at modulus 1. It is its own transpose. */
  private stressOf([ss, tt, st]: InPlane): InPlane {
    if (this.dimension === 2) return [ss, 0, 0]
    const nu = this.kernels.poissonsRatio
    return [(ss + nu * tt) / (1 - nu * nu), (tt + nu * ss) / (1 - nu * nu), st / (1 + nu)]
  }

  /** The displacement gradient at each point, row by row. An adjoint's is taken over the `stretches`. */
  gradients(displacement: Float64Array): Float64Array {
    return this.kernels.sample('gradient', displacement, this.points)
  }

  /** A point's stress components as a matrix. A sensitivity to a shear component is shared by two entries. */
  matrixOf(components: ArrayLike<number>, point: number, shear: 1 | 0.5): number[] {
    const { dimension } = this
    const axes = COMPONENTS[dimension]
    const matrix = new Array<number>(dimension ** 2)
    for (let c = 0, width = axes.length / 2; c < width; c++) {
      const [i, j] = [axes[2 * c], axes[2 * c + 1]]
      matrix[dimension * i + j] = matrix[dimension * j + i] = components[width * point + c] * (i === j ? 1 : shear)
    }
    return matrix
  }

  /** area · (the samples of a) · (what `weigh` makes of b). The same state b meets one adjoint after another. */
  private products(
    kind: 'gradient' | 'displacement',
    a: Float64Array,
    b: Float64Array,
    weigh: () => Float64Array,
  ): Float64Array {
    const known = this.weighed.get(kind)
    const weights = known?.of.every((value, i) => value === b[i]) ? known.weights : weigh()
    if (weights !== known?.weights) this.weighed.set(kind, { of: b.slice(), weights })
    const products = new Float64Array(this.areas.length)
    const width = weights.length / products.length
    const samples = kind === 'gradient' ? this.stretches.gradients(a) : this.kernels.sample(kind, a, this.points)
    for (let point = 0, at = 0; point < products.length; point++) {
      for (const end = at + width; at < end; at++) products[point] += samples[at] * weights[at]
      products[point] *= this.areas[point]
    }
    return products
  }

  stiffnessProducts(a: Float64Array, b: Float64Array): Float64Array {
    return this.products('gradient', a, b, () => {
      const [stresses, width] = [this.gradients(b), this.dimension ** 2]
      for (let at = 0; at < stresses.length; at += width)
        stresses.set(this.hooke(at / width, stresses.subarray(at, at + width)), at)
      return stresses
    })
  }

  massProducts(a: Float64Array, b: Float64Array): Float64Array {
    return this.products('displacement', a, b, () => this.kernels.sample('displacement', b, this.points))
  }

  /** area · stress : (AᵀB), where A and B are matrices at each point. */
  contracted(stress: Float64Array, ofA: Float64Array, ofB: Float64Array): Float64Array {
    const { dimension } = this
    return this.areas.map((area, point) => {
      const matrix = this.matrixOf(stress, point, 1)
      let product = 0
      for (let c = 0, row = point * dimension ** 2; c < dimension; c++, row += dimension)
        for (let i = 0; i < dimension; i++)
          for (let j = 0; j < dimension; j++) product += matrix[dimension * i + j] * ofA[row + i] * ofB[row + j]
      return area * product
    })
  }

  stressStiffnessProducts(a: Float64Array, b: Float64Array, stress: Float64Array): Float64Array {
    return this.contracted(stress, this.gradients(a), this.gradients(b))
  }

  stressStiffnessTransposed(a: Float64Array, b: Float64Array): Float64Array {
    return stressStiffnessTransposed(this.kernels, a, b)
  }

  /** Hooke's law in a point's tangent plane, on matrices. It turns strain into stress, and ∂f/∂stress into ∂f/∂strain. */
  hooke(point: number, byStress: ArrayLike<number>): number[] {
    const { dimension, tangents } = this
    const [ss, tt, st] = this.stressOf(this.inPlane(point, byStress, 0))
    const [s, t] = [vec3At(tangents, 2 * point), vec3At(tangents, 2 * point + 1)]
    const matrix: number[] = []
    for (let i = 0; i < dimension; i++)
      for (let j = 0; j < dimension; j++)
        matrix.push(ss * s[i] * s[j] + tt * t[i] * t[j] + st * (s[i] * t[j] + t[i] * s[j]))
    return matrix
  }

  /** `byGradient` turns a point's ∂f/∂stress into ∂f/∂(displacement gradient). */
  stressTransposed(
    sensitivities: Float64Array,
    byGradient: (point: number, byStress: number[]) => number[] = this.hooke.bind(this),
  ): Float64Array {
    const load = new PolynomialLoad(this.kernels)
    const width = COMPONENTS[this.dimension].length / 2
    const matrices = new Array<number[] | undefined>(this.areas.length)
    for (let point = 0; point < matrices.length; point++) {
      let isLoaded = false
      for (let at = width * point; at < width * (point + 1); at++) isLoaded ||= sensitivities[at] !== 0
      if (isLoaded) matrices[point] = byGradient(point, this.matrixOf(sensitivities, point, 0.5))
    }
    this.stretches.addLoad(matrices, load)
    return load.onNodes()
  }

  displacementTransposed(sensitivities: Float64Array): Float64Array {
    const { dimension } = this
    const { elements, locals } = this.located
    const load = new PolynomialLoad(this.kernels)
    elements.forEach((element, point) => {
      const force = sensitivities.subarray(dimension * point, dimension * (point + 1))
      if (force.some((value) => value !== 0)) load.addAtValue(element, vec3At(locals, point), force)
    })
    return load.onNodes()
  }

  stressSlopes(displacements: Float64Array[]): Float64Array {
    const { dimension, points, below } = this
    const [largest, slopes] = [0, 1].map(() => new Float64Array(this.areas.length))
    for (const displacement of displacements) {
      const both = [points, below].map((at) => this.kernels.sample('gradient', displacement, at))
      for (let point = 0; point < slopes.length; point++) {
        const [here, under] = both.map((gradients) => {
          const [ss, tt, st] = this.stressOf(this.inPlane(point, gradients, point * dimension ** 2))
          return Math.sqrt(ss * ss - ss * tt + tt * tt + 3 * st * st)
        })
        if (here <= largest[point]) continue
        largest[point] = here
        slopes[point] = (1 - under / here) / (this.depths[point] || Infinity)
      }
    }
    return slopes
  }
}
