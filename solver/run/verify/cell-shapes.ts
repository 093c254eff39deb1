import { toVec3 } from '../../core/vector'
import { CellShape } from '../../fem/discretizations/finite-cell/cell-shape'
import type { Structure } from '../../fem/structure'
import type { Study } from '../../study/schema'
import type { SupportSpec } from '../../study/schema/supports'
import { USUAL_CLEARANCE, USUAL_STRESS_RADIUS } from './settings'

/** A structure that the study is bound to, as finite cells that know where it is held, loaded and probed. */
export function cellShapeOf(study: Study, { part, grid, compute }: Structure): CellShape {
  const isOwn = (spec: { part?: string }): boolean => (spec.part ?? part.name) === part.name
  const supports = study.analyses.flatMap((spec): SupportSpec[] => ('supports' in spec && spec.supports) || [])
  const held = [...study.supports, ...supports, ...study.connections.filter(({ coupling }) => coupling === 'rigid')]
  const { stressRadius = USUAL_STRESS_RADIUS * grid.elementSize, clearance = USUAL_CLEARANCE * grid.elementSize } =
    study.accuracy ?? {}
  const regions = new Set(held.filter(isOwn).map(({ region }) => region))
  return new CellShape(compute, grid, {
    held: [...part.sampled].flatMap(([region, samples]) => (regions.has(region) ? [samples] : [])),
    used: [...part.sampled.values()],
    probes: Object.values(study.probes).flatMap((probe) =>
      isOwn(probe) && !('body' in probe) ? [toVec3(probe.at)] : [],
    ),
    stressRadius,
    clearance,
  })
}
