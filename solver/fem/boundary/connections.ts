import { Matrix } from 'ml-matrix'
import { symmetricEigen } from '../../algebra/dense/symmetric'
import { addLowRankProduct, diagonalCore, lowRankTerm } from '../../algebra/sparse-vectors'
import type { LowRankTerm } from '../../algebra/types'
import { InputError, type StudyPath } from '../../core/errors'
import { toVec3 } from '../../core/vector'
import type { SurfaceSamples } from '../../geometry/types'
import type { Study } from '../../study/schema'
import type { PartConnectionSpec } from '../../study/schema/connections'
import type { Structure } from '../structure'
import { RemotePoint } from './remote-point'
import { AXES, rigidDofs } from './rigid-motion'

/** A rigid coupling is this much stiffer than an element. */
const TIE_PENALTY = 1e3

export interface Connection {
  point: RemotePoint
  /** To ground, for each of the six freedoms. */
  stiffness: number[]
  mass: number
}

/** All that is tied to one structure. None of it depends on the design. */
export interface Connections {
  structure: Structure
  list: Connection[]
  /** Springs to ground, and the negative part of each rigid coupling. */
  stiffness: LowRankTerm[]
  /** The positive part of rigid couplings: a spring of `tieStiffness` along every axis, once for each listing. */
  tiedNodes: number[]
  tieStiffness: number
  mass: LowRankTerm[]
  damping: LowRankTerm[]
  /** Rigid couplings, and those on a point or a line. */
  singular: SurfaceSamples[]
}

const perAxis = (given: number | number[] = 0): number[] => (typeof given === 'number' ? [given, given, given] : given)

function inertiaTensor({ inertia }: PartConnectionSpec, path: StudyPath): number[][] {
  const [xx, yy, zz, xy = 0, yz = 0, zx = 0] = perAxis(inertia)
  const tensor = [
    [xx, xy, zx],
    [xy, yy, yz],
    [zx, yz, zz],
  ]
  if (symmetricEigen(new Matrix(tensor)).values[0] >= -1e-9 * (xx + yy + zz)) return tensor
  throw new InputError('is negative about some axis. Check the order: xx, yy, zz, xy, yz, zx.', [...path, 'inertia'])
}

function addConnection(connections: Connections, spec: PartConnectionSpec, path: StudyPath): void {
  const { structure, tieStiffness } = connections
  const point = new RemotePoint(structure, spec, path)
  const { rows, rigidPart } = point
  const freedoms = rigidDofs(structure.part.dimension)
  const turning = (key: keyof PartConnectionSpec, values: number[]): number[] =>
    values.map((value, axis) => {
      if (value === 0 || !freedoms.includes(3 + axis)) return 0
      point.requireLever(AXES[axis], [...path, key])
      return value
    })
  const six = (along: number[] = [0, 0], key: 'rotationalStiffness' | 'rotationalDamping'): number[] => [
    ...toVec3(along),
    ...turning(key, perAxis(spec[key])),
  ]
  const stiffness = six(spec.stiffness, 'rotationalStiffness')
  const mass = diagonalCore([...perAxis(spec.mass), ...turning('inertia', perAxis(spec.inertia).slice(0, 3))])
  inertiaTensor(spec, path).forEach((row, i) => mass[3 + i].splice(3, 3, ...row))
  connections.list.push({ point, stiffness, mass: spec.mass ?? 0 })
  connections.stiffness.push(...lowRankTerm(rows, diagonalCore(stiffness)))
  connections.damping.push(...lowRankTerm(rows, diagonalCore(six(spec.damping, 'rotationalDamping'))))
  connections.mass.push(...lowRankTerm(rows, mass))
  const samples = structure.part.samples(spec.region, path)
  if (rigidPart || samples.kind !== 'faces') connections.singular.push(samples)
  if (!rigidPart) return
  connections.tiedNodes = connections.tiedNodes.concat([...point.nodes])
  connections.stiffness.push({ ...rigidPart, core: rigidPart.core.map((value) => -tieStiffness * value) })
}

const built = new WeakMap<Structure, Connections>()

export function connectionsOf(structure: Structure, study: Pick<Study, 'connections'>): Connections {
  const known = built.get(structure)
  if (known) return known
  const { name, material } = structure.part
  const tieStiffness = TIE_PENALTY * material.youngsModulus * structure.discretization.stiffnessLength
  const connections = {
    structure,
    list: [],
    stiffness: [],
    tiedNodes: [],
    tieStiffness,
    mass: [],
    damping: [],
    singular: [],
  }
  study.connections.forEach((spec, index) => {
    if ((spec.part ?? name) === name) addConnection(connections, spec, ['connections', index])
  })
  built.set(structure, connections)
  return connections
}

export function connectionNamed({ list, structure }: Connections, name: string, path: StudyPath): RemotePoint {
  const found = list.find(({ point }) => point.name === name)
  if (found) return found.point
  throw new InputError(`"${name}" is not tied to "${structure.part.name}". Name a connection of this part.`, path)
}

/** out += the forces that springs and rigid couplings take under a displacement. */
export function addConnectionForces(connections: Connections, displacement: Float64Array, out: Float64Array): void {
  const { dimension } = connections.structure.part
  addLowRankProduct(connections.stiffness, displacement, out)
  for (const node of connections.tiedNodes) {
    for (let i = node * dimension; i < (node + 1) * dimension; i++) out[i] += connections.tieStiffness * displacement[i]
  }
}
