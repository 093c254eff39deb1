import { add, cross, dot, norm, normalize, scale, subtract, vec3At, type Vec3 } from '../../core/vector'
import { flatten, perpendiculars } from '../mesh/polygon'
import type { CylinderFit, SurfaceSamples } from '../types'

/** Facets that meet at a larger angle make an edge, not a curve. */
export const SMOOTH_ANGLE = (35 * Math.PI) / 180
const MAX_SAMPLES = 20_000
const TRIALS = 80

export interface Facing {
  normal: Vec3
  weight: number
}

interface Sample extends Facing {
  position: Vec3
}

/** The vector from the axis to a point. */
export function radialOffset({ center, axis }: CylinderFit, point: Vec3): Vec3 {
  const offset = subtract(point, center)
  return subtract(offset, scale(axis, dot(offset, axis)))
}

/** The direction most nearly square to all the normals, with its largest component positive. */
export function commonAxis(facings: Facing[]): Vec3 | undefined {
  const rows = [0, 1, 2].map((i) =>
    facings.reduce<Vec3>((row, { normal, weight }) => add(row, scale(normal, weight * normal[i])), [0, 0, 0]),
  )
  // Inverse iteration on the normals' covariance. Its adjugate stays finite where the fit is exact.
  const adjugate = [cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])]
  let axis = adjugate.reduce((best, row) => (norm(row) > norm(best) ? row : best))
  if (!(norm(axis) > 1e-12 * (rows[0][0] + rows[1][1] + rows[2][2]) ** 2)) return undefined
  for (let step = 0; step < 4; step++) axis = normalize(adjugate.map((row) => dot(row, axis)) as Vec3)
  return Math.max(...axis) >= -Math.min(...axis) ? axis : subtract([0, 0, 0], axis)
}

/** The least-squares circle of the points seen along an axis. The centre lies halfway along them. */
export function fitAroundAxis(points: Vec3[], axis: Vec3, weights?: number[]): CylinderFit | undefined {
  const weightOf = (i: number): number => weights?.[i] ?? 1
  const total = points.reduce((sum, _, i) => sum + weightOf(i), 0)
  const mean = points.reduce<Vec3>((sum, point, i) => add(sum, scale(point, weightOf(i) / total)), [0, 0, 0])
  const [u, v] = perpendiculars(axis)
  let [xx, xy, yy, xr, yr, low, high] = [0, 0, 0, 0, 0, Infinity, -Infinity]
  points.forEach((point, i) => {
    const offset = subtract(point, mean)
    const [x, y, weight] = [dot(offset, u), dot(offset, v), weightOf(i) / total]
    xx += weight * x * x
    xy += weight * x * y
    yy += weight * y * y
    xr += (weight * x * (x * x + y * y)) / 2
    yr += (weight * y * (x * x + y * y)) / 2
    low = Math.min(low, dot(offset, axis))
    high = Math.max(high, dot(offset, axis))
  })
  const determinant = xx * yy - xy * xy
  if (!(determinant > 1e-10 * (xx + yy) ** 2)) return undefined
  const [x, y] = [(xr * yy - yr * xy) / determinant, (yr * xx - xr * xy) / determinant]
  const center = add(add(mean, scale(axis, (low + high) / 2)), add(scale(u, x), scale(v, y)))
  return { center, axis, radius: Math.sqrt(x * x + y * y + xx + yy), length: high - low }
}

/** The angle through which the normals turn about an axis in small steps. */
export function smoothArc(facings: Facing[], axis: Vec3): number {
  const angles = flatten([[0, 0, 0], ...facings.map(({ normal }) => normal)], axis)
    .slice(1)
    .map(([x, y]) => Math.atan2(y, x))
    .sort((a, b) => a - b)
  const steps = angles.map((angle, i) => angle - (i > 0 ? angles[i - 1] : angles.at(-1)! - 2 * Math.PI))
  return steps.reduce((arc, step) => (step < SMOOTH_ANGLE ? arc + step : arc), 0)
}

/**
 * The one bore or shaft that the samples lie on, ignoring chamfers and end faces. Undefined if there is none, or if
 * there are several on different axes. In 2D its length is 0.
 */
export function fitCylinder(surface: SurfaceSamples): CylinderFit | undefined {
  if (surface.kind !== 'faces') return undefined
  const all = Array.from({ length: surface.count }, (_, i) => i)
  const sampleAt = (i: number): Sample => ({
    position: vec3At(surface.positions, i),
    normal: vec3At(surface.normals, i),
    weight: surface.weights[i],
  })
  const samples = all.filter((i) => goldenFraction(i) * surface.count < MAX_SAMPLES).map(sampleAt)
  let fit = bestGuess(samples)
  for (const slack of [0.15, 0.08, 0.04, 0.04]) fit &&= refit(onCylinder(fit, samples, slack))
  if (!fit) return undefined
  const { axis } = fit
  const found = onCylinder(fit, samples, 0.04)
  const walls = samples.filter((sample) => isWall(axis, sample))
  const isRound =
    weigh(found) > 0.15 * weigh(samples) &&
    weigh(onCylinder(fit, walls, Infinity)) > 0.85 * weigh(walls) &&
    smoothArc(found, axis) > Math.PI / 6
  return isRound ? fit : undefined
}

/** Spreads 0, 1, 2… evenly between 0 and 1, with no period that a regular mesh could share. */
const goldenFraction = (i: number): number => (i * 0.6180339887498949) % 1
const weigh = (samples: Sample[]): number => samples.reduce((sum, { weight }) => sum + weight, 0)
const isWall = (axis: Vec3, { normal }: Sample): boolean => Math.abs(dot(normal, axis)) < 0.1

function onCylinder(fit: CylinderFit, samples: Sample[], slack: number): Sample[] {
  return samples.filter((sample) => {
    if (!isWall(fit.axis, sample)) return false
    const offset = radialOffset(fit, sample.position)
    const distance = norm(offset)
    return Math.abs(distance / fit.radius - 1) < slack && Math.abs(dot(offset, sample.normal)) > 0.95 * distance
  })
}

function refit(samples: Sample[]): CylinderFit | undefined {
  const axis = commonAxis(samples)
  const points = samples.map(({ position }) => position)
  const weights = samples.map(({ weight }) => weight)
  return axis && fitAroundAxis(points, axis, weights)
}

/** Two samples define a cylinder. Of many such, this is the one with most of the surface on it. */
function bestGuess(samples: Sample[]): CylinderFit | undefined {
  const step = weigh(samples) / 500
  let reached = 0
  const voters = samples.flatMap((sample, i) => {
    const before = Math.floor(reached + goldenFraction(i))
    reached += sample.weight / step
    return new Array<Sample>(Math.floor(reached + goldenFraction(i)) - before).fill(sample)
  })
  let best: CylinderFit | undefined
  let mostVotes = 0
  for (let pair = 0, trials = 0; pair < 50 * TRIALS && trials < TRIALS && voters.length > 0; pair++) {
    const [a, b] = [goldenFraction(pair), (pair * Math.SQRT2) % 1].map((at) => voters[Math.floor(at * voters.length)])
    const across = cross(a.normal, b.normal)
    if (norm(across) < 0.25) continue
    const axis = normalize(across)
    const tangent = cross(axis, b.normal)
    const center = add(
      a.position,
      scale(a.normal, dot(subtract(b.position, a.position), tangent) / dot(a.normal, tangent)),
    )
    const guess: CylinderFit = { center, axis, radius: 0, length: 0 }
    const radii = [a, b].map(({ position }) => norm(radialOffset(guess, position)))
    guess.radius = (radii[0] + radii[1]) / 2
    if (Math.abs(radii[0] - radii[1]) > 0.2 * guess.radius) continue
    trials++
    const agreeing = onCylinder(guess, voters, 0.15)
    // Flat faces touch many cylinders, but their normals do not turn.
    if (agreeing.length > mostVotes && smoothArc(agreeing, axis) > 0.25) [best, mostVotes] = [guess, agreeing.length]
  }
  return best
}
