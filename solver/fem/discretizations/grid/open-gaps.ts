import { add } from '../../../core/vector'
import { findNarrowGaps } from '../../../geometry/features/gaps'
import type { Discretization } from '../discretization'
import type { GridDiscretization } from './grid-discretization'
import { GridIntegrals } from './integrals'
import { elementNear } from './locate'
import { GridRecovery } from './recovery'

/** What is left of an element in a gap. It keeps the equations solvable. */
const LEFT = 1e-7

/**
 * The design grid with the elements in the middle of narrow gaps taken out of the analysis, so that no slit is welded
 * shut. It errs on the soft side, by up to an element of material along each gap.
 */
export function withOpenGaps(grid: GridDiscretization): Discretization {
  const { mesh, surface, elementSize } = grid
  // A middle that lies on a plane of the grid takes the same side all along.
  const lean = 1e-3 * elementSize
  const opened = new Set(
    findNarrowGaps(surface, mesh.grid).map((at) => elementNear(mesh, add(at, [lean, lean, lean]), 0)),
  )
  opened.delete(-1)
  if (opened.size === 0) return grid
  const [volumeFraction, elementAt] = [grid.allocate(mesh.elementCount), mesh.elementAt.slice()]
  volumeFraction.set(grid.volumeFraction)
  for (const element of opened) {
    volumeFraction[element] *= LEFT
    elementAt[mesh.cells[element]] = -1
  }
  const shape = { mesh: { ...mesh, elementAt }, volumeFraction, surface }
  return Object.assign(Object.create(grid) as Discretization, {
    volumeFraction,
    integrals: new GridIntegrals(shape),
    recovery: new GridRecovery(shape),
  })
}
