import { cross, dot, normalize, type Vec3 } from '../../core/vector'
import { groupByLabel, type Labels } from '../mesh/topology'
import { growRoughFaces, type Form } from './rough-faces'
import { someOf, type Surface } from './surface'

const MIN_ARC = Math.PI / 8
/** Fewer facets can lie on a circle by chance: a flat side between two chamfers does. */
const FEWEST_CYLINDER_FACETS = 4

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
  const broad = 0.02 * surface.size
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
  const forms = standsOut.map((stands, group): Form | undefined =>
    !stands ? undefined : cylinderOf[group] < 0 ? 'plane' : 'cylinder',
  )
  const owners = Int32Array.from(facets.labels, (_, triangle) =>
    standsOut[groupOf(triangle)] ? groupOf(triangle) : -1,
  )
  growRoughFaces(surface, owners, forms)
  return surface.connect(
    (a, b) =>
      owners[a] === owners[b] && (owners[a] >= 0 || facets.labels[a] === facets.labels[b] || surface.isSmooth(a, b)),
  )
}

/** Grows each plane from its largest triangle, so that a gentle curve cannot creep in. */
function findFacets(surface: Surface): Labels {
  const { areas } = surface
  const labels = new Int32Array(areas.length).fill(-1)
  let count = 0
  for (const seed of new Uint32Array(areas.length).map((_, i) => i).sort((a, b) => areas[b] - areas[a])) {
    if (labels[seed] >= 0) continue
    for (const triangle of surface.spread([seed], (next) => labels[next] < 0 && surface.isCoplanar(next, seed)))
      labels[triangle] = count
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
    if (group.size < FEWEST_CYLINDER_FACETS || surface.arc(someOf(trianglesOf(group))) < MIN_ARC) return
    for (const facet of group) cylinderOf[facet] = first
  }
  // A bore between sharp edges is a whole smooth patch, however irregular its triangles.
  for (const patch of groupByLabel(surface.connect((a, b) => surface.isSmooth(a, b)))) {
    if (surface.cylinder(someOf(patch)) && surface.cylinder(patch))
      claim(new Set(patch.map((triangle) => facets.labels[triangle])))
  }
  const grow = (group: Set<number>): void => {
    for (let size = 0; size < group.size;) {
      size = group.size
      const fit = surface.fit(someOf(trianglesOf(group)))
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
      for (const member of group) tried[member] = 1
    }
  }
  return cylinderOf
}
