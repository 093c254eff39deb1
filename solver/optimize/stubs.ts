import { dotProduct } from '../core/arrays'
import { cellCount } from '../core/grid'
import { findPieces, forEachNeighbor } from '../fem/discretizations/grid/pieces'
import type { Structure } from '../fem/structure'
import { findBridges } from './bridges'
import type { DesignField } from './design-field'
import type { DesignLoop } from './loop'
import { gradientsOf } from './responses/response'
import { rowFor, rowsWithin, signOf } from './rows'
import type { Rule } from './rules/rule'
import { dilate } from './rules/voxels'
import { SCHEDULE } from './schedule'

const { idle, reach } = SCHEDULE.layout.stubs

/** For each part, 1 for each element whose material helps the objective, a limit or a guide. */
export function findWorking({ goal, design, stage }: DesignLoop): Uint8Array[] {
  const { objective, limits, guides } = goal
  const working = design.fields.map(({ solid }) => Uint8Array.from(solid))
  const rows = [
    rowFor(objective, objective.side, 1),
    ...limits.flatMap((limit) => (limit.spec ? rowsWithin(limit, limit) : [])),
    ...guides.map((guide) => rowFor(guide, 'upper', 1)),
  ]
  // Grey that the cut will drop must not pass for the far end of a stub.
  design.realize(stage, 'eroded')
  for (const { measure, side } of rows)
    for (const gradients of measure.response.terms(side).map(gradientsOf))
      design.fields.forEach(({ structure }, i) => {
        const { density } = structure.design
        const gains = gradients.get(structure)?.map((derivative) => Math.max(0, -signOf(side) * derivative))
        const least = gains && (idle * dotProduct(gains, density)) / dotProduct(density, density)
        gains?.forEach((gain, e) => gain > least! && (working[i][e] = 1))
      })
  design.realize(stage, 'nominal')
  return working
}

/** The elements of each piece of material that is further than some elements from all that works, and borders on void. */
function idlePieces(
  { grid: { mesh } }: Structure,
  density: Float64Array,
  working: Uint8Array,
  far: number,
): number[][] {
  const mask = new Uint8Array(cellCount(mesh.grid))
  mesh.cells.forEach((cell, e) => (mask[cell] = working[e]))
  const isNear = dilate(mesh.grid, mask, far)
  const cells = mesh.cells.filter((cell, e) => density[e] >= 0.5 && !isNear[cell])
  const { count, labels } = findPieces(mesh.grid, cells)
  const [pieces, isOpen] = [Array.from({ length: count }, (): number[] => []), new Uint8Array(count)]
  cells.forEach((cell, i) => {
    pieces[labels[i]].push(mesh.elementAt[cell])
    forEachNeighbor(mesh.grid, cell, (other) => density[mesh.elementAt[other]] < 0.5 && (isOpen[labels[i]] = 1))
  })
  return pieces.filter((_, piece) => isOpen[piece])
}

/** A density without the dead ends that do no work. Symmetry holds, and what alone holds kept material stays. */
export function withoutStubs(
  { structure, solid }: Pick<DesignField, 'structure' | 'solid'>,
  rules: Rule[],
  density: Float64Array,
  working: Uint8Array,
): Float64Array {
  // Material may be idle, and yet be what a casting is drawn over or a print is built on.
  if (rules.some((rule) => rule.map && !rule.spreadSolid)) return density
  const needed = working.map((isWorking, e) => isWorking & Number(density[e] >= 0.5))
  for (const rule of rules) rule.spreadSolid?.(needed)
  const size = Math.max(0, ...rules.map((rule) => rule.memberSize?.() ?? 0)) / structure.grid.elementSize
  const bridged = findBridges(structure, solid, density).length
  for (const piece of idlePieces(structure, density, needed, reach + size / 2)) {
    const without = density.slice()
    for (const element of piece) without[element] = 0
    if (findBridges(structure, solid, without).length <= bridged) density = without
  }
  return density
}
