import type { Loading } from '../../analysis/loading'
import { misesProduct } from '../../analysis/stress/stress-history'
import { peakIndex } from '../../core/arrays'
import { unravel } from '../../core/grid'
import { norm, subtract, vec3At, type Vec3 } from '../../core/vector'
import type { Structure } from '../../fem/structure'
import { interpolate } from '../../geometry/export/fit-skin'
import type { LevelSetGrid } from '../../geometry/level-set/level-set-grid'
import { stressComponentCount } from '../../kernels/element-matrices'
import { squaredDistances } from '../../optimize/rules/voxels'
import { SCHEDULE } from '../../optimize/schedule'

const { radius, wall } = SCHEDULE.shape.bubble

/**
 * The topological derivative of compliance, up to a factor: what a small round hole costs. In plane stress it is
 * (σ₁ + σ₂)² + 2 (σ₁ − σ₂)², and in 3D 10 (1 + ν) σ : σ − (1 + 5ν) (tr σ)².
 */
export function holeCost(stress: Float64Array, point: number, dimension: 2 | 3, poissonsRatio: number): number {
  const at = point * stressComponentCount(dimension)
  const trace = stress[at] + stress[at + 1] + (dimension === 3 ? stress[at + 2] : 0)
  const squared = (2 * misesProduct(stress, stress, dimension, at, at) + trace ** 2) / 3
  return dimension === 2
    ? 4 * squared - trace ** 2
    : 10 * (1 + poissonsRatio) * squared - (1 + 5 * poissonsRatio) * trace ** 2
}

/** Where a hole with a wall around it costs least, in cells, with that cost over the largest. Undefined if none fits. */
export function findBubble(
  structure: Structure,
  loadings: Loading[],
  space: LevelSetGrid,
  levels: Float32Array,
): { center: Vec3; cost: number } | undefined {
  const { discretization, material, part } = structure
  const { recovery } = discretization
  const costs = new Float64Array(recovery.pointCount)
  for (const displacement of loadings.flatMap((each) => (each.structure === structure ? each.displacements() : []))) {
    const stress = material.stress(displacement)
    const own = costs.map((_, point) => holeCost(stress, point, part.dimension, part.material.poissonsRatio))
    const largest = own[peakIndex(own)] || 1
    own.forEach((cost, point) => (costs[point] += cost / largest))
  }
  const isOutside = Uint8Array.from(levels.map((level, cell) => Number(level < 0 || space.free[cell] < 0.5)))
  const points = space.toCells(Float64Array.from([...costs.keys()].flatMap((point) => recovery.position(point))))
  const room = interpolate(squaredDistances(space.grid, isOutside), space.grid, points)
  const best = peakIndex(
    costs.map((cost, point) => (room[point] >= ((radius + wall) * space.refinement) ** 2 ? -cost : NaN)),
  )
  return room[best] >= ((radius + wall) * space.refinement) ** 2
    ? { center: vec3At(points, best), cost: costs[best] }
    : undefined
}

/** A level set with a hole at a point. */
export function withBubble({ grid, refinement }: LevelSetGrid, levels: Float32Array, center: Vec3): Float32Array {
  const half: Vec3 = [0.5, 0.5, grid.dimension === 3 ? 0.5 : 0]
  const corner = subtract(center, half)
  return levels.map((level, cell) =>
    Math.min(level, norm(subtract(unravel(cell, grid.counts), corner)) - radius * refinement),
  )
}
