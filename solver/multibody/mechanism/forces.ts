import { norm, subtract, toVec3 } from '../../core/vector'
import { AXES } from '../../fem/boundary/rigid-motion'
import type { MechanismSpec } from '../../study/schema/mechanism'
import { atan2, reciprocal, sqrt } from '../autodiff/functions'
import { inner, minus, plus, times, type Scalar } from '../autodiff/scalar'
import { applied, crossed, difference, scaled, transposed, vectorSum, XYZ, type Vector } from '../autodiff/vectors'
import type { Equations } from './equations'
import { triad } from './joints'
import type { Connection } from './linkage'

export function addSpring(equations: Equations, spring: Connection<MechanismSpec['springs'][number]>): void {
  const { spec, anchors } = spring
  const [first, second] = anchors.map((anchor) => equations.marker(anchor).position)
  const span = difference(second, first)
  const length = sqrt(inner(span, span))
  const freeLength = spec.freeLength ?? norm(subtract(toVec3(spec.ends[1]), toVec3(spec.ends[0])))
  const actuator = equations.signal(spring, spec.force, { length, speed: equations.rate(length) })
  equations.push(length, actuator)
  const push = plus(actuator, equations.resist(minus(length, freeLength), spec.stiffness, spec.damping))
  equations.report(spring, scaled(span, times(push, reciprocal(length))))
}

export function addBushing(equations: Equations, bushing: Connection<MechanismSpec['bushings'][number]>): void {
  const { stiffness, axialStiffness = stiffness, damping, rotationalDamping, ...spec } = bushing.spec
  const markers = bushing.anchors.map((anchor) => equations.marker(anchor))
  const [first, second] = markers.map((marker) => triad(spec.axis).map(marker.toGlobal))
  const gap = difference(markers[1].position, markers[0].position)
  const forces = first.map((axis, i) =>
    scaled(axis, equations.resist(inner(axis, gap), i === 2 ? axialStiffness : stiffness, damping)),
  )
  const cosine = (i: number, j: number): Scalar => inner(first[i], second[j])
  const tilts = [0, 1].map((i) =>
    scaled(crossed(second[2], first[i]), equations.resist(cosine(i, 2), spec.conicalStiffness, rotationalDamping)),
  )
  const twist = atan2(minus(cosine(1, 0), cosine(0, 1)), plus(cosine(0, 0), cosine(1, 1)))
  const twistAxis = scaled(vectorSum(first[2], second[2]), reciprocal(plus(1, cosine(2, 2))))
  const torsion = scaled(twistAxis, equations.resist(twist, spec.torsionalStiffness, rotationalDamping))
  equations.report(bushing, vectorSum(...forces), vectorSum(...tilts, torsion))
}

export function addLoad(equations: Equations, load: Connection<MechanismSpec['loads'][number]>): void {
  const { spec } = load
  const marker = equations.marker(load.anchors[0])
  const axes = AXES.map(marker.toGlobal)
  const [x, y, z] = marker.position
  const [vx, vy, vz] = marker.position.map((component) => equations.rate(component))
  const inGlobalAxes = (components: typeof spec.force = []): Vector => {
    const given = XYZ.map((i) => equations.signal(load, components[i], { x, y, z, vx, vy, vz }))
    return spec.axes === 'body' ? applied(transposed(axes), given) : given
  }
  const force = inGlobalAxes(spec.force)
  const moment = inGlobalAxes(Array.isArray(spec.moment) ? spec.moment : [0, 0, spec.moment ?? 0])
  for (const i of XYZ) equations.push(marker.position[i], force[i])
  // A small rotation is ½ Σ e × δe over the body's axes e.
  for (const axis of axes)
    scaled(crossed(moment, axis), 0.5).forEach((fraction, i) => equations.push(axis[i], fraction))
  equations.report(load, force, moment)
}
