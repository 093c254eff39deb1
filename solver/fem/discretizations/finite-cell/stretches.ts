import { add, dot, norm, scale, subtract, vec3At, type Vec3 } from '../../../core/vector'
import { PointBins } from '../../../geometry/mesh/point-bins'
import { centroid, polygonAreaVector } from '../../../geometry/mesh/polygon'
import type { Arena } from '../../../runtime/heap'
import type { CellKernels, CellPoints } from './cell-kernels'
import { NUDGE } from './cut-cell'
import type { Fragments } from './fragments'
import type { PolynomialLoad } from './polynomial-load'
import type { StressPoints } from './stress-points'

/** In spacings of the stress points: the longest patch, and how far a stretch reaches. */
const PATCH = 2
const REACH = 1.5
const GAUSS = 0.5 / Math.sqrt(3)
/** By dimension: points of equal weight, by the shares of a patch's corners. They integrate a quadratic exactly. */
const RULES = {
  2: [
    [0.5 - GAUSS, 0.5 + GAUSS],
    [0.5 + GAUSS, 0.5 - GAUSS],
  ],
  3: [0, 1, 2].map((main) => [0, 1, 2].map((corner) => (corner === main ? 2 / 3 : 1 / 6))),
}

/** A polygon as triangles, or in 2D a wall as segments, with no side longer than `step`. */
function patchesOf({ points, starts }: Fragments, polygon: number, dimension: number, step: number): Vec3[][] {
  const corners = Array.from({ length: starts[polygon + 1] - starts[polygon] }, (_, i) =>
    vec3At(points, starts[polygon] + i),
  )
  if (dimension === 2) for (const corner of corners) corner[2] = 0
  const apart = (a: Vec3, b: Vec3): number => norm(subtract(a, b))
  const halved = (patch: Vec3[]): Vec3[][] => {
    const lengths = patch.map((corner, i) => apart(corner, patch[(i + 1) % patch.length]))
    const longest = lengths.indexOf(Math.max(...lengths))
    if (lengths[longest] <= step) return [patch]
    const ends = [longest, (longest + 1) % patch.length]
    const middle = scale(add(patch[ends[0]], patch[ends[1]]), 0.5)
    return ends.flatMap((end) => halved(patch.with(end, middle)))
  }
  const [first] = corners
  if (dimension === 2) return halved([first, corners.reduce((a, b) => (apart(b, first) > apart(a, first) ? b : a))])
  return corners.slice(2).flatMap((corner, i) => halved([first, corners[i + 1], corner]))
}

/**
 * The stretch of surface around each stress point, integrated element by element. An adjoint that is loaded at single
 * points and read at the same ones would answer with the flexibility of slivers, which has no bound.
 */
export class Stretches {
  /** Those of the rule, patch after patch. */
  private readonly points: CellPoints
  private readonly normals: Vec3[] = []
  /** Patch after patch: the stress points around it, and the share of each one's area that a point of it stands for. */
  private readonly starts = [0]
  private readonly owners: number[] = []
  private readonly shares: number[] = []

  /** `areas` are those of the stress points, in design elements. */
  constructor(
    private readonly kernels: CellKernels,
    private readonly stress: StressPoints,
    private readonly areas: Float64Array,
    arena: Arena,
  ) {
    const { mesh } = kernels
    const { dimension } = mesh
    const bins = new PointBins(stress.positions.subarray(0, 3 * stress.surfaceCount), REACH * stress.spacing)
    const [elements, locals]: number[][] = [[], []]
    for (const cell of mesh.tree.cutLeaves()) {
      const { fragments } = cell.cut!
      for (const [polygon, facet] of fragments.facets.entries())
        for (const patch of patchesOf(fragments, polygon, dimension, (2 * PATCH * stress.spacing) / cell.size)) {
          const [normal, corners] = [cell.cut!.normalOf(polygon), patch.map((corner) => cell.fromLocal(corner))]
          const size = norm(dimension === 2 ? subtract(corners[0], corners[1]) : polygonAreaVector(corners))
          const middle = subtract(centroid(corners), scale(normal, NUDGE))
          const { element, point } = mesh.locate(middle, facet)
          if (point !== middle || !this.share(bins, middle, normal, size / dimension)) continue
          for (const weights of RULES[dimension]) {
            elements.push(element)
            locals.push(
              ...mesh.cells[element].toLocal(corners.map((corner, k) => scale(corner, weights[k])).reduce(add)),
            )
          }
        }
    }
    this.points = { elements: arena.staged(Int32Array.from(elements)), locals: arena.staged(Float64Array.from(locals)) }
  }

  /** Shares an area among the stress points around, so that a smooth load stays smooth. False if there are none. */
  private share(bins: PointBins, at: Vec3, normal: Vec3, area: number): boolean {
    const { owners, shares, starts, stress } = this
    const reach = REACH * stress.spacing
    let total = 0
    bins.some(at, (point, distance) => {
      if (distance >= reach || dot(vec3At(stress.normals, point), normal) < 0.5) return false
      owners.push(point)
      shares.push((1 - (distance / reach) ** 2) ** 2)
      total += shares.at(-1)! * this.areas[point]
      return false
    })
    if (total === 0) return false
    for (let k = starts.at(-1)!; k < shares.length; k++) shares[k] *= area / total
    starts.push(shares.length)
    this.normals.push(normal)
    return true
  }

  /** Takes the derivatives across a patch out of a matrix, in place. */
  private keepAlong(patch: number, matrix: Float64Array): void {
    const { dimension } = this.kernels.mesh
    const normal = this.normals[patch]
    for (let row = 0; row < matrix.length; row += dimension) {
      let across = 0
      for (let axis = 0; axis < dimension; axis++) across += matrix[row + axis] * normal[axis]
      for (let axis = 0; axis < dimension; axis++) matrix[row + axis] -= across * normal[axis]
    }
  }

  /** The mean over each stretch of the displacement's gradient along the surface, row by row. */
  gradients(displacement: Float64Array): Float64Array {
    const { starts, owners, shares } = this
    const { dimension } = this.kernels.mesh
    const width = dimension ** 2
    const [means, sum] = [new Float64Array(width * this.stress.surfaceCount), new Float64Array(width)]
    this.kernels.withSamples('gradient', displacement, this.points, (samples) => {
      for (let patch = 0, at = 0; patch + 1 < starts.length; patch++) {
        for (let entry = 0; entry < width; entry++) sum[entry] = samples[at++]
        for (let point = 1; point < dimension; point++)
          for (let entry = 0; entry < width; entry++) sum[entry] += samples[at++]
        this.keepAlong(patch, sum)
        for (let k = starts[patch]; k < starts[patch + 1]; k++)
          for (let entry = 0, to = width * owners[k]; entry < width; entry++)
            means[to + entry] += shares[k] * sum[entry]
      }
    })
    return means
  }

  /** The transpose of `gradients`, for the stretches that have a matrix. */
  addLoad(matrices: (number[] | undefined)[], load: PolynomialLoad): void {
    const { starts, owners, shares, points } = this
    const { dimension } = this.kernels.mesh
    const own = new Float64Array(dimension ** 2)
    for (let patch = 0; patch + 1 < starts.length; patch++) {
      let isLoaded = false
      for (let k = starts[patch]; k < starts[patch + 1]; k++) {
        const matrix = matrices[owners[k]]
        if (!matrix) continue
        for (let entry = 0; entry < own.length; entry++) own[entry] += shares[k] * matrix[entry]
        isLoaded = true
      }
      if (!isLoaded) continue
      this.keepAlong(patch, own)
      for (let point = dimension * patch; point < dimension * (patch + 1); point++)
        load.addAtGradient(points.elements[point], vec3At(points.locals, point), own)
      own.fill(0)
    }
  }
}
