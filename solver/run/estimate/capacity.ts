import { totalmem } from 'node:os'
import { SOLVER_MEMORY_LIMIT } from '../../algebra/memory'
import { InputError } from '../../core/errors'
import { cellCount, cellVolume, type Grid } from '../../core/grid'
import type { Vec3 } from '../../core/vector'
import type { Part } from '../../fem/part'
import { meshArea } from '../../geometry/mesh/measure'
import type { Study } from '../../study/schema'
import { formatNumber, formatQuantity } from '../../study/units'
import { estimateHeapMemory, estimatePartMemory, PROGRAM_BYTES } from './memory'
import { estimateVerification } from './verification'

const GIGABYTE = 2 ** 30
/** Cells are numbered with 32 bits, and several arrays hold a number for each. */
const MAX_CELLS = 400e6

interface Demand {
  elements: number
  solverBytes: number
  totalBytes: number
  /** The part of that which is for verification. A run goes on without it, if it must. */
  verificationBytes: number
}

/** From the part's volume and area alone, so that a grid of any size is judged at once. */
function demandOf(study: Study, part: Part, coarsening: number): Demand {
  const coarsen = (axis: number): number => (axis < part.dimension ? coarsening : 1)
  const grid: Grid = {
    ...part.grid,
    spacing: part.grid.spacing.map((size, axis) => size * coarsen(axis)) as Vec3,
    counts: part.grid.counts.map((count, axis) => Math.ceil(count / coarsen(axis))) as Vec3,
  }
  const sideArea = meshArea(part.designSpace) - (part.dimension === 2 ? (2 * part.volume) / grid.spacing[2] : 0)
  const elements = Math.min(
    cellCount(grid),
    Math.ceil((part.volume + 0.6 * sideArea * grid.spacing[0]) / cellVolume(grid)),
  )
  if (cellCount(grid) > MAX_CELLS)
    return { elements, solverBytes: Infinity, totalBytes: Infinity, verificationBytes: 0 }
  return {
    elements,
    solverBytes: estimateHeapMemory(study, grid, elements),
    totalBytes: estimatePartMemory(study, grid, elements),
    verificationBytes: estimateVerification(study, grid.dimension, elements).bytes,
  }
}

/** What a run may take of the machine's memory. */
const SHARE = 0.85

function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity)
}

/** Whether verification is likely to fit beside the rest of a run. */
export function hasRoomToVerify(study: Study, parts: Part[], available = machineMemory()): boolean {
  return parts.reduce((total, part) => total + demandOf(study, part, 1).totalBytes, PROGRAM_BYTES) <= SHARE * available
}

/** Gives the bytes that a run will need, or refuses it with an element size that would fit. */
export function requireCapacity(study: Study, parts: Part[], available = machineMemory()): number {
  const demands = (coarsening: number): Demand[] => parts.map((part) => demandOf(study, part, coarsening))
  const total = (all: Demand[], key: keyof Demand): number => all.reduce((sum, demand) => sum + demand[key], 0)
  const fits = (all: Demand[]): boolean =>
    total(all, 'solverBytes') <= SOLVER_MEMORY_LIMIT &&
    PROGRAM_BYTES + total(all, 'totalBytes') - total(all, 'verificationBytes') <= SHARE * available
  const asked = demands(1)
  if (fits(asked)) return PROGRAM_BYTES + total(asked, 'totalBytes')

  let coarsening = 1
  do coarsening *= 1.05
  while (coarsening < 1e300 && !fits(demands(coarsening)))
  const largest = asked.reduce((best, demand, i) => (demand.elements > asked[best].elements ? i : best), 0)
  const part = parts[largest]
  const size = (value: number): string => formatQuantity(value, 'length', study.units)
  // Two digits, rounded so that the size still fits.
  const fitting = Number((1.05 * coarsening * part.spec.elementSize).toPrecision(2))
  const room =
    total(asked, 'solverBytes') > SOLVER_MEMORY_LIMIT
      ? "the solver's 4 GB"
      : `this machine's ${formatNumber(available / GIGABYTE, 2)} GB`
  throw new InputError(
    `${size(part.spec.elementSize)} gives about ${formatNumber(asked[largest].elements, 2)} elements, too many for ` +
      `${room} of memory. Use ${size(fitting)} or more, or check the units: ${part.extent}.`,
    [...part.path, 'elementSize'],
  )
}
