import { InputError, type Warn } from '../../core/errors'
import { formatPoint, type Vec2 } from '../../geometry/mesh/polygon'
import { DisjointSets } from '../../geometry/mesh/topology'
import { counted } from '../messages'

export interface Curve {
  points: Vec2[]
  /** Present when the points go round a true circle. */
  circle?: { center: Vec2; radius: number }
}

/** Of the drawing's size: ends this near are the same point, rounded; ends this near were meant to meet. */
const ROUNDING = 1e-6
const WIDEST_GAP = 1e-3

const distance = (a: Vec2, b: Vec2): number => Math.hypot(a[0] - b[0], a[1] - b[1])

/** Joins the `chosen` points that lie within `reach` of one another, and returns the longest step that this took. */
function joinNear(sets: DisjointSets, points: Vec2[], chosen: Iterable<number>, reach: number): number {
  const buckets = new Map<string, number[]>()
  let widest = 0
  for (const i of chosen) {
    const [column, row] = points[i].map((value) => Math.floor(value / reach))
    const around = [-1, 0, 1].flatMap((x) => [-1, 0, 1].flatMap((y) => buckets.get(`${column + x},${row + y}`) ?? []))
    const near = around.find((other) => distance(points[i], points[other]) <= reach)
    if (near === undefined) buckets.set(`${column},${row}`, [...(buckets.get(`${column},${row}`) ?? []), i])
    else {
      sets.join(i, near)
      widest = Math.max(widest, distance(points[i], points[near]))
    }
  }
  return widest
}

/** End 2c is the start of curve c, and end 2c + 1 is its finish. */
class Network {
  readonly ends: Vec2[]
  readonly sets: DisjointSets
  readonly live: Set<number>

  constructor(readonly curves: Curve[]) {
    this.ends = curves.flatMap(({ points }) => [points[0], points[points.length - 1]])
    this.sets = new DisjointSets(this.ends.length)
    this.live = new Set(curves.keys())
  }

  /** The ends of live curves that meet at each joint. */
  joints(): Map<number, Set<number>> {
    const joints = new Map<number, Set<number>>()
    for (const curve of this.live) {
      for (const end of [2 * curve, 2 * curve + 1]) {
        const joint = this.sets.find(end)
        joints.set(joint, (joints.get(joint) ?? new Set<number>()).add(end))
      }
    }
    return joints
  }

  looseEnds(): number[] {
    return [...this.joints().values()].flatMap((ends) => (ends.size === 1 ? [...ends] : []))
  }

  /** Drops curves without length, and those drawn twice, which have the same joints and the same mean point. */
  dropRepeats(reach: number): void {
    const means = this.curves.map(({ points }) => {
      const mean = (axis: number): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length
      return [mean(0), mean(1), points.reduce((sum, point, i) => sum + distance(point, points[Math.max(0, i - 1)]), 0)]
    })
    const places = new DisjointSets(means.length)
    joinNear(
      places,
      means.map(([x, y]) => [x, y]),
      means.keys(),
      reach,
    )
    const seen = new Set<string>()
    for (const curve of this.live) {
      const [from, to] = [this.sets.find(2 * curve), this.sets.find(2 * curve + 1)].sort((a, b) => a - b)
      const key = `${from},${to},${places.find(curve)}`
      if (seen.has(key) || (from === to && means[curve][2] <= 4 * reach)) this.live.delete(curve)
      seen.add(key)
    }
  }
}

/** A straight line that leads nowhere is a centre line or a leader. A longer open path is an outline with a gap. */
function dropStrayLines(network: Network, fileName: string, warn: Warn): void {
  const strays = new Set(
    network
      .looseEnds()
      .map((end) => end >> 1)
      .filter((curve) => network.curves[curve].points.length === 2),
  )
  const before = network.joints()
  const isOnPath = (end: number): boolean => before.get(network.sets.find(end))?.size === 2
  const loose = network.looseEnds().filter((end) => !strays.has(end >> 1) || isOnPath(end ^ 1))
  if (loose.length > 0) {
    const places = loose.slice(0, 2).map((end) => formatPoint(network.ends[end]))
    throw new InputError(`${fileName} has an outline that is open at ${places.join(' and ')}. Close it, or remove it.`)
  }
  for (const curve of strays) network.live.delete(curve)
  if (strays.size > 0) warn(`${fileName}: left out ${counted(strays.size, 'line')} outside any closed outline.`)
}

/** Joins curves, in any order and direction, into closed loops whose first point is not repeated. */
export function joinCurves(curves: Curve[], size: number, fileName: string, warn: Warn): Curve[] {
  const network = new Network(curves)
  const { sets, ends, live } = network
  joinNear(sets, ends, ends.keys(), ROUNDING * size)
  network.dropRepeats(ROUNDING * size)
  const gap = joinNear(sets, ends, network.looseEnds(), WIDEST_GAP * size)
  if (gap > 0) warn(`${fileName}: gaps of up to ${gap.toPrecision(2)} between curves were closed.`)
  dropStrayLines(network, fileName, warn)
  const joints = network.joints()
  const loops: Curve[] = []
  for (const first of live) {
    const points: Vec2[] = []
    for (let end = 2 * first; live.delete(end >> 1);) {
      const own = curves[end >> 1].points
      for (const point of (end & 1 ? [...own].reverse() : own).slice(0, -1)) points.push(point)
      const others = [...joints.get(sets.find(end ^ 1))!].filter((other) => other !== (end ^ 1))
      if (others.length !== 1) {
        const place = formatPoint(ends[end ^ 1])
        throw new InputError(`${fileName} has curves that branch at ${place}. Keep only the part's own outlines.`)
      }
      end = others[0]
    }
    if (points.length > 2) loops.push({ points, circle: curves[first].circle })
  }
  return loops
}
