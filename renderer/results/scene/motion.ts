import { vonMises } from '../../../solver/analysis/stress/stress'
import type { Dimension } from '../../../solver/core/vector'
import type { BodyMotion, Motion } from '../../../solver/core/views'
import { stressComponentCount } from '../../../solver/kernels/element-matrices'
import { poseBetween, type Pose } from '../../viewport/geometry/pose'
import { memo } from '../../viewport/memo'

type Flexible = NonNullable<BodyMotion['flexible']>

export function poseAt({ poses }: BodyMotion, step: number): Pose {
  const [x, y, z, qx, qy, qz, qw] = poses.subarray(7 * step, 7 * step + 7)
  return { position: [x, y, z], rotation: [qx, qy, qz, qw] }
}

/** By body: what takes a point from where the study puts it to where it is at a step. */
export function movesAt({ bodies }: Motion, step: number): Map<string, Pose> {
  return new Map(bodies.map((body) => [body.name, poseBetween(poseAt(body, 0), poseAt(body, step))]))
}

function superpose(vectors: Float32Array[], { coordinates, shapes }: Flexible, step: number): Float32Array {
  const sum = new Float32Array(vectors[0].length)
  vectors.forEach((vector, shape) => {
    const coordinate = coordinates[step * shapes.length + shape]
    for (let i = 0; i < sum.length; i++) sum[i] += coordinate * vector[i]
  })
  return sum
}

export const deflectionAt = memo((flexible: Flexible, step: number) => superpose(flexible.shapes, flexible, step))

/** As in the reported figures, stress counts only in elements that are at least half full. */
export const stressAt = memo(
  (flexible: Flexible, step: number, dimension: Dimension, counted: Uint8Array): Float32Array => {
    const stress = superpose(flexible.stresses, flexible, step)
    const field = new Float32Array(stress.length / stressComponentCount(dimension))
    for (let i = 0; i < field.length; i++) field[i] = counted[flexible.cells[i]] ? vonMises(stress, i, dimension) : NaN
    return field
  },
)

const SAMPLED_STEPS = 8

/** A few steps that show how large things get: evenly spread ones, and for each body that of its largest stresses. */
export const sampleSteps = memo(({ times, bodies }: Motion): number[] => {
  const steps = Array.from({ length: SAMPLED_STEPS }, (_, i) => Math.floor(((i + 0.5) * times.length) / SAMPLED_STEPS))
  for (const { flexible } of bodies) {
    if (!flexible) continue
    const sizes = flexible.stresses.map((stress) => stress.reduce((total, value) => total + value * value, 0))
    const sizeAt = (step: number): number =>
      sizes.reduce((total, size, shape) => total + size * flexible.coordinates[step * sizes.length + shape] ** 2, 0)
    steps.push([...times.keys()].reduce((best, step) => (sizeAt(step) > sizeAt(best) ? step : best)))
  }
  return [...new Set(steps)]
})

/** With as many decimals as tell one step from the next. */
export function timeLabels(times: number[]): string[] {
  const duration = times[times.length - 1]
  const [factor, unit] = duration < 1 ? [1000, 'ms'] : [1, 's']
  const decimals = Math.max(0, Math.min(9, Math.ceil(-Math.log10((factor * duration) / times.length || 1))))
  return times.map((time) => `${(factor * time).toFixed(decimals)} ${unit}`)
}

/** Some sixty steps, from the first to the last. */
export function spreadSteps({ times }: Motion): number[] {
  return [...times.keys()].filter((step) => step % Math.ceil(times.length / 60) === 0 || step === times.length - 1)
}

export const courseOf = memo((motion: Motion) => spreadSteps(motion).map((step) => movesAt(motion, step)))
