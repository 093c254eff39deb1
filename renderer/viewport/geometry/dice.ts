import type { Grid } from '../../../solver/core/grid'
import type { DisplayMesh } from '../drawing/scene'

/** Along the longest side. A bend in this many pieces looks smooth. */
const MAX_SLICES = 48

/**
 * Cuts a mesh along some of a grid's planes, so that its large triangles can bend with a displacement.
 * Neighbours share the vertex where a plane crosses their edge, so no cracks open.
 */
export function dice(mesh: DisplayMesh, { origin, spacing, counts, dimension }: Grid): DisplayMesh {
  const step = spacing[0] * Math.ceil(Math.max(...counts) / MAX_SLICES)
  const positions = Array.from(mesh.positions)
  const normals = Array.from(mesh.normals)
  // In steps from the low corner. Cut vertices are given whole numbers exactly, which round-off would not.
  const places = positions.map((value, i) => (value - origin[i % 3]) / step)
  let polygons: number[][] = []
  for (let t = 0; t < mesh.triangles.length; t += 3) polygons.push(Array.from(mesh.triangles.subarray(t, t + 3)))
  let lines: number[][] = []
  for (let e = 0; e < mesh.edges.length; e += 2) lines.push(Array.from(mesh.edges.subarray(e, e + 2)))

  for (let axis = 0; axis < dimension; axis++) {
    const place = (vertex: number): number => places[3 * vertex + axis]
    const crossings = new Map<number, number[]>()

    /** The vertices from `from` up to `to`, which is left out. */
    const walk = (from: number, to: number): number[] => {
      const [low, high] = place(from) < place(to) ? [from, to] : [to, from]
      if (Math.floor(place(low)) + 1 >= place(high)) return [from]
      const key = low * 2 ** 26 + high
      const cuts = crossings.get(key) ?? []
      if (cuts.length === 0) {
        for (let plane = Math.floor(place(low)) + 1; plane < place(high); plane++) {
          const fraction = (plane - place(low)) / (place(high) - place(low))
          cuts.push(positions.length / 3)
          for (const values of [positions, normals, places]) {
            for (let i = 0; i < 3; i++)
              values.push((1 - fraction) * values[3 * low + i] + fraction * values[3 * high + i])
          }
          places[places.length - 3 + axis] = plane
        }
        crossings.set(key, cuts)
      }
      return [from, ...(low === from ? cuts : [...cuts].reverse())]
    }

    const slabs = (polygon: number[]): number[][] => {
      const outline = polygon.flatMap((vertex, i) => walk(vertex, polygon[(i + 1) % polygon.length]))
      const along = polygon.map(place)
      const first = Math.floor(Math.min(...along))
      const count = Math.ceil(Math.max(...along)) - first
      if (count <= 1) return [outline]
      const pieces = Array.from({ length: count }, (): number[] => [])
      for (const vertex of outline) {
        const at = place(vertex) - first
        pieces[Math.floor(at)]?.push(vertex)
        if (Number.isInteger(at)) pieces[at - 1]?.push(vertex)
      }
      return pieces.filter((piece) => piece.length >= 3)
    }

    polygons = polygons.flatMap(slabs)
    lines = lines.flatMap(([from, to]) => walk(from, to).map((vertex, i, all) => [vertex, all[i + 1] ?? to]))
  }

  const triangles: number[] = []
  for (const polygon of polygons) {
    for (let i = 2; i < polygon.length; i++) triangles.push(polygon[0], polygon[i - 1], polygon[i])
  }
  return {
    positions: Float32Array.from(positions),
    normals: Float32Array.from(normals),
    triangles: Uint32Array.from(triangles),
    edges: Uint32Array.from(lines.flat()),
  }
}
