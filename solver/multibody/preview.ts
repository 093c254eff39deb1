import type { InputError, SolveError, Warn } from '../core/errors'
import { add, cross, dot, scale, subtract, type Vec3 } from '../core/vector'
import type { Motion } from '../core/views'
import { triangleCorners } from '../geometry/mesh/measure'
import type { TriangleMesh } from '../geometry/types'
import type { Study } from '../study/schema'
import { outputTimes, Simulation, timeOf } from './integration/simulation'
import { Linkage, type Link, type Source } from './mechanism/linkage'
import { MechanismSystem } from './mechanism/system'
import { rigidIntegrals, type ReducedBody } from './reduction/integrals'
import { bodyMotions } from './report/poses'

export interface Mobility {
  /** What the joints leave free, before any driver. */
  degreesOfFreedom: number
  /** How many of those are driven. */
  driven: number
  redundant: Source[]
  warnings: string[]
}

export interface PreviewOptions {
  /** That of the first multibody analysis by default, or else one second. */
  duration?: number
  /** The design space of each part. Without it, a flexible body is taken as a bar between its joints. */
  surfaces?: Record<string, TriangleMesh>
}

const PREVIEW_OUTPUTS = 180
const PREVIEW_TOLERANCE = 1e-5

/** Sums tetrahedra from the frame's origin to each triangle. */
function solidIntegrals(body: ReducedBody, surface: TriangleMesh, center: Vec3, density: number): ReducedBody {
  const { layout, values } = body
  for (let triangle = 0; triangle < surface.triangles.length / 3; triangle++) {
    const corners = triangleCorners(surface, triangle).map((corner) => subtract(corner, center))
    const mass = (density * dot(corners[0], cross(corners[1], corners[2]))) / 6
    const total = corners.reduce(add)
    values[layout.mass] += mass
    for (let i = 0; i < layout.dimension; i++) {
      values[layout.first(i, 0)] += scale(total, mass / 4)[i]
      for (let j = 0; j < layout.dimension; j++) {
        const spread = [total, ...corners].reduce((sum, point) => sum + point[i] * point[j], 0)
        values[layout.second(i, j, 0, 0)] += (mass * spread) / 20
      }
    }
  }
  return body
}

function asRigid(
  study: Study,
  linkage: Linkage,
  link: Link,
  surfaces: PreviewOptions['surfaces'],
): ReducedBody | undefined {
  const part = study.parts.find(({ name }) => name === link.spec.part)
  if (!part) return undefined
  const { dimension, size } = linkage
  const { density = 1 } = part.material
  if (surfaces && Object.hasOwn(surfaces, part.name)) {
    return solidIntegrals(rigidIntegrals(dimension, 0, 0), surfaces[part.name], link.center, density)
  }
  const length = 2 * Math.max(0, ...link.sites.map(({ pad }) => Math.hypot(...subtract(pad.at, link.center)))) || size
  const mass = density * length * (length / 8) * (part.thickness ?? length / 8)
  return rigidIntegrals(dimension, mass, (mass * length ** 2) / 12)
}

function rigidSimulation(study: Study, options: PreviewOptions, warn: Warn): Simulation {
  const linkage = new Linkage(study)
  const bodies = linkage.links.map((link) => asRigid(study, linkage, link, options.surfaces))
  const duration = options.duration ?? study.analyses.find((analysis) => analysis.type === 'multibody')?.duration ?? 1
  const system = new MechanismSystem(
    linkage,
    bodies.map((body) => body?.layout),
    duration,
  )
  system.setBodies(bodies)
  return new Simulation(system, warn)
}

/** The freedom of the mechanism with all its bodies rigid. Throws `InputError` if it cannot be assembled or started. */
export function describeMobility(study: Study): Mobility {
  const warnings: string[] = []
  const simulation = rigidSimulation(study, {}, (message) => warnings.push(message))
  const { constraints, coordinateCount } = simulation.system
  const { active, basis } = simulation.kinematics.select(simulation.start)
  const driven = constraints.filter(({ role }, i) => role === 'driver' && active[i]).length
  const redundant = simulation.redundant(active).map(({ label, path }) => ({ label, path }))
  return { degreesOfFreedom: coordinateCount - basis.rank + driven, driven, redundant, warnings }
}

/** The motion with all bodies rigid, as far as it goes. It needs no mesh, and nothing of Node's. */
export function previewMotion(
  study: Study,
  options: PreviewOptions = {},
): { motion: Motion; problem?: InputError | SolveError } {
  const simulation = rigidSimulation(study, options, () => {})
  const times = outputTimes(simulation.system.duration, PREVIEW_OUTPUTS)
  const { states, stops, failure } = simulation.follow(times, PREVIEW_TOLERANCE)
  const shown = [...new Set([...stops.map((index) => states[index]), states.at(-1) ?? simulation.start])]
  return { motion: { times: shown.map(timeOf), bodies: bodyMotions(simulation.system, shown) }, problem: failure }
}
