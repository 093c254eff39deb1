import type { Dimension, Vec3 } from '../../../core/vector'

/** Convex polygons inside one cell, in its coordinates from −1 to 1. They run anticlockwise seen from outside. */
export interface Fragments {
  points: Float64Array
  /** For each point, the edge of the surface on which the side from it to the next lies, or −1. */
  edges: Int32Array
  /** Where each polygon's points start, and the end of the last. */
  starts: Int32Array
  /** The facet of the surface that each polygon is cut from. */
  facets: Int32Array
}

/** Collects polygons. Its buffers serve again after `finish`. */
export class FragmentList {
  private points = new Float64Array(3072)
  private edges = new Int32Array(1024)
  private size = 0
  private starts = [0]
  private facets: number[] = []

  addPoint(x: number, y: number, z: number, edge: number): void {
    if (this.size === this.edges.length) {
      const [points, edges] = [new Float64Array(6 * this.size), new Int32Array(2 * this.size)]
      points.set(this.points)
      edges.set(this.edges)
      this.points = points
      this.edges = edges
    }
    const at = 3 * this.size
    this.points[at] = x
    this.points[at + 1] = y
    this.points[at + 2] = z
    this.edges[this.size++] = edge
  }

  /** Ends the polygon of the points since the last one. */
  close(facet: number): void {
    const first = this.starts[this.facets.length]
    if (this.size - first < 3) this.size = first
    if (this.size === first) return
    this.starts.push(this.size)
    this.facets.push(facet)
  }

  copy({ points, edges, starts, facets }: Fragments, polygon: number): void {
    for (let i = starts[polygon]; i < starts[polygon + 1]; i++)
      this.addPoint(points[3 * i], points[3 * i + 1], points[3 * i + 2], edges[i])
    this.close(facets[polygon])
  }

  finish(): Fragments | undefined {
    const { size, starts, facets } = this
    if (size === 0) return undefined
    this.size = 0
    this.starts = [0]
    this.facets = []
    const [points, edges] = [this.points.slice(0, 3 * size), this.edges.slice(0, size)]
    return { points, edges, starts: new Int32Array(starts), facets: new Int32Array(facets) }
  }
}

const list = new FragmentList()

/** What lies on one side of the cell's middle, stretched to fill a cell. Points on that plane get exactly ∓1. */
function half({ points, edges, starts, facets }: Fragments, axis: number, side: number): Fragments | undefined {
  const add = (x: number, y: number, z: number, along: number, edge: number): void => {
    const value = 2 * along - side
    list.addPoint(axis === 0 ? value : x, axis === 1 ? value : y, axis === 2 ? value : z, edge)
  }
  for (let polygon = 0; polygon < facets.length; polygon++) {
    for (let i = starts[polygon], end = starts[polygon + 1]; i < end; i++) {
      const a = 3 * i
      const b = i + 1 < end ? a + 3 : 3 * starts[polygon]
      const here = points[a + axis]
      const there = points[b + axis]
      const isInside = here >= 0 === side > 0
      if (isInside) add(points[a], points[a + 1], points[a + 2], here, edges[i])
      if (here >= 0 === there >= 0) continue
      const t = here / (here - there)
      const x = points[a] + t * (points[b] - points[a])
      const y = points[a + 1] + t * (points[b + 1] - points[a + 1])
      const z = points[a + 2] + t * (points[b + 2] - points[a + 2])
      add(x, y, z, 0, isInside ? -1 : edges[i])
    }
    list.close(facets[polygon])
  }
  return list.finish()
}

/** The fragments of each child of a cell. Bit `axis` of a child's number says that it is on the high side. */
export function splitFragments(fragments: Fragments | undefined, dimension: Dimension): (Fragments | undefined)[] {
  let parts = [fragments]
  for (let axis = 0; axis < dimension; axis++) {
    const whole = parts
    parts = [-1, 1].flatMap((side) => whole.map((each) => each && half(each, axis, side)))
  }
  return parts
}

export const measureFragment = ({ points, starts }: Fragments, polygon: number): { center: Vec3; area: number } =>
  measurePolygon(points, starts[polygon], starts[polygon + 1])

/** The centroid and the area of the convex polygon that some packed points make. */
export function measurePolygon(points: Float64Array, first: number, end: number): { center: Vec3; area: number } {
  const a = 3 * first
  const center: Vec3 = [0, 0, 0]
  let area = 0
  for (let b = a + 3, c = a + 6; c < 3 * end; b = c, c += 3) {
    const ux = points[b] - points[a]
    const uy = points[b + 1] - points[a + 1]
    const uz = points[b + 2] - points[a + 2]
    const vx = points[c] - points[a]
    const vy = points[c + 1] - points[a + 1]
    const vz = points[c + 2] - points[a + 2]
    const own = Math.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2) / 2 + 1e-300
    area += own
    for (let axis = 0; axis < 3; axis++)
      center[axis] += (own * (points[a + axis] + points[b + axis] + points[c + axis])) / 3
  }
  return { center: [center[0] / area, center[1] / area, center[2] / area], area }
}
