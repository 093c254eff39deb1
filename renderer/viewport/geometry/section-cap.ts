import type { Vec3 } from '../../../solver/core/vector'
import type { DisplayMesh, Section } from '../drawing/scene'
import { memo } from '../memo'
import { MeshBuilder } from './mesh-builder'

/** In the plane's own coordinates, with `v0` not above `v1`. */
interface Segment {
  u0: number
  v0: number
  u1: number
  v1: number
}

function slice({ positions, triangles }: DisplayMesh, { axis, offset }: Section): Segment[] {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3]
  const segments: Segment[] = []
  const above = (vertex: number): boolean => positions[3 * vertex + axis] > offset
  for (let t = 0; t < triangles.length; t += 3) {
    if (above(triangles[t]) === above(triangles[t + 1]) && above(triangles[t]) === above(triangles[t + 2])) continue
    const ends: number[][] = []
    for (let i = 0; i < 3; i++) {
      const [from, to] = [triangles[t + i], triangles[t + ((i + 1) % 3)]]
      if (above(from) === above(to)) continue
      // Always from below, so that both triangles at an edge find the very same point.
      const [low, high] = above(to) ? [3 * from, 3 * to] : [3 * to, 3 * from]
      const fraction = (offset - positions[low + axis]) / (positions[high + axis] - positions[low + axis])
      ends.push(
        [u, v].map((each) => positions[low + each] + fraction * (positions[high + each] - positions[low + each])),
      )
    }
    const [[u0, v0], [u1, v1]] = ends.sort((a, b) => a[1] - b[1])
    segments.push({ u0, v0, u1, v1 })
  }
  return segments
}

const uAt = ({ u0, v0, u1, v1 }: Segment, v: number): number => u0 + ((v - v0) / (v1 - v0)) * (u1 - u0)

/** The face that a section opens in a closed mesh, with its outline: trapezoids between the cut edges, by a sweep. */
function sectionCap(mesh: DisplayMesh, section: Section): DisplayMesh {
  const { axis, offset, flipped } = section
  const builder = new MeshBuilder()
  const normal: Vec3 = [0, 0, 0]
  normal[axis] = flipped ? -1 : 1
  const vertex = (u: number, v: number): number => {
    const position: Vec3 = [offset, offset, offset]
    position[(axis + 1) % 3] = u
    position[(axis + 2) % 3] = v
    return builder.vertex(position, normal)
  }

  const segments = slice(mesh, section).sort((a, b) => a.v0 - b.v0)
  for (const { u0, v0, u1, v1 } of segments) builder.edge(vertex(u0, v0), vertex(u1, v1))
  const levels = [...new Set(segments.flatMap(({ v0, v1 }) => [v0, v1]))].sort((a, b) => a - b)
  let active: Segment[] = []
  let open = new Map<Segment, { right: Segment; from: number }>()
  let next = 0
  levels.forEach((level, i) => {
    while (segments[next]?.v0 <= level) active.push(segments[next++])
    const middle = (level + levels[i + 1]) / 2
    active = active.filter(({ v1 }) => v1 > level).sort((a, b) => uAt(a, middle) - uAt(b, middle))
    const spans: typeof open = new Map()
    for (let k = 0; k + 1 < active.length; k += 2) {
      const before = open.get(active[k])
      spans.set(active[k], before?.right === active[k + 1] ? before : { right: active[k + 1], from: level })
    }
    for (const [left, span] of open) {
      if (spans.get(left) === span) continue
      const corner = (side: Segment, v: number): number => vertex(uAt(side, v), v)
      const { right, from } = span
      const corners = [corner(left, from), corner(right, from), corner(right, level), corner(left, level)]
      builder.polygon(flipped ? corners.reverse() : corners)
    }
    open = spans
  })
  return builder.build()
}

export const capOf = memo(sectionCap)
