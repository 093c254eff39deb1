import { cross, dot, norm, normalize, subtract, vec3At, type Vec3 } from '../core/vector'
import { commonAxis, fitAroundAxis, radialOffset, SMOOTH_ANGLE, type Facing } from './cylinder-fit'
import { areaVectors, boundsDiagonal, meshBounds, normalizeAll, surfaceTolerance, triangleCorners } from './measure'
import { DisjointSets, edgeTwins, groupByLabel, nextEdge, triangleOf, type Labels } from './topology'
import type { CylinderFit, TriangleMesh } from './types'

/** Fewer facets can lie on a circle by chance: a flat side between two chamfers does. */
const FEWEST_CYLINDER_FACETS = 4

/** A mesh with what it takes to walk over it and to judge sets of its triangles. */
export class Surface {
  readonly twins: Int32Array
  readonly normals: Float64Array
  readonly areas: Float64Array
  readonly tolerance: number

  constructor(readonly mesh: TriangleMesh) {
    this.twins = edgeTwins(mesh.triangles)
    this.normals = areaVectors(mesh)
    this.areas = normalizeAll(this.normals)
    this.tolerance = surfaceTolerance(meshBounds(mesh))
  }

  normal(triangle: number): Vec3 {
    return vec3At(this.normals, triangle)
  }

  area(triangles: number[]): number {
    return triangles.reduce((sum, triangle) => sum + this.areas[triangle], 0)
  }

  facings(triangles: number[]): Facing[] {
    return triangles.map((triangle) => ({ normal: this.normal(triangle), weight: this.areas[triangle] }))
  }

  /** Visits both half-edges of every shared edge. */
  forEachNeighbor(visit: (triangle: number, neighbor: number, edge: number) => void): void {
    this.twins.forEach((twin, edge) => twin >= 0 && visit(triangleOf(edge), triangleOf(twin), edge))
  }

  /** The connected sets of triangles under a rule for joining neighbours. */
  connect(joins: (triangle: number, neighbor: number) => boolean): Labels {
    const sets = new DisjointSets(this.areas.length)
    this.forEachNeighbor(
      (triangle, neighbor) => triangle < neighbor && joins(triangle, neighbor) && sets.join(triangle, neighbor),
    )
    return sets.label()
  }

  isSmooth(triangle: number, neighbor: number): boolean {
    return dot(this.normal(triangle), this.normal(neighbor)) > Math.cos(SMOOTH_ANGLE)
  }

  isCoplanar(triangle: number, reference: number): boolean {
    const normal = this.normal(reference)
    const origin = vec3At(this.mesh.positions, this.mesh.triangles[3 * reference])
    return (
      (this.isSliver(triangle) || dot(this.normal(triangle), normal) > 0.9999) &&
      triangleCorners(this.mesh, triangle).every(
        (corner) => Math.abs(dot(subtract(corner, origin), normal)) <= this.tolerance,
      )
    )
  }

  fit(triangles: number[]): CylinderFit | undefined {
    const axis = commonAxis(this.facings(triangles))
    return (
      axis &&
      fitAroundAxis(
        triangles.flatMap((triangle) => triangleCorners(this.mesh, triangle)),
        axis,
      )
    )
  }

  /** The cylinder that all the triangles lie on, if there is one. */
  cylinder(triangles: number[]): CylinderFit | undefined {
    const fit = this.fit(triangles)
    return fit && triangles.every((triangle) => this.isChord(triangle, fit)) ? fit : undefined
  }

  /** Whether a triangle's corners lie on a cylinder, to within a small part of the triangle's own width. */
  isChord(triangle: number, fit: CylinderFit): boolean {
    const offsets = triangleCorners(this.mesh, triangle).map((corner) => radialOffset(fit, corner))
    const radii = offsets.map(norm)
    const width = Math.max(...offsets.map((offset, i) => norm(subtract(offset, offsets[(i + 1) % 3]))))
    return (
      width < fit.radius &&
      (this.isSliver(triangle) || Math.abs(dot(this.normal(triangle), fit.axis)) < 0.3) &&
      Math.abs(radii[0] / fit.radius - 1) < 0.01 &&
      Math.max(...radii) - Math.min(...radii) < 0.02 * width + this.tolerance
    )
  }

  edgeLength(edge: number): number {
    const { positions, triangles } = this.mesh
    return norm(subtract(vec3At(positions, triangles[edge]), vec3At(positions, triangles[nextEdge(edge)])))
  }

  /** The normal of a sliver is mostly round-off. */
  private isSliver(triangle: number): boolean {
    const longest = Math.max(
      this.edgeLength(3 * triangle),
      this.edgeLength(3 * triangle + 1),
      this.edgeLength(3 * triangle + 2),
    )
    return this.areas[triangle] < this.tolerance * longest
  }
}

/**
 * Divides a mesh that has no CAD faces. Coplanar triangles make facets, and facets on one circle make cylinders.
 * Those that stand out from their neighbours are faces; the rest merge into smooth patches.
 */
export function recognizeFaces(surface: Surface): Labels {
  const facets = findFacets(surface)
  const cylinderOf = findCylinders(surface, facets)
  const groupOf = (triangle: number): number => {
    const facet = facets.labels[triangle]
    return cylinderOf[facet] < 0 ? facet : cylinderOf[facet]
  }
  const broad = 0.02 * boundsDiagonal(meshBounds(surface.mesh))
  // A facet of a curve, or a strip of a torus or a sphere, runs alongside others of its own kind and size.
  const judgeGroups = (): boolean[] => {
    const [areas, perimeters, blended] = [0, 1, 2].map(() => new Float64Array(facets.count))
    surface.areas.forEach((area, triangle) => (areas[groupOf(triangle)] += area))
    surface.forEachNeighbor((triangle, neighbor, edge) => {
      const [group, other] = [groupOf(triangle), groupOf(neighbor)]
      if (group === other) return
      const length = surface.edgeLength(edge)
      perimeters[group] += length
      if (cylinderOf[group] < 0 !== cylinderOf[other] < 0 || !surface.isSmooth(triangle, neighbor)) return
      blended[group] += length * Math.min(1, (2 * areas[other]) / areas[group])
    })
    return Array.from(areas, (area, group) => {
      const perimeter = perimeters[group]
      return blended[group] < 0.3 * perimeter || (cylinderOf[group] < 0 && 2 * area > broad * perimeter)
    })
  }
  const cylinderStandsOut = judgeGroups()
  cylinderOf.set(cylinderOf.map((cylinder) => (cylinder >= 0 && cylinderStandsOut[cylinder] ? cylinder : -1)))
  const standsOut = judgeGroups()
  return surface.connect((triangle, neighbor) => {
    const [group, other] = [groupOf(triangle), groupOf(neighbor)]
    return group === other || (!standsOut[group] && !standsOut[other] && surface.isSmooth(triangle, neighbor))
  })
}

/** Grows each plane from its largest triangle, so that a gentle curve cannot creep in. */
function findFacets(surface: Surface): Labels {
  const { areas, twins } = surface
  const labels = new Int32Array(areas.length).fill(-1)
  let count = 0
  for (const seed of new Uint32Array(areas.length).map((_, i) => i).sort((a, b) => areas[b] - areas[a])) {
    if (labels[seed] >= 0) continue
    labels[seed] = count
    const queue = [seed]
    for (const triangle of queue) {
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const neighbor = triangleOf(twins[edge])
        if (twins[edge] < 0 || labels[neighbor] >= 0 || !surface.isCoplanar(neighbor, seed)) continue
        labels[neighbor] = count
        queue.push(neighbor)
      }
    }
    count++
  }
  return { labels: new Uint32Array(labels.buffer), count }
}

/** For each facet, one facet that stands for its cylinder, or -1. */
function findCylinders(surface: Surface, facets: Labels): Int32Array {
  const members = groupByLabel(facets)
  const neighbors = members.map((): number[] => [])
  surface.forEachNeighbor((triangle, neighbor) => {
    const [facet, other] = [facets.labels[triangle], facets.labels[neighbor]]
    if (facet !== other && surface.isSmooth(triangle, neighbor)) neighbors[facet].push(other)
  })
  const cylinderOf = new Int32Array(facets.count).fill(-1)
  const trianglesOf = (group: Iterable<number>): number[] => [...group].flatMap((facet) => members[facet])
  const claim = (group: Set<number>): void => {
    const [first] = group
    if (group.size >= FEWEST_CYLINDER_FACETS) for (const facet of group) cylinderOf[facet] = first
  }
  // A bore between sharp edges is a whole smooth patch, however irregular its triangles.
  for (const patch of groupByLabel(surface.connect((a, b) => surface.isSmooth(a, b)))) {
    if (surface.cylinder(patch)) claim(new Set(patch.map((triangle) => facets.labels[triangle])))
  }
  const grow = (group: Set<number>): void => {
    for (let size = 0; size < group.size;) {
      size = group.size
      const fit = surface.fit(trianglesOf(group))
      if (!fit) return
      for (const facet of group) {
        for (const other of neighbors[facet]) {
          if (group.has(other) || cylinderOf[other] >= 0) continue
          if (members[other].every((triangle) => surface.isChord(triangle, fit))) group.add(other)
        }
      }
    }
  }
  const areas = members.map((triangles) => surface.area(triangles))
  const normalOf = (facet: number): Vec3 => surface.normal(members[facet][0])
  const tried = new Uint8Array(facets.count)
  for (let facet = 0; facet < facets.count; facet++) {
    const similar = neighbors[facet].filter(
      (other) => cylinderOf[other] < 0 && areas[other] < 5 * areas[facet] && areas[facet] < 5 * areas[other],
    )
    for (const other of similar.slice(0, 8)) {
      if (cylinderOf[facet] >= 0 || tried[facet]) break
      const axis = normalize(cross(normalOf(facet), normalOf(other)))
      const third = similar.find((next) => next !== other && Math.abs(dot(normalOf(next), axis)) < 0.002)
      if (third === undefined || !surface.cylinder(trianglesOf([facet, other, third]))) continue
      const group = new Set([facet, other, third])
      grow(group)
      if (surface.cylinder(trianglesOf(group))) claim(group)
      else for (const member of group) tried[member] = 1
    }
  }
  return cylinderOf
}
