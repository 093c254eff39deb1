import type { DisplayMesh } from '../drawing/scene'

interface Surface {
  positions: ArrayLike<number>
  triangles: Uint32Array
}

/** The corners around each vertex, as ranges into one list. */
function cornersByVertex({ positions, triangles }: Surface): { starts: Uint32Array; corners: Uint32Array } {
  const starts = new Uint32Array(positions.length / 3 + 1)
  for (const vertex of triangles) starts[vertex + 1]++
  for (let vertex = 1; vertex < starts.length; vertex++) starts[vertex] += starts[vertex - 1]
  const next = starts.slice()
  const corners = new Uint32Array(triangles.length)
  for (let corner = 0; corner < triangles.length; corner++) corners[next[triangles[corner]]++] = corner
  return { starts, corners }
}

const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1)

/** Unit normals, zero for a triangle with no area, and each corner's weight in the normal of its vertex. */
function facets({ positions: p, triangles }: Surface): { normals: Float32Array; weights: Float32Array } {
  const normals = new Float32Array(triangles.length)
  const weights = new Float32Array(triangles.length)
  for (let t = 0; t < triangles.length; t += 3) {
    const [a, b, c] = [3 * triangles[t], 3 * triangles[t + 1], 3 * triangles[t + 2]]
    const [ux, uy, uz] = [p[b] - p[a], p[b + 1] - p[a + 1], p[b + 2] - p[a + 2]]
    const [vx, vy, vz] = [p[c] - p[a], p[c + 1] - p[a + 1], p[c + 2] - p[a + 2]]
    const [x, y, z] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx]
    const area = Math.sqrt(x * x + y * y + z * z)
    const [uu, uv, vv] = [ux * ux + uy * uy + uz * uz, ux * vx + uy * vy + uz * vz, vx * vx + vy * vy + vz * vz]
    if (!(area > 1e-7 * (uu + vv))) continue
    normals[t] = x / area
    normals[t + 1] = y / area
    normals[t + 2] = z / area
    // By area, so that a fillet does not bend the shading of the large flat face that it runs into.
    weights[t] = area * Math.atan2(area, uv)
    weights[t + 1] = area * Math.atan2(area, uu - uv)
    weights[t + 2] = area * Math.atan2(area, vv - uv)
  }
  return { normals, weights }
}

/**
 * Shades smoothly except across creases, and finds the edges to draw: creases, and the borders between `faces`.
 * The triangles keep their order.
 */
export function toDisplayMesh(surface: Surface, creaseDegrees = 35, faces?: ArrayLike<number>): DisplayMesh {
  const { starts, corners } = cornersByVertex(surface)
  const { normals: facet, weights } = facets(surface)
  const smooth = Math.cos((creaseDegrees * Math.PI) / 180)
  const agreement = (one: number, other: number): number => {
    const [a, b] = [one - (one % 3), other - (other % 3)]
    return facet[a] * facet[b] + facet[a + 1] * facet[b + 1] + facet[a + 2] * facet[b + 2]
  }

  const triangles = new Uint32Array(corners.length)
  const positions = new Float32Array(3 * corners.length)
  const normals = new Float32Array(3 * corners.length)
  let count = 0
  for (let vertex = 0; vertex + 1 < starts.length; vertex++) {
    const first = count
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      let [x, y, z] = [0, 0, 0]
      for (let j = starts[vertex]; j < starts[vertex + 1]; j++) {
        const other = corners[j]
        if (weights[corners[i]] > 0 && agreement(corners[i], other) < smooth) continue
        const at = other - (other % 3)
        x += weights[other] * facet[at]
        y += weights[other] * facet[at + 1]
        z += weights[other] * facet[at + 2]
      }
      const length = Math.sqrt(x * x + y * y + z * z)
      if (length > 0) [x, y, z] = [x / length, y / length, z / length]
      else z = 1
      let copy = first
      while (copy < count && x * normals[3 * copy] + y * normals[3 * copy + 1] + z * normals[3 * copy + 2] < 0.9999)
        copy++
      if (copy === count) {
        for (let axis = 0; axis < 3; axis++) positions[3 * count + axis] = surface.positions[3 * vertex + axis]
        normals[3 * count] = x
        normals[3 * count + 1] = y
        normals[3 * count++ + 2] = z
      }
      triangles[corners[i]] = copy
    }
  }

  const edges: number[] = []
  for (let corner = 0; corner < corners.length; corner++) {
    const [from, to] = [surface.triangles[corner], surface.triangles[nextCorner(corner)]]
    if (from > to) continue
    for (let i = starts[to]; i < starts[to + 1]; i++) {
      const twin = corners[i]
      if (surface.triangles[nextCorner(twin)] !== from) continue
      const creased = weights[corner] > 0 && weights[twin] > 0 && agreement(corner, twin) < smooth
      const border = faces !== undefined && faces[Math.floor(corner / 3)] !== faces[Math.floor(twin / 3)]
      if (creased || border) edges.push(triangles[corner], triangles[nextCorner(corner)])
      break
    }
  }
  const used = 3 * count
  return {
    positions: positions.slice(0, used),
    normals: normals.slice(0, used),
    triangles,
    edges: Uint32Array.from(edges),
  }
}

/** Some triangles of a mesh, sharing its vertices. */
export function selectTriangles(mesh: DisplayMesh, keep: (triangle: number) => boolean): DisplayMesh {
  return { ...mesh, triangles: mesh.triangles.filter((_, i) => keep(Math.floor(i / 3))), edges: new Uint32Array() }
}
