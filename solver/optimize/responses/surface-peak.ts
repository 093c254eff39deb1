import { perRevision } from '../../analysis/analysis'
import type { Loading } from '../../analysis/loading'
import { judge } from '../../analysis/stress/stress-peaks'
import { InputError } from '../../core/errors'
import type { Vec3 } from '../../core/vector'
import { buildRegionSolid, isSolid } from '../../fem/geometry'
import type { Structure } from '../../fem/structure'
import { PointBins } from '../../geometry/mesh/point-bins'
import { treeOf } from '../../geometry/mesh/triangle-tree'
import type { Response, ResponseContext } from './response'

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

/** The largest mean over the stress radius in any of the fields, on a verifying discretization. It has no gradient. */
export async function surfacePeakResponse(
  fields: { structure: Structure; loading: Loading; values(): Float64Array }[],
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
    terms: () => [],
  }
}
