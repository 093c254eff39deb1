import { perRevision } from '../../analysis/analysis'
import { InputError } from '../../core/errors'
import { placeSamples } from '../../fem/discretizations/grid/integrals'
import { buildRegionSolid, isSolid } from '../../fem/geometry'
import { UNPENALIZED, type Curve } from '../../fem/materials/interpolation'
import type { Structure } from '../../fem/structure'
import { voxelize } from '../../geometry/voxel/voxelize'
import { findKeptSolid, markSkin } from '../kept-solid'
import { SCHEDULE } from '../schedule'
import { findNotches } from './notches'
import { PNormAggregate } from './p-norm'
import {
  largestOf,
  type Continuation,
  type GradientOf,
  type Response,
  type ResponseContext,
  type StressField,
  type Term,
} from './response'
import { surfacePeakResponse } from './surface-peak'

/** 1 for each element whose stress counts. */
async function countedElements(
  structure: Structure,
  exclude: string[],
  { path }: ResponseContext,
): Promise<Uint8Array> {
  const { part } = structure
  const [{ mesh }, { recovery }] = [structure.grid, structure.discretization]
  const skipped = new Uint8Array(mesh.elementCount)
  for (const [i, region] of exclude.entries()) {
    const here = [...path, 'exclude', i]
    if (!part.regions[region].every(isSolid)) {
      markSkin(structure, placeSamples(mesh, part.samples(region, here)), skipped)
      continue
    }
    const inside = voxelize(await buildRegionSolid(part.spec, part.regions, region, here), mesh.grid)
    mesh.cells.forEach((cell, e) => (skipped[e] |= Number(inside[cell] >= 0.5)))
  }

  const counted = skipped.map((skip, e) => Number(!skip && recovery.counts(e)))
  if (!counted.includes(1)) throw new InputError('leaves out the whole part. Shrink the regions.', [...path, 'exclude'])
  return counted
}

/** The weight of each element's stress while optimizing. It is raised at corners that the design could round off. */
function weightsOf(structure: Structure, counted: Uint8Array, { notchRadius, fillet }: Continuation): Float64Array {
  const weights = Float64Array.from(counted)
  const reach = notchRadius * structure.grid.elementSize
  const kept = findKeptSolid(structure, true)
  const raise = (factor: number, angle?: number): void => {
    for (const element of findNotches(structure, kept, reach, angle).flat())
      weights[element] = factor * counted[element]
  }
  if (fillet) raise(fillet.stressFactor, fillet.leastAngle)
  raise(SCHEDULE.stress.notchFactor)
  return weights
}

/**
 * Stress is relaxed by √ρ, so that the optimizer can remove an element that it cannot unload. Over the run the curve
 * becomes 1 − (1 − ρ)⁴, since an element that is half dense is there in the exported shape, with its whole stress.
 */
function relaxation(blend: number): Curve {
  return {
    value: (x) => (1 - blend) * Math.sqrt(x) + blend * (1 - ((1 - x) * (1 - x)) ** 2),
    derivative: (x) => (0.5 * (1 - blend)) / Math.sqrt(Math.max(x, 1e-12)) + 4 * blend * (1 - x) * (1 - x) * (1 - x),
  }
}

/** Zero where the weight is, whatever the value. */
function weighted(values: Float64Array, weights: ArrayLike<number>): Float64Array {
  const products = new Float64Array(values.length)
  for (let e = 0; e < values.length; e++) if (weights[e] > 0) products[e] = values[e] * weights[e]
  return products
}

function timesCurve(values: Float64Array, curve: Curve, density: Float64Array): Float64Array {
  const products = new Float64Array(values.length)
  for (let e = 0; e < values.length; e++) products[e] = values[e] * curve.value(density[e])
  return products
}

/** The largest value in any of the fields, outside the excluded regions. Each field gives one term. */
export async function fieldPeakResponse(
  fields: StressField[],
  exclude: string[],
  context: ResponseContext,
): Promise<Response> {
  const { model } = context
  const subject = exclude.length > 0 ? `outside ${exclude.join(', ')}` : undefined
  if (fields[0].structure.discretization.recovery.surface)
    return { subject, ...(await surfacePeakResponse(fields, exclude, context)) }
  const masks = new Map<Structure, Uint8Array>()
  for (const { structure } of fields) {
    if (!masks.has(structure)) masks.set(structure, await countedElements(structure, exclude, context))
  }

  let relax = relaxation(0)
  let stage: Continuation | undefined
  const peaks = fields.map((field, index) => {
    const { density } = field.structure.design
    const counted = masks.get(field.structure) as Uint8Array
    const key = `${context.key}/${index}`
    const estimate = new PNormAggregate(model, key)
    let notched: Float64Array | undefined
    const weights = (): ArrayLike<number> =>
      !stage || field.structure.design.interpolation === UNPENALIZED
        ? counted
        : (notched ??= weightsOf(field.structure, counted, stage))
    const solid = perRevision(model, () => weighted(field.values(), weights()))
    const relaxed = perRevision(model, () => timesCurve(solid(), relax, density))
    const term = (): Term => {
      const { value, sensitivities } = estimate.of(relaxed())
      const addGradient = (gradientOf: GradientOf): void => {
        const [byRelaxed, values, by, gradient] = [sensitivities(), solid(), weights(), gradientOf(field.structure)]
        for (let e = 0; e < values.length; e++)
          gradient[e] +=
            byRelaxed[e] * values[e] * ((by[e] > 1 && stage?.notchDerivative) || relax.derivative(density[e]))
        field.addGradient(gradientOf, weighted(timesCurve(byRelaxed, relax, density), by), key)
      }
      return { value, addGradient }
    }
    const peak = (): number => {
      const [values, by] = [relaxed(), weights()]
      let most = 0
      for (let e = 0; e < values.length; e++) if (values[e] > most * by[e]) most = values[e] / by[e]
      return most
    }
    return { estimate, relaxed, term, peak }
  })
  return {
    subject,
    local: true,
    value: () => Math.max(...peaks.map(({ peak }) => peak())),
    adapt: (continuation) => {
      stage = continuation
      relax = relaxation(Math.max(0, 2 * continuation.progress - 1))
      for (const { estimate, relaxed } of peaks) estimate.adapt(relaxed(), continuation)
    },
    terms: (side) =>
      largestOf(
        peaks.map(({ term }) => term()),
        side,
      ),
  }
}
