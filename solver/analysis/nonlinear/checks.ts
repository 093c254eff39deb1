import { InputError } from '../../core/errors'
import { norm, subtract } from '../../core/vector'
import type { Structure } from '../../fem/structure'
import type { StaticSpec } from '../../study/schema/analyses'
import { formatNumber, formatQuantity } from '../../study/units'
import type { AnalysisContext } from '../analysis'
import type { SupportedSystem } from '../supported-system'

/** Every Newton step factors the tangent, which in 3D soon outgrows memory. */
const MAX_ELEMENTS = { 2: 1_000_000, 3: 50_000 }

/** Refuses what holds only for small rotations, and warns of loads that would turn with the part in reality. */
export function checkForLargeDeformation(
  spec: StaticSpec,
  system: SupportedSystem,
  { model, path }: AnalysisContext,
): void {
  const { part, discretization, warn } = system.structure
  const most = MAX_ELEMENTS[part.dimension]
  if (discretization.hasMaterialNodes && discretization.elementCount > most) {
    const fitting = 1.1 * part.spec.elementSize * (discretization.elementCount / most) ** (1 / part.dimension)
    const remedy = `Use ${formatQuantity(Number(fitting.toPrecision(2)), 'length', part.units)} or more.`
    const reason = `gives ${discretization.elementCount} elements, and large deformation takes at most ${most}. ${remedy}`
    throw new InputError(reason, [...part.path, 'elementSize'])
  }
  const small = 'holds only for small rotations, so it does not go with large deformation.'
  ;(spec.supports ?? model.study.supports).forEach(({ type, connection, part: own = part.name }, i) => {
    if (own !== part.name || (connection === undefined && (type ?? 'symmetry') === 'symmetry')) return
    throw new InputError(`${small} Fix directions on a region instead.`, [...system.path, i])
  })
  model.study.connections.forEach(({ name, region, coupling, rotationalStiffness }, i) => {
    const point = system.connections.list.find((each) => each.point.name === name)?.point
    if (!point) return
    const here = ['connections', i]
    const arm = norm(subtract(point.at, system.structure.faces.inRegion(region, here).centroid))
    if (coupling !== 'rigid' && rotationalStiffness === undefined && arm < discretization.elementSize) return
    throw new InputError(
      `${small} Use a distributing coupling at the centre of its surface, with no torsion spring.`,
      here,
    )
  })
  spec.loads.forEach((load, i) => {
    const kind = (['pressure', 'moment', 'bearing', 'rotation'] as const).find((key) => load[key] !== undefined)
    if (kind) warn(`In "${spec.name}", the forces of load ${i + 1} (${kind}) do not follow the part as it deforms.`)
  })
  if (spec.imperfection?.amplitude === 0)
    throw new InputError('is zero. Give a size.', [...path, 'imperfection', 'amplitude'])
}

/** At this angle in radians, the strain that linear theory leaves out, θ²/2, is that at which metals yield. */
const SMALL_ROTATION = 0.1

/** For a linear solution. */
export function warnOfLargeRotation(structure: Structure, name: string, displacement: Float64Array): void {
  const largest = structure.discretization.recovery.largestRotation(displacement)
  if (largest <= SMALL_ROTATION) return
  structure.warn(
    `In "${name}", the part turns by up to ${formatNumber(largest, 2)} rad, too far for a linear analysis ` +
      'to be trusted. Turn on large deformation, or check the load.',
  )
}
