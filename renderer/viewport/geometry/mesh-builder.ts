import { add, cross, dot, norm, normalize, scale, subtract, type Vec3 } from '../../../solver/core/vector'
import type { DisplayMesh } from '../drawing/scene'

/** Two unit vectors that make a right-handed frame with `axis`. For an axis in the xy plane, the first lies in it too. */
export function across(axis: Vec3): [Vec3, Vec3] {
  const first = normalize(cross(Math.abs(axis[2]) < 0.9 ? [0, 0, 1] : [0, 1, 0], axis))
  return [first, cross(axis, first)]
}

/** Gathers small shapes into one mesh. */
export class MeshBuilder {
  private readonly positions: number[] = []
  private readonly normals: number[] = []
  private readonly triangles: number[] = []
  private readonly edges: number[] = []

  vertex(position: Vec3, normal: Vec3): number {
    this.normals.push(...normal)
    return this.positions.push(...position) / 3 - 1
  }

  /** A convex polygon of vertices, anticlockwise seen from outside. */
  polygon(vertices: number[]): void {
    for (let i = 2; i < vertices.length; i++) this.triangles.push(vertices[0], vertices[i - 1], vertices[i])
  }

  edge(from: number, to: number): void {
    this.edges.push(from, to)
  }

  flat(corners: Vec3[], normal: Vec3): void {
    this.polygon(corners.map((corner) => this.vertex(corner, normal)))
  }

  /** Turns a profile of [distance along the axis, radius] about a unit axis. A `round` profile has no creases. */
  revolve(origin: Vec3, axis: Vec3, profile: number[][], sides = 20, round = false): void {
    const [u, v] = across(axis)
    const ring = (at: number, from: number, to: number): number[] =>
      Array.from({ length: sides }, (_, side) => {
        const angle = (2 * Math.PI * (side + 0.5)) / sides
        const outward = add(scale(u, Math.cos(angle)), scale(v, Math.sin(angle)))
        const [before, after] = [profile[from] ?? profile[at], profile[to] ?? profile[at]]
        const normal = add(scale(outward, after[0] - before[0]), scale(axis, before[1] - after[1]))
        const position = add(origin, add(scale(axis, profile[at][0]), scale(outward, profile[at][1])))
        return this.vertex(position, normalize(normal))
      })
    for (let i = 1; i < profile.length; i++) {
      this.band(ring(i - 1, round ? i - 2 : i - 1, i), ring(i, i - 1, round ? i + 1 : i))
    }
  }

  cylinder(from: Vec3, to: Vec3, radius: number, sides?: number): void {
    const length = norm(subtract(to, from))
    if (length === 0) return
    const profile = [0, 0, length, length].map((along, i) => [along, i % 3 === 0 ? 0 : radius])
    this.revolve(from, normalize(subtract(to, from)), profile, sides)
  }

  /** With its point at `tip`, pointing along the unit `direction`. */
  cone(tip: Vec3, direction: Vec3, length: number, radius: number, sides?: number): void {
    const profile = [-length, -length, 0].map((along, i) => [along, i === 1 ? radius : 0])
    this.revolve(tip, direction, profile, sides)
  }

  sphere(center: Vec3, radius: number): void {
    const angles = Array.from({ length: 11 }, (_, i) => (Math.PI * i) / 10)
    const profile = angles.map((angle) => [-radius * Math.cos(angle), radius * Math.sin(angle)])
    this.revolve(center, [0, 0, 1], profile, 20, true)
  }

  /** `halves` are three right-handed vectors from the centre to the middle of a face. */
  box(center: Vec3, halves: Vec3[]): void {
    for (let axis = 0; axis < 3; axis++) {
      for (const side of [1, -1]) {
        const [out, u, v] = [scale(halves[axis], side), scale(halves[(axis + 1) % 3], side), halves[(axis + 2) % 3]]
        const corners = [add(u, v), subtract(v, u), scale(add(u, v), -1), subtract(u, v)]
        this.flat(
          corners.map((corner) => add(add(center, out), corner)),
          normalize(out),
        )
      }
    }
  }

  /** A round wire along a smooth path. */
  tube(path: Vec3[], radius: number, sides = 8): void {
    let previous: number[] | undefined
    let u: Vec3 | undefined
    path.forEach((point, i) => {
      const tangent = normalize(subtract(path[i + 1] ?? point, path[i - 1] ?? point))
      // Carried along from the last ring, so that the wire does not twist.
      const first = (u = u ? normalize(subtract(u, scale(tangent, dot(u, tangent)))) : across(tangent)[0])
      const ring = Array.from({ length: sides }, (_, side) => {
        const angle = (2 * Math.PI * side) / sides
        const outward = add(scale(first, Math.cos(angle)), scale(cross(tangent, first), Math.sin(angle)))
        return this.vertex(add(point, scale(outward, radius)), outward)
      })
      if (previous) this.band(previous, ring)
      previous = ring
    })
  }

  build(): DisplayMesh {
    return {
      positions: Float32Array.from(this.positions),
      normals: Float32Array.from(this.normals),
      triangles: Uint32Array.from(this.triangles),
      edges: Uint32Array.from(this.edges),
    }
  }

  private band(low: number[], high: number[]): void {
    low.forEach((_, i) => this.polygon([low[i], low[(i + 1) % low.length], high[(i + 1) % low.length], high[i]]))
  }
}

export function buildMesh(draw: (builder: MeshBuilder) => void): DisplayMesh {
  const builder = new MeshBuilder()
  draw(builder)
  return builder.build()
}
