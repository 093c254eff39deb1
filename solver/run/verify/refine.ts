import { FINEST_CELL } from '../../fem/discretizations/finite-cell/boundary'
import { NEARLY, type Indicators } from './indicators'

/** A mesh grows by no more than this at once, since the marks of a coarse one are crude. */
const MAX_GROWTH = 4
/** A smaller step is not worth another solve. */
const MIN_GROWTH = 1.1
/** Of the elements. */
const FEW = 0.03
/** A cell whose error is about twice what it may be is split twice. */
const URGENT = 5
/** The cost of a mesh grows as about this power of its elements. */
const COST_EXPONENT = 1.45

/** Splits the marked cells, the most urgent first, as far as the budget allows. `spent` is the present meshes' share of it. */
export function refine(all: Indicators[], spent: number): 'refined' | 'no room' | 'no cells' {
  const candidates = all
    .flatMap(({ cells, urgency }) => cells.mesh.cells.map((cell, e) => ({ cells, cell, urgency: urgency[e] })))
    .filter(({ cell, urgency }) => urgency >= NEARLY ** 2 && cell.size > FINEST_CELL)
    .sort((a, b) => b.urgency - a.urgency)
  const needed = candidates.filter(({ urgency }) => urgency >= 1).length
  if (needed === 0) return 'no cells'
  // A solve costs the same however few cells are new, so a small step does all that may soon be needed.
  const few = Math.ceil(FEW * all.reduce((total, { cells }) => total + cells.elementCount, 0))
  const marked = candidates.slice(0, Math.max(needed, few))
  const twice = marked
    .slice(0, needed < few ? few / 4 : 0)
    .filter(({ urgency, cell }) => urgency > URGENT && cell.size > 2 * FINEST_CELL)
  const growth = Math.min(MAX_GROWTH, (0.9 / spent) ** (1 / COST_EXPONENT))
  if (growth < MIN_GROWTH) return 'no room'
  const count = (): number => all.reduce((total, { cells }) => total + cells.shape.tree.leaves().length, 0)
  const most = growth * count()
  // In steps, since it is not known beforehand how many children have material, or how many neighbours must follow.
  for (let room = most - count(); marked.length > 0 && room > 0.02 * most; room = most - count()) {
    const step = marked.splice(0, Math.ceil(room / 2 ** (all[0].cells.dimension + 1)))
    for (const { cells } of all)
      cells.shape.tree.refine(step.filter((each) => each.cells === cells).map(({ cell }) => cell))
  }
  for (const { cells } of all) {
    const children = twice.flatMap((each) => (each.cells === cells && each.cell.children) || [])
    cells.shape.tree.refine(
      children.filter((cell) => cell.pieces.length > 0 && !cells.shape.isAtConcentratedLoad(cell)),
    )
  }
  return 'refined'
}
