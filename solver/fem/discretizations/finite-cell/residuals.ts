import { dotProduct } from '../../../core/arrays'
import { vec3At, type Dimension } from '../../../core/vector'
import { stressComponentCount } from '../../../kernels/element-matrices'
import type { NonlinearElements } from '../discretization'
import type { CellDiscretization } from './cell-discretization'
import type { CellPoints } from './cell-kernels'
import { CellNonlinearElements } from './nonlinear-elements'
import { facingOf } from './stress-points'

/** Of the shallower element's depth. */
const STEP = 0.01

/** How far one displacement is from equilibrium, at Young's modulus 1. */
export interface Residual {
  /** In each element, the size of the stress that is out of balance. */
  stress: Float64Array
  /** Its square times the element's volume, which goes with the element's part in the error of the energy. */
  energy: Float64Array
  /** The stress itself on the surface and at the probes. */
  surfaceStress: Float64Array
}

function squaredTraction(
  stress: Float64Array,
  at: number,
  normals: Float64Array,
  n: number,
  dimension: Dimension,
): number {
  const x = normals[n]
  const y = normals[n + 1]
  if (dimension === 2)
    return (stress[at] * x + stress[at + 2] * y) ** 2 + (stress[at + 2] * x + stress[at + 1] * y) ** 2
  const z = normals[n + 2]
  return (
    (stress[at] * x + stress[at + 3] * y + stress[at + 5] * z) ** 2 +
    (stress[at + 3] * x + stress[at + 1] * y + stress[at + 4] * z) ** 2 +
    (stress[at + 5] * x + stress[at + 4] * y + stress[at + 2] * z) ** 2
  )
}

/**
 * An error indicator: the traction that is left on free surfaces, and the jumps of stress and of its slope from element
 * to element. On an even mesh of quadratic elements, only the slope jumps.
 */
export class Residuals {
  /** 1 for each element that is not refined, and whose error is not counted. */
  readonly frozen: Uint8Array
  /** For each point of a joint: itself in the two elements, and then a point a small step across it in each. */
  private readonly pairs: CellPoints
  /** What each pair stands for: a share of its smaller cell's face. */
  private readonly shares: Float64Array
  private readonly onSurface: CellPoints
  private readonly freePoints: Int32Array

  constructor(private readonly cells: CellDiscretization) {
    const { mesh, shape, arena, recovery, integrals } = cells
    this.frozen = Uint8Array.from(mesh.cells, (cell) => Number(shape.isAtConcentratedLoad(cell)))
    const joints = mesh.joints.filter(({ first, second }) => !this.frozen[first] && !this.frozen[second])
    const count = joints.reduce((total, { points }) => total + points.length, 0)
    const { elements, locals } = (this.pairs = {
      elements: arena.integers(4 * count),
      locals: arena.doubles(12 * count),
    })
    this.shares = new Float64Array(count)
    let at = 0
    for (const { first, second, axis, points } of joints) {
      const fullness = Math.min(mesh.pieces[first].moments[0], mesh.pieces[second].moments[0])
      const step = STEP * Math.min(mesh.depth(first, axis), mesh.depth(second, axis))
      for (const point of points) {
        this.shares[at / 4] = (fullness * mesh.cells[first].size ** (mesh.dimension - 1)) / points.length
        for (let i = 0; i < 4; i++, at++) {
          const { center, size } = mesh.cells[(elements[at] = i & 1 ? second : first)]
          for (let c = 0; c < 3; c++)
            locals[3 * at + c] = (2 * (point[c] - center[c] + (c === axis && i > 1 ? step : 0))) / size
        }
      }
    }
    const { surfaceCount, normals } = shape.points
    const { located } = recovery
    this.onSurface = {
      elements: located.elements.subarray(0, surfaceCount + shape.probes.length),
      locals: located.locals,
    }
    const isFree = (point: number): boolean =>
      !((integrals.usedFacings[located.elements[point]] >> facingOf(vec3At(normals, point))) & 1)
    this.freePoints = new Int32Array(surfaceCount).map((_, point) => point).filter(isFree)
  }

  /** Adds to each element the squared jumps at its joints, and the shares of its faces that they stand for. */
  private addJumps(sides: Float64Array, jumps: Float64Array, faces: Float64Array): void {
    const { shares, pairs, cells } = this
    const { dimension } = cells
    const width = stressComponentCount(dimension)
    for (let pair = 0; pair < shares.length; pair++) {
      let squared = 0
      for (let c = 0, at = 4 * width * pair; c < width; c++, at++) {
        const jump = sides[at] - sides[at + width]
        // A linear stress misses a parabola at its ends by a twelfth of the jump in slope, times the depth.
        const bend = (sides[at + 2 * width] - sides[at + 3 * width] - jump) / (12 * STEP)
        squared += (c < dimension ? 1 : 2) * ((jump / 2) ** 2 + bend ** 2)
      }
      for (let side = 4 * pair; side < 4 * pair + 2; side++) {
        jumps[pairs.elements[side]] += shares[pair] * squared
        faces[pairs.elements[side]] += shares[pair]
      }
    }
  }

  /** `large` is given where the deformation is. */
  of(displacement: Float64Array, large?: NonlinearElements): Residual {
    const { kernels, mesh, shape, elementCount } = this.cells
    const { dimension } = mesh
    const width = stressComponentCount(dimension)
    const withStress = <Result>(points: CellPoints, work: (stress: Float64Array) => Result): Result =>
      large instanceof CellNonlinearElements
        ? work(large.secondPiolaStress(displacement, points))
        : kernels.withSamples('stress', displacement, points, work)
    const [jumps, faces, tractions, areas] = [0, 1, 2, 3].map(() => new Float64Array(elementCount))
    withStress(this.pairs, (sides) => this.addJumps(sides, jumps, faces))

    // What only the facets of a curved face leave is no error.
    const surfaceStress = withStress(this.onSurface, (stress) => new Float64Array(stress))
    const { normals, areas: own } = shape.points
    for (const point of this.freePoints) {
      const element = this.onSurface.elements[point]
      const onFacet = squaredTraction(surfaceStress, width * point, normals, 3 * point, dimension)
      const onFace = squaredTraction(surfaceStress, width * point, shape.average.smoothNormals, 3 * point, dimension)
      tractions[element] += own[point] * Math.min(onFacet, onFace)
      areas[element] += own[point]
    }

    const stress = jumps.map((jump, e) =>
      this.frozen[e] ? 0 : Math.sqrt(jump / (faces[e] || 1) + tractions[e] / (areas[e] || 1)),
    )
    const energy = stress.map((value, e) => value * value * mesh.volumeScale(e) * mesh.pieces[e].moments[0])
    return { stress, energy, surfaceStress }
  }

  /** uᵀKu at Young's modulus 1. */
  energyOf(displacement: Float64Array): number {
    const { kernels, elementCount } = this.cells
    const forces = new Float64Array(displacement.length)
    kernels.multiply(0, new Float64Array(elementCount).fill(1), displacement, forces)
    return dotProduct(displacement, forces)
  }
}
