import { norm, toVec3 } from '../../core/vector'
import { interpolate } from '../../fem/discretizations/grid/locate'
import { shownRotation } from '../../fem/boundary/rigid-motion'
import { highlight, type AnalysisReport } from '../analysis'
import { flightResult, type FlightResult } from './inertia-relief'
import { warnOfLargeRotation } from '../nonlinear/checks'
import { findReactions, type Balance, type Reaction } from './reactions'
import { recoverAt, surfacePeak } from '../../fem/discretizations/grid/recovery'
import type { StaticAnalysis } from './static'
import { largestDisplacement, stressFields, vonMises, vonMisesField } from '../stress/stress'
import { centerPeak, stressHighlights, type StressPeaks } from '../stress/stress-envelope'

export interface StaticResult extends StressPeaks, Partial<FlightResult> {
  /** Force times displacement. */
  compliance: number
  maxDisplacement: number
  reactions: Reaction[]
  /** The sum of loads, inertia forces and reactions, which is all but zero. */
  balance: Balance
  /** `stress` is xx, yy, xy, or xx, yy, zz, xy, yz, zx. */
  probes: Record<string, { displacement: number[]; stress: number[]; vonMises: number }>
  connections?: Record<string, { displacement: number[]; rotation: number[] | number }>
  pieces?: FlightResult[]
}

function probeResults({ probes, structure, system, state, stress }: StaticAnalysis): StaticResult['probes'] {
  return Object.fromEntries(
    [...probes].map(([name, weights]) => {
      const recovered = recoverAt(structure, stress(), toVec3(system.model.study.probes[name].at))
      const displacement = interpolate(structure.mesh, weights, state().displacement)
      return [name, { displacement, stress: recovered, vonMises: vonMises(recovered, 0, structure.part.dimension) }]
    }),
  )
}

export function staticReport(analysis: StaticAnalysis): AnalysisReport<StaticResult> {
  const { structure, system, name } = analysis
  const { part } = structure
  const { dimension } = part
  const { displacement, forces, acceleration } = analysis.state()
  warnOfLargeRotation(structure, name, displacement)
  const stress = analysis.stress()
  const field = vonMisesField(structure, stress)
  const surface = surfacePeak(structure, field, (recover) => vonMises(recover(stress), 0, dimension))
  const points = system.connections.list.map(({ point }) => {
    const motion = point.motion(displacement)
    const rotation = shownRotation(toVec3(motion.slice(3)), dimension)
    return [point.name, { displacement: motion.slice(0, dimension), rotation }] as const
  })
  const result: StaticResult = {
    compliance: analysis.compliance(),
    maxDisplacement: largestDisplacement(displacement, dimension),
    ...centerPeak(structure, field),
    surfaceVonMises: surface.value,
    surfaceVonMisesAt: surface.at,
    ...(acceleration && flightResult(system, acceleration)),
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
