import { InputError } from '../../core/errors'
import { add, dot, norm, normalize, scale, subtract, type Vec3 } from '../../core/vector'
import type { TriangleMesh } from '../types'
import { perpendiculars, readPolygon } from './polygon'
import { flipTriangle } from './topology'

const FEWEST_SEGMENTS = 48
const MAX_SEGMENTS = 256
const MAX_SPHERE_SEGMENTS = 128

/** Anticlockwise seen from outside. Bit a of a corner's number is its side on axis a. */
export const CUBE_SIDES = ['0462', '1375', '0154', '2673', '0231', '4576'].map((side) => [...side].map(Number))

/** A closed outline, and the face that each side becomes. Side i runs from point i to the next. */
export interface Loop {
  points: Vec3[]
  faces: number[]
}

/**
 * Sweeps planar loops along a vector, about which the outer loops and the triangles of `cap` run anticlockwise.
 * The two ends become the last two faces.
 */
export function sweep(loops: Loop[], cap: number[], along: Vec3): TriangleMesh {
  const base = loops.flatMap((loop) => loop.points)
  const top = base.length
  const triangles: number[] = []
  const faces: number[] = []
  let first = 0
  for (const loop of loops) {
    loop.faces.forEach((face, side) => {
      const [a, b] = [first + side, first + ((side + 1) % loop.points.length)]
      triangles.push(a, b, top + b, a, top + b, top + a)
      faces.push(face, face)
    })
    first += loop.points.length
  }
  const end = faces.reduce((most, face) => Math.max(most, face), 0) + 1
  for (let at = 0; at < cap.length; at += 3) {
    triangles.push(cap[at], cap[at + 2], cap[at + 1], top + cap[at], top + cap[at + 1], top + cap[at + 2])
    faces.push(end, end + 1)
  }
  return pack([...base, ...base.map((point) => add(point, along))], triangles, faces)
}

function pack(points: Vec3[], triangles: number[], faces: number[]): TriangleMesh {
  return {
    positions: Float64Array.from(points.flat()),
    triangles: Uint32Array.from(triangles),
    faces: Uint32Array.from(faces),
  }
}

export function boxMesh(min: Vec3, max: Vec3): TriangleMesh {
  const flat = min.findIndex((low, axis) => !(max[axis] > low))
  if (flat >= 0) throw new InputError(`The box has no volume. Make its max greater than its min in ${'xyz'[flat]}.`)
  const points = Array.from(
    { length: 8 },
    (_, corner) => min.map((low, axis) => ((corner >> axis) & 1 ? max[axis] : low)) as Vec3,
  )
  return pack(
    points,
    CUBE_SIDES.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]),
    CUBE_SIDES.flatMap((_, face) => [face, face]),
  )
}

export function prismMesh(outline: number[][], along: Vec3): TriangleMesh {
  const { points, normal, triangles } = readPolygon(outline)
  const height = dot(normal, along)
  if (!(Math.abs(height) > 1e-9 * norm(along))) {
    throw new InputError('The polygon has no volume. Give an "extrude" vector that leaves its plane.')
  }
  const mesh = sweep([{ points, faces: [...points.keys()] }], triangles, along)
  if (height < 0) for (let i = 0; i < mesh.triangles.length / 3; i++) flipTriangle(mesh.triangles, i)
  return mesh
}

/** A multiple of four, so that a round shape reaches its true bounds. */
function segmentCount(radius: number, tolerance: number, most: number): number {
  if (!(radius > 0)) throw new InputError('The shape has no volume. Give it a radius greater than 0.')
  const needed = Math.PI / Math.acos(Math.max(0, 1 - tolerance / radius))
  return Math.max(FEWEST_SEGMENTS, Math.min(most, 4 * Math.ceil(needed / 4)))
}

/** Evenly spaced unit vectors around an axis, anticlockwise. */
export function spokes(axis: Vec3, count: number): Vec3[] {
  const [u, v] = perpendiculars(axis)
  const exact = (value: number): number => (Math.abs(value) < 1e-15 ? 0 : value)
  return Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count
    return add(scale(u, exact(Math.cos(angle))), scale(v, exact(Math.sin(angle))))
  })
}

export function cylinderAxis(from: Vec3, to: Vec3): Vec3 {
  const along = subtract(to, from)
  if (!(norm(along) > 0)) throw new InputError('The cylinder has no length. Make its "from" and "to" differ.')
  return normalize(along)
}

export function cylinderMesh(from: Vec3, to: Vec3, radius: number, tolerance: number): TriangleMesh {
  const count = segmentCount(radius, tolerance, MAX_SEGMENTS)
  const points = spokes(cylinderAxis(from, to), count).map((spoke) => add(from, scale(spoke, radius)))
  const cap: number[] = []
  for (let step = 1; step < count; step *= 2) {
    for (let i = 0; i + step < count; i += 2 * step) {
      const last = i + 2 * step < count ? i + 2 * step : 0
      if (last !== i) cap.push(i, i + step, last)
    }
  }
  return sweep([{ points, faces: points.map(() => 0) }], cap, subtract(to, from))
}

export function sphereMesh(center: Vec3, radius: number, tolerance: number): TriangleMesh {
  // A facet sags in two directions.
  const count = segmentCount(radius, tolerance / 2, MAX_SPHERE_SEGMENTS)
  const circle = spokes([0, 0, 1], count)
  const points: Vec3[] = [add(center, [0, 0, radius]), add(center, [0, 0, -radius])]
  for (const [height, width] of circle.slice(1, count / 2)) {
    for (const [x, y] of circle) points.push(add(center, scale([x * width, y * width, height], radius)))
  }
  const vertex = (ring: number, i: number): number =>
    ring === 0 ? 0 : ring === count / 2 ? 1 : 2 + (ring - 1) * count + (i % count)
  const triangles: number[] = []
  for (let ring = 0; ring < count / 2; ring++) {
    for (let i = 0; i < count; i++) {
      if (ring > 0) triangles.push(vertex(ring, i), vertex(ring + 1, i + 1), vertex(ring, i + 1))
      if (ring < count / 2 - 1) triangles.push(vertex(ring, i), vertex(ring + 1, i), vertex(ring + 1, i + 1))
    }
  }
  return pack(points, triangles, new Array<number>(triangles.length / 3).fill(0))
}
