import { add, cross, dot, norm, normalize, scale, subtract, type Vec3 } from '../../../solver/core/vector'
import { across, type MeshBuilder } from '../geometry/mesh-builder'

// `unit` is the size of a small symbol, the same all over a scene.

export const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

export const ARROW_UNITS = 7

export function arrow(builder: MeshBuilder, tail: Vec3, tip: Vec3, unit: number): void {
  const direction = normalize(subtract(tip, tail))
  builder.cylinder(tail, subtract(tip, scale(direction, 1.5 * unit)), 0.17 * unit)
  builder.cone(tip, direction, 1.6 * unit, 0.55 * unit)
}

/** Pushes on a surface from outside, or else starts on it. Returns the place for its label. */
export function forceArrow(
  builder: MeshBuilder,
  at: Vec3,
  normal: Vec3,
  force: Vec3,
  unit: number,
  length = ARROW_UNITS * unit,
): Vec3 {
  const along = scale(normalize(force), length)
  const pushes = dot(normalize(force), normal) < -0.3
  arrow(builder, pushes ? subtract(at, along) : at, pushes ? at : add(at, along), unit)
  return add(at, scale(normalize(force), (pushes ? -1 : 1) * (length + 1.4 * unit)))
}

/** Three quarters of a turn about `axis`, by the right-hand rule. Returns the place for its label. */
export function turnArrow(builder: MeshBuilder, center: Vec3, axis: Vec3, radius: number, unit: number): Vec3 {
  const direction = normalize(axis)
  const [u, v] = across(direction)
  const spoke = (angle: number): Vec3 => add(scale(u, Math.cos(angle)), scale(v, Math.sin(angle)))
  const sweep = 1.45 * Math.PI
  const path = Array.from({ length: 25 }, (_, i) => add(center, scale(spoke((sweep * i) / 24), radius)))
  builder.tube(path, 0.15 * unit)
  const onward = cross(direction, spoke(sweep + (0.5 * unit) / radius))
  builder.cone(add(path[24], scale(onward, 1.3 * unit)), onward, 1.4 * unit, 0.5 * unit)
  return add(center, scale(spoke(Math.PI / 2), radius + 1.6 * unit))
}

/** A pyramid on a plate, with its point at what it holds. */
export function pedestal(builder: MeshBuilder, tip: Vec3, toward: Vec3, unit: number): void {
  builder.cone(tip, toward, 2.1 * unit, 1.5 * unit, 4)
  const [u, v] = across(toward)
  const halves = [scale(u, 1.7 * unit), scale(v, 1.7 * unit), scale(toward, 0.14 * unit)]
  builder.box(subtract(tip, scale(toward, 2.2 * unit)), halves)
}

export function coil(builder: MeshBuilder, from: Vec3, to: Vec3, unit: number): void {
  const along = subtract(to, from)
  if (norm(along) === 0) return
  const [u, v] = across(normalize(along))
  const [turns, perTurn] = [8, 12]
  const path = Array.from({ length: turns * perTurn + 1 }, (_, i) => {
    const angle = (2 * Math.PI * i) / perTurn
    const radius = 0.9 * unit * Math.min(1, i / 3, (turns * perTurn - i) / 3)
    const spoke = add(scale(u, radius * Math.cos(angle)), scale(v, radius * Math.sin(angle)))
    return add(add(from, scale(along, 0.14 + (0.72 * i) / (turns * perTurn))), spoke)
  })
  builder.tube(path, 0.14 * unit, 6)
  builder.cylinder(from, path[0], 0.14 * unit, 6)
  builder.cylinder(path[path.length - 1], to, 0.14 * unit, 6)
}

export function dashpot(builder: MeshBuilder, from: Vec3, to: Vec3, unit: number): void {
  const between = (fraction: number): Vec3 => add(from, scale(subtract(to, from), fraction))
  builder.cylinder(from, to, 0.16 * unit, 8)
  builder.cylinder(between(0.25), between(0.6), 0.48 * unit)
}
