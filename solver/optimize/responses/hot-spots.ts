import { peakIndex } from '../../core/arrays'
import type { Vec3 } from '../../core/vector'

/** A hot spot reaches at least this far, in design elements. */
const LEAST_REACH = 3
const REACH_GROWTH = 1.3

const distance = (a: Vec3, b: Vec3): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2)

/** The hottest point, then the hottest beyond its reach, and so on. Undefined if that takes more than `most`. */
function findCenters(byHeat: Vec3[], reach: number, most: number): Vec3[] | undefined {
  const centers: Vec3[] = []
  for (const point of byHeat)
    if (centers.every((center) => distance(center, point) > reach) && centers.push(point) > most) return undefined
  return centers
}

/** Shares the points whose value is above a fraction of the peak among at most so many hot spots. */
export function findHotSpots(
  values: Float64Array,
  positionOf: (point: number) => Vec3,
  { fraction, most, elementSize }: { fraction: number; most: number; elementSize: number },
): number[][] {
  const least = fraction * values[peakIndex(values)]
  const warm = [...values.keys()].filter((point) => values[point] > least).sort((a, b) => values[b] - values[a])
  const positions = warm.map(positionOf)
  let centers: Vec3[] | undefined
  for (let reach = LEAST_REACH * elementSize; !centers; reach *= REACH_GROWTH)
    centers = findCenters(positions, reach, most)
  const spots = centers.map((): number[] => [])
  warm.forEach((point, i) => spots[peakIndex(centers.map((center) => -distance(center, positions[i])))].push(point))
  return spots
}
