import { InputError } from '../../core/errors'
import { dot, norm, normalize, subtract, vec3At, type Vec3 } from '../../core/vector'
import { withBooleans } from '../mesh/booleans'
import { heightAbove, pointBounds, type HalfSpace } from '../mesh/clipping'
import { meshArea } from '../mesh/measure'
import { centroid, flatten, formatPoint, polygonAreaVector, triangulateOutline } from '../mesh/polygon'
import { DisjointSets, nextEdge, triangleOf } from '../mesh/topology'
import type { TriangleMesh } from '../types'
import { traceLoops } from '../voxel/marching'

/** Fractions of the mesh's area: of one hole that is not flat, and of all holes together. */
const LARGEST_CURVED_HOLE = 0.005
const LARGEST_TOTAL = 0.75
const LONGEST_RIM = 5000

interface Hole {
  /** In the order that the new triangles take. */
  vertices: number[]
  points: Vec3[]
  area: number
  face: number
  /** Only if the hole is flat and more than a crack. */
  plane?: HalfSpace
}

export interface ClosedHoles {
  mesh: TriangleMesh
  count: number
  largest?: { at: Vec3; size: number }
}

/** Closes holes that are flat, small or only cracks, and refuses others. Each vertex must have one fan. */
export async function closeHoles(mesh: TriangleMesh, twins: Int32Array, tolerance: number): Promise<ClosedHoles> {
  const next = new Map<number, number>()
  const faceAt = new Map<number, number>()
  twins.forEach((twin, edge) => {
    if (twin >= 0) return
    next.set(mesh.triangles[nextEdge(edge)], mesh.triangles[edge])
    faceAt.set(mesh.triangles[edge], mesh.faces?.[triangleOf(edge)] ?? 0)
  })
  const pinches = new DisjointSets(mesh.positions.length / 3)
  const holes = traceLoops(next)
    .flatMap((loop) => splitAtPinches(mesh, loop, pinches))
    .map((vertices) => describeHole(mesh, vertices, faceAt.get(vertices[0])!, tolerance))
    .sort((a, b) => b.area - a.area)
  const area = meshArea(mesh)
  const tooLong = holes.find((hole) => hole.vertices.length > LONGEST_RIM)
  if (tooLong) refuse(tooLong)
  if (holes.reduce((sum, hole) => sum + hole.area, 0) > LARGEST_TOTAL * area) refuse(holes[0])
  const triangles: number[] = []
  const faces: number[] = []
  let newFace = mesh.faces?.reduce((most, face) => Math.max(most, face), 0) ?? 0
  for (const group of groupNested(holes, tolerance)) {
    const [hole] = group
    const points = group.flatMap((member) => member.points)
    const flat =
      hole.plane &&
      (group.length > 1 ? await spanNested(group) : triangulateOutline(flatten(points, hole.plane.normal)))
    const corners = flat ?? zip(points)
    const patch = { positions: Float64Array.from(points.flat()), triangles: Uint32Array.from(corners) }
    if (!flat && meshArea(patch) > LARGEST_CURVED_HOLE * area) refuse(hole)
    const vertices = group.flatMap((member) => member.vertices)
    const face = flat && hole.area > LARGEST_CURVED_HOLE * area ? ++newFace : hole.face
    for (const corner of corners) triangles.push(vertices[corner])
    for (let i = 0; i < corners.length; i += 3) faces.push(face)
  }
  return {
    mesh: {
      ...mesh,
      triangles: append(mesh.triangles, triangles).map((vertex) => pinches.find(vertex)),
      ...(mesh.faces && { faces: append(mesh.faces, faces) }),
    },
    count: holes.length,
    largest: holes[0] && locate(holes[0]),
  }
}

function append(first: Uint32Array, second: number[]): Uint32Array {
  const both = new Uint32Array(first.length + second.length)
  both.set(first)
  both.set(second, first.length)
  return both
}

function locate({ points }: Hole): { at: Vec3; size: number } {
  const { min, max } = pointBounds(points)
  return { at: centroid([min, max]), size: Math.max(...subtract(max, min)) }
}

function refuse(hole: Hole): never {
  const { at, size } = locate(hole)
  throw new InputError(
    `The surface is open: it has a gap ${+size.toPrecision(3)} across near ${formatPoint(at)} that could be closed in more than one way. ` +
      'Export the part again as a solid, or close the gap in a mesh editor.',
  )
}

/** Holes that touch at a corner are traced as one rim, with two vertices in one place. This joins those again. */
function splitAtPinches(mesh: TriangleMesh, rim: number[], pinches: DisjointSets): number[][] {
  const loops: number[][] = []
  const path: number[] = []
  const places = new Map<string, number>()
  for (const vertex of rim) {
    const key = vec3At(mesh.positions, vertex).join()
    const earlier = places.get(key) ?? path.length
    if (earlier < path.length && vec3At(mesh.positions, path[earlier]).join() === key) {
      pinches.join(vertex, path[earlier])
      loops.push([vertex, ...path.splice(earlier + 1)])
    } else places.set(key, path.push(vertex) - 1)
  }
  return [path, ...loops].filter((loop) => loop.length > 2)
}

function describeHole(mesh: TriangleMesh, vertices: number[], face: number, tolerance: number): Hole {
  const points = vertices.map((vertex) => vec3At(mesh.positions, vertex))
  const vector = polygonAreaVector(points)
  const hole: Hole = { vertices, points, face, area: norm(vector) }
  const plane = { point: centroid(points), normal: normalize(vector) }
  const isFlat = points.every((point) => Math.abs(heightAbove(plane, point)) <= tolerance)
  return isFlat && hole.area > tolerance * locate(hole).size ? { ...hole, plane } : hole
}

/** A missing face with a bore in it leaves an outer rim, and an inner one that runs the other way. Largest first. */
function groupNested(holes: Hole[], tolerance: number): Hole[][] {
  const groups: Hole[][] = []
  const outers: Hole[][] = []
  for (const hole of holes) {
    const outer = outers.find(([{ plane, points }]) => {
      if (!hole.plane || dot(plane!.normal, hole.plane.normal) > -0.999) return false
      return (
        Math.abs(heightAbove(plane!, hole.plane.point)) <= 2 * tolerance &&
        encloses(points, plane!.normal, hole.points[0])
      )
    })
    if (outer) outer.push(hole)
    else groups.push([hole])
    if (!outer && hole.plane && hole.vertices.length > 3 && outers.length < 200) outers.push(groups.at(-1)!)
  }
  return groups
}

function encloses(outline: Vec3[], normal: Vec3, point: Vec3): boolean {
  const around = flatten([point, ...outline], normal).slice(1)
  const crossings = around.filter(([x, y], i) => {
    const [px, py] = around.at(i - 1)!
    return y > 0 !== py > 0 && x + (y / (y - py)) * (px - x) > 0
  })
  return crossings.length % 2 === 1
}

function spanNested(group: Hole[]): Promise<number[]> {
  const [{ plane }] = group
  const loops = group.map(({ points }) => ({
    points: flatten([plane!.point, ...points], plane!.normal)
      .slice(1)
      .map(([x, y]): Vec3 => [x, y, 0]),
  }))
  return withBooleans((booleans) => booleans.triangulate(loops))
}

/** Cuts off the sharpest corner again and again, which closes a crack from its ends. */
function zip(points: Vec3[]): number[] {
  const rim = [...points.keys()]
  const sharpness = (i: number): number => {
    const [u, v] = [rim.at(i - 1)!, rim[(i + 1) % rim.length]].map((end) =>
      normalize(subtract(points[end], points[rim[i]])),
    )
    return dot(u, v) || 0
  }
  const scores = rim.map((_, i) => sharpness(i))
  const triangles: number[] = []
  while (rim.length > 2) {
    const i = scores.indexOf(Math.max(...scores))
    triangles.push(rim.at(i - 1)!, rim[i], rim[(i + 1) % rim.length])
    rim.splice(i, 1)
    scores.splice(i, 1)
    for (const beside of [(i + rim.length - 1) % rim.length, i % rim.length]) scores[beside] = sharpness(beside)
  }
  return triangles
}
