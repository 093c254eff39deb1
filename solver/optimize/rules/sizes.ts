import { perRevision } from '../../analysis/analysis'
import { InputError } from '../../core/errors'
import { unravel, type Grid } from '../../core/grid'
import { createConvolution } from '../../kernels/convolution'
import type { Convolution } from '../../kernels/types'
import type { RuleSpecOf } from '../../study/schema/manufacturing'
import { formatQuantity } from '../../study/units'
import { kernelTotal } from '../maps/filter'
import { PNormAggregate } from '../responses/p-norm'
import { SCHEDULE } from '../schedule'
import type { Rule, RuleContext } from './rule'
import { complement, dilate, squaredDistances, TOLERANCE, violatingFraction, type Voxels } from './voxels'

/** The centres of the balls of a diameter, in cells, that fit in the mask. `walled` keeps them inside the grid. */
function ballCenters(grid: Grid, mask: Uint8Array, diameter: number, walled: boolean): Uint8Array {
  const squared = squaredDistances(grid, complement(mask))
  const needed = diameter / 2 + 0.5
  const clearOfWalls = (cell: number): boolean =>
    unravel(cell, grid.counts).every(
      (i, axis) => axis >= grid.dimension || Math.min(i + 1, grid.counts[axis] - i) >= needed,
    )
  return mask.map(
    (inside, cell) => inside && Number(squared[cell] >= needed * needed && (!walled || clearOfWalls(cell))),
  )
}

function sizeInCells(size: number, least: number, { structure: { part }, path }: RuleContext): number {
  const cells = size / part.grid.spacing[0]
  if (cells >= least - 1e-9) return cells
  const fitting = formatQuantity(size / least, 'length', part.units)
  throw new InputError(`is under ${least} elements, too fine for the grid. Use an elementSize of ${fitting} or less.`, [
    ...path,
    'size',
  ])
}

const finely =
  (measure: Rule['violation']): Rule['violation'] =>
  (shape) =>
    measure(shape.finer?.() ?? shape)

/** Built in by the eroded and dilated formulation, and measured by what a ball of the size cannot sweep. */
export function minimumSizeRule(spec: RuleSpecOf<'minMemberSize' | 'minHoleSize'>, context: RuleContext): Rule {
  const diameter = sizeInCells(spec.size, 2, context) - 1
  const size = (): number => spec.size * SCHEDULE.ruleTightening.minSize ** context.strictness()
  const shown = formatQuantity(spec.size, 'length', context.structure.part.units)
  const swept = ({ grid, refinement }: Voxels, mask: Uint8Array, walled: boolean): Uint8Array =>
    dilate(grid, ballCenters(grid, mask, diameter * refinement, walled), (diameter / 2 + TOLERANCE) * refinement)
  if (spec.type === 'minMemberSize') {
    return {
      label: `Volume in members thinner than ${shown}`,
      tightens: true,
      memberSize: size,
      violation: finely((shape) => violatingFraction(shape, shape.material, swept(shape, shape.material, true))),
    }
  }
  return {
    label: `Volume of holes narrower than ${shown}`,
    tightens: true,
    holeSize: size,
    violation: finely((shape) =>
      violatingFraction(shape, shape.removed, swept(shape, complement(shape.material), false)),
    ),
  }
}

/** The test ball's radius over the member size, and the fraction of it that a slab of that size leaves empty. */
const BALL = 0.6
const EMPTY = { 2: 0.08, 3: 0.04 }

/** Every ball a little wider than the size must hold some void (Guest 2009). Grey hardly counts as void. */
function voidConstraint(size: number, { structure, model, key, strictness, kept }: RuleContext): Rule['constraint'] {
  const {
    grid: { mesh, volumeFraction },
    design: { density },
    part,
  } = structure
  const radius = BALL * size
  const estimate = new PNormAggregate(model, key)
  let ball: Convolution | undefined
  const total = kernelTotal(mesh.grid, radius, 'mean')
  const meanOf = (values: Float64Array): Float64Array => {
    const sums = structure.elementVector()
    ;(ball ??= structure.resources.own(createConvolution(structure.compute, mesh, radius, 'mean'))).apply(values, sums)
    return sums.map((value) => value / total)
  }
  let keptNear: Float64Array | undefined
  const wanted = (): number => EMPTY[part.dimension] * SCHEDULE.ruleTightening.maxSizeVoid ** strictness()
  // From 2 in a full ball down to 1 in one that has just enough void.
  const crowding = perRevision(model, () => {
    const near = (keptNear ??= meanOf(Float64Array.from(kept())))
    const filled = meanOf(density.map((x, e) => volumeFraction[e] * (1 - (1 - x) ** 3)))
    return filled.map((value, e) => (near[e] > 0.5 ? 0 : (2 * wanted()) / (1 - value + wanted())))
  })
  return {
    adapt: (continuation) => estimate.adapt(crowding(), continuation),
    term: () => {
      const { value, sensitivities } = estimate.of(crowding())
      return {
        value,
        addGradient: (gradientOf) => {
          const values = crowding()
          const byFill = meanOf(
            sensitivities().map((sensitivity, e) => (sensitivity * values[e] ** 2) / (2 * wanted())),
          )
          const gradient = gradientOf(structure)
          for (let e = 0; e < gradient.length; e++)
            gradient[e] += byFill[e] * volumeFraction[e] * 3 * (1 - density[e]) ** 2
        },
      }
    },
  }
}

export function maximumSizeRule(spec: RuleSpecOf<'maxMemberSize'>, context: RuleContext): Rule {
  const diameter = sizeInCells(spec.size, 5, context) + 1
  return {
    label: `Volume in members thicker than ${formatQuantity(spec.size, 'length', context.structure.part.units)}`,
    tightens: true,
    boundary: { largestMember: spec.size },
    constraint: voidConstraint(spec.size, context),
    violation: (shape) => {
      const centers = ballCenters(shape.grid, shape.material, diameter, true).map(
        (each, cell) => each & ~shape.exempt[cell],
      )
      return violatingFraction(shape, dilate(shape.grid, centers, diameter / 2))
    },
  }
}
