import { norm, toVec3 } from '../../core/vector'
import { shownRotation } from '../../fem/boundary/rigid-motion'
import { interpolate } from '../../fem/discretizations/discretization'
import { highlight, type AnalysisReport } from '../analysis'
import { warnOfLargeRotation } from '../nonlinear/checks'
import { stressFields, vonMises, vonMisesField } from '../stress/stress'
import { centerPeak, stressHighlights, type StressPeaks } from '../stress/stress-envelope'
import { inertiaReliefResult, type InertiaReliefResult } from './inertia-relief'
import { findReactions, type Balance, type Reaction } from './reactions'
import type { StaticSolution } from './static-solution'

export interface StaticResult extends StressPeaks, Partial<InertiaReliefResult> {
  /** Force times displacement. */
  compliance: number
  maxDisplacement: number
  reactions: Reaction[]
  /** The sum of loads, inertia forces and reactions, which is all but zero. */
  balance: Balance
  /** `stress` is xx, yy, xy, or xx, yy, zz, xy, yz, zx. */
  probes: Record<string, { displacement: number[]; stress: number[]; vonMises: number }>
  connections?: Record<string, { displacement: number[]; rotation: number[] | number }>
  pieces?: InertiaReliefResult[]
}

function probeResults({ probes, structure, system, state, stress }: StaticSolution): StaticResult['probes'] {
  return Object.fromEntries(
    [...probes].map(([name, weights]) => {
      const recovered = structure.discretization.recovery.stressAt(toVec3(system.model.study.probes[name].at))(stress())
      const displacement = interpolate(structure.discretization, weights, state().displacement)
      return [name, { displacement, stress: recovered, vonMises: vonMises(recovered, 0, structure.part.dimension) }]
    }),
  )
}

export function staticReport(analysis: StaticSolution): AnalysisReport<StaticResult> {
  const { structure, system, name } = analysis
  const { part } = structure
  const { dimension } = part
  const { displacement, forces, acceleration } = analysis.state()
  warnOfLargeRotation(structure, name, displacement)
  const stress = analysis.stress()
  const field = vonMisesField(structure, stress)
  const surface = structure.discretization.recovery.surfacePeak(field, (recover) =>
    vonMises(recover(stress), 0, dimension),
  )
  const points = system.connections.list.map(({ point }) => {
    const motion = point.motion(displacement)
    const rotation = shownRotation(toVec3(motion.slice(3)), dimension)
    return [point.name, { displacement: motion.slice(0, dimension), rotation }] as const
  })
  const result: StaticResult = {
    compliance: analysis.compliance(),
    maxDisplacement: structure.discretization.recovery.largestDisplacement(displacement),
    ...centerPeak(structure, field),
    surfaceVonMises: surface.value,
    surfaceVonMisesAt: surface.at,
    ...(acceleration && inertiaReliefResult(system, acceleration)),
    ...findReactions(system, forces, displacement),
    probes: probeResults(analysis),
    ...(points.length > 0 && { connections: Object.fromEntries(points) }),
  }
  if (acceleration && result.maxDisplacement === 0) {
    structure.warn(`In "${name}", "${part.name}" falls freely and feels no stress. Add the load that carries it.`)
  }
  const fields = stressFields(structure, stress)
  return {
    result,
    view: {
      frames: [{ label: name, part: part.name, displacement: new Float32Array(displacement), fields }],
      tables: [],
    },
    highlights: [
      ...highlight('Compliance', 'energy', result.compliance),
      ...highlight('Largest displacement', 'length', result.maxDisplacement),
      ...stressHighlights(result),
      ...highlight('Acceleration', 'acceleration', result.acceleration && norm(toVec3(result.acceleration))),
    ],
  }
}
