import { measureFactor } from '../../algebra/direct/fronts'
import type { CellDiscretization } from '../../fem/discretizations/finite-cell/cell-discretization'
import type { Study } from '../../study/schema'
import { VERIFICATION_BYTES } from '../estimate/verification'

/** Of all factorizations on one mesh: about a minute on two cores. */
const MULTIPLICATIONS = 8e11
/** The updates of the fronts, as a share of the factor. They are there only while it is made. */
const UPDATES = 0.35
const BYTES_PER_ELEMENT = { 2: 3e3, 3: 14e3 }
const TANGENT_BYTES_PER_ELEMENT = { 2: 4e3, 3: 45e3 }
/** For each load step. */
const NEWTON_STEPS = 4

/** How much of the budget some meshes take: 1 is all of it. */
export function shareOfBudget({ analyses }: Study, meshes: CellDiscretization[]): number {
  const large = analyses.flatMap((spec) =>
    spec.type === 'static' && spec.largeDeformation ? [spec.loadSteps ?? 10] : [],
  )
  const supports = new Set(analyses.map((spec) => ('supports' in spec ? JSON.stringify(spec.supports) : undefined)))
  const factors = Math.max(1, supports.size + large.length - Number(large.length === analyses.length))
  const factorizations = factors + large.reduce((total, steps) => total + NEWTON_STEPS * steps, 0)
  let [bytes, multiplications] = [0, 0]
  for (const { dissection, elementCount, dimension } of meshes) {
    const factor = measureFactor(dissection)
    bytes +=
      (factors + UPDATES) * factor.bytes +
      elementCount * (BYTES_PER_ELEMENT[dimension] + large.length * TANGENT_BYTES_PER_ELEMENT[dimension])
    multiplications += factorizations * factor.multiplications
  }
  // The work grows as about the power 1.5 of the memory.
  return Math.max(bytes / VERIFICATION_BYTES, (multiplications / MULTIPLICATIONS) ** (1 / 1.5))
}
