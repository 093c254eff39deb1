import { unravel, type Grid } from '../../core/grid'
import { forEachNeighbor } from '../../fem/discretizations/grid/pieces'
import { countCavities } from '../../geometry/mesh/measure'
import type { Rule, RuleContext } from './rule'
import { complement, dilate } from './voxels'

/** In elements. The drain is too wide for the shape stage's closing to fill. */
const DRAIN_RADIUS = 1.5
const LEAST_DRAIN = 2
/** In elements. A smaller cavity weighs less filled than its drain would weaken the part. */
const SMALLEST_DRAINED = 30

const isOnBorder = ({ counts }: Grid, cell: number): boolean =>
  unravel(cell, counts).some((index, axis) => index === 0 || index === counts[axis] - 1)

/** The empty cells that join no side of the grid, cavity by cavity. */
function findCavities(grid: Grid, material: Uint8Array): number[][] {
  const isSeen = material.slice()
  const cavities: number[][] = []
  for (let first = 0; first < isSeen.length; first++) {
    if (isSeen[first]) continue
    const cells = [first]
    isSeen[first] = 1
    for (const cell of cells)
      forEachNeighbor(grid, cell, (next) => isSeen[next] || (isSeen[next] = Math.sign(cells.push(next))))
    if (!cells.some((cell) => isOnBorder(grid, cell))) cavities.push(cells)
  }
  return cavities
}

/** The shortest way from a cavity to open air that passes no blocked cell. Empty if there is none. */
function findDrain(grid: Grid, cavity: number[], isOpen: Uint8Array, isBlocked: Uint8Array): number[] {
  const previous = new Map(cavity.map((cell) => [cell, -1]))
  for (const cell of previous.keys()) {
    if (isOpen[cell] || isOnBorder(grid, cell)) {
      const path = [cell]
      while (previous.get(path[0])! >= 0) path.unshift(previous.get(path[0])!)
      return path
    }
    forEachNeighbor(grid, cell, (next) => isBlocked[next] || previous.has(next) || previous.set(next, cell))
  }
  return []
}

/** Powder, resin and a core's sand must get out. A small cavity is filled, and any other is drained. */
export function cavityRule(_spec: unknown, { structure, kept }: RuleContext): Rule {
  const { mesh, surface, elementSize } = structure.grid
  const { grid, cells, elementAt } = mesh
  const onGrid = (isMarked: (element: number) => boolean): Uint8Array => {
    const mask = new Uint8Array(elementAt.length)
    cells.forEach((cell, element) => (mask[cell] = Number(isMarked(element))))
    return mask
  }
  return {
    label: 'Closed cavities',
    isCount: true,
    boundary: { leastGap: LEAST_DRAIN * elementSize },
    violation: ({ material }) => (structure.exported ? countCavities(surface) : findCavities(grid, material).length),
    repair(density) {
      const material = onGrid((element) => density[element] >= 0.5)
      const cavities = findCavities(grid, material)
      if (cavities.length === 0) return
      const isOpen = complement(material)
      for (const cell of cavities.flat()) isOpen[cell] = 0
      const isBlocked = dilate(
        grid,
        onGrid((element) => kept()[element] === 1),
        DRAIN_RADIUS,
      )
      const drains = new Uint8Array(material.length)
      for (const cavity of cavities) {
        const drain = cavity.length < SMALLEST_DRAINED ? [] : findDrain(grid, cavity, isOpen, isBlocked)
        for (const cell of drain) drains[cell] = 1
        if (drain.length === 0) for (const cell of cavity) density[elementAt[cell]] = 1
      }
      const drilled = dilate(grid, drains, DRAIN_RADIUS)
      cells.forEach((cell, element) => drilled[cell] && (density[element] = 0))
    },
  }
}
