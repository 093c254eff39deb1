import { perRevision } from '../../analysis/analysis'
import { judge, type Judged } from '../../analysis/stress/stress-peaks'
import { sum } from '../../core/arrays'
import { InputError } from '../../core/errors'
import type { Vec3 } from '../../core/vector'
import { buildRegionSolid, isSolid } from '../../fem/geometry'
import type { Structure } from '../../fem/structure'
import { PointBins } from '../../geometry/mesh/point-bins'
import { treeOf } from '../../geometry/mesh/triangle-tree'
import { SCHEDULE } from '../schedule'
import { findHotSpots } from './hot-spots'
import { largestOf, type Response, type ResponseContext, type StressField, type Term } from './response'

const known = new WeakMap<Structure['grid'], Map<string, Uint8Array>>()

/** 1 for each point on the true surface that is in a solid region, or within an element of a face. */
async function excludedPoints(structure: Structure, exclude: string[], { path }: ResponseContext): Promise<Uint8Array> {
  const { part, grid, discretization } = structure
  const masks = known.get(grid) ?? new Map<string, Uint8Array>()
  const key = JSON.stringify(exclude)
  if (masks.has(key)) return masks.get(key)!
  const { recovery } = discretization
  const excluded = new Uint8Array(recovery.surface!.pointCount)
  for (const [i, region] of exclude.entries()) {
    const here = [...path, 'exclude', i]
    let takes: (at: Vec3) => boolean
    if (part.regions[region].every(isSolid)) {
      const tree = treeOf(await buildRegionSolid(part.spec, part.regions, region, here))
      takes = ([x, y, z]) => tree.winding([x, y, part.dimension === 3 ? z : part.grid.spacing[2] / 2]) > 0
    } else {
      const bins = new PointBins(part.samples(region, here).positions, grid.elementSize)
      takes = (at) => bins.some(at)
    }
    excluded.forEach((isOut, point) => (excluded[point] = Number(isOut || takes(recovery.position(point)))))
  }
  if (!excluded.includes(0))
    throw new InputError('leaves out the whole surface. Shrink the regions.', [...path, 'exclude'])
  known.set(grid, masks.set(key, excluded))
  return excluded
}

/** A term for each hot spot: its peak, with the gradient of a p-norm over it that is scaled to that peak. */
function hotSpotTerms(field: StressField, { pointwise, peak }: Judged, count: number, key: string): Term[] {
  const { structure, loading } = field
  const { recovery, elementSize } = structure.discretization
  const shape = structure.material.operators.shape!
  const { exponent, warm, negligible } = SCHEDULE.shape.hotSpots
  const { values } = peak!
  let slopes: Float64Array | undefined
  const spots = findHotSpots(values, (point) => recovery.position(point), { fraction: warm, most: count, elementSize })
  return spots.map((points) => {
    const value = values[points[0]]
    const addGradient: Term['addGradient'] = (gradientOf) => {
      const weights = points.map((point) => shape.areas[point] * (values[point] / value) ** exponent)
      const total = sum(weights)
      const byMean = new Map<number, number>()
      points.forEach((point, i) => {
        if ((values[point] / value) ** exponent > negligible)
          byMean.set(point, (weights[i] * value) / (total * values[point]))
      })
      const byValue = new Float64Array(recovery.pointCount)
      byValue.set(recovery.surface!.averageTransposed(pointwise, byMean))
      // A point of the surface also moves through the field.
      const [gradient, slope] = [gradientOf(structure), (slopes ??= shape.stressSlopes(loading.displacements()))]
      pointwise.forEach(
        (stress, point) => (gradient[point] += byValue[point] && byValue[point] * stress * slope[point]),
      )
      field.addGradient(gradientOf, byValue, key)
    }
    return { value, addGradient }
  })
}

/** The largest mean over the stress radius in any of the fields, on a verifying discretization. */
export async function surfacePeakResponse(
  fields: StressField[],
  exclude: string[],
  context: ResponseContext,
): Promise<Response> {
  const masks: Uint8Array[] = []
  for (const { structure } of fields) masks.push(await excludedPoints(structure, exclude, context))
  const judged = perRevision(context.model, () =>
    fields.map((field, i) => judge(field.loading, field.values(), masks[i])),
  )
  return {
    local: true,
    value: () => Math.max(...judged().map(({ value }) => value)),
    peaks: () => judged().map(({ peak }) => peak!),
    terms: (side) => {
      const { most } = SCHEDULE.shape.hotSpots
      const terms = fields.flatMap((field, i) => {
        const count = field.isCostly ? most.costly : most[field.structure.part.dimension]
        return hotSpotTerms(field, judged()[i], Math.ceil(count / Math.sqrt(fields.length)), `${context.key}/${i}`)
      })
      return largestOf(terms, side)
    },
  }
}
