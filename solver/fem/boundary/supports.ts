import { diagonalCore, lowRankTerm, SpringSum } from '../../algebra/sparse-vectors'
import type { LowRankTerm, NodalSprings } from '../../algebra/types'
import { InputError, type StudyPath } from '../../core/errors'
import { nodePosition, unknownCount } from '../../core/grid'
import { add, cross, dot, norm, normalize, scale, subtract, toVec3, vec3At, type Vec3 } from '../../core/vector'
import { fitCylinder, radialOffset } from '../../geometry/features/cylinder-fit'
import type { SupportSpec } from '../../study/schema/supports'
import type { Connections } from './connections'
import { heldNodes } from '../discretizations/grid/support-nodes'
import { formatPoint } from '../part'
import { splitPatch, type Patch } from './patch'
import type { RemotePoint } from './remote-point'
import { AXES, freedomsOf, motionAt, rigidMotion, rotationVector, setNodalValue } from './rigid-motion'
import type { Structure } from '../structure'

/** One unit direction in which a node is held. */
export interface Hold {
  node: number
  direction: Vec3
}

export interface PlacedSupport {
  region: string
  centroid: Vec3
  holds: Hold[]
  /** Those of `holds` that no earlier support has, made square to each other at each node. */
  carried: Hold[]
}

export interface HeldPoint {
  point: RemotePoint
  /** For each of the six freedoms: the penalty that holds it, or 0, and where it is held. */
  stiffness: number[]
  target: number[]
}

export interface Restraint {
  supports: PlacedSupport[]
  points: HeldPoint[]
  /** 1 for each unknown that is held. */
  fixed: Uint8Array
  /** Stiff springs, for directions that are not along an axis and for rigid couplings. */
  springs?: NodalSprings
  /** The penalties of held points, and the stiffness of connections. */
  lowRank: LowRankTerm[]
  /** Where a displacement is prescribed: a nodal vector that meets it. The unknowns are what is added to this. */
  lift?: Float64Array
}

/** Springs are this much stiffer than an element: their give is far below the grid's own error. */
const PENALTY = 1e4

/** Exactly along an axis, if it all but is. */
function snapped(direction: Vec3): Vec3 {
  return AXES[direction.findIndex((component) => Math.abs(component) > 1 - 1e-9)] ?? direction
}

function planeNormal(patch: Patch): Vec3 | undefined {
  const normal = vec3At(patch.normals, 0)
  let flat = patch.kind === 'faces'
  for (let i = 1; flat && i < patch.count; i++) flat = Math.abs(dot(normal, vec3At(patch.normals, i))) > 0.9999
  return flat ? snapped(normal) : undefined
}

function holdAll(structure: Structure, patch: Patch, directionsAt: (position: Vec3) => Vec3[]): Hold[] {
  return Array.from(heldNodes(structure, patch)).flatMap((node) =>
    directionsAt(nodePosition(structure.mesh, node)).map((direction) => ({ node, direction })),
  )
}

/** The holds of a pin, slide or plane of symmetry, if the patch has a shape that it fits. */
function shapedHolds(structure: Structure, patch: Patch, type: SupportSpec['type']): Hold[] | undefined {
  const normal = type === 'pin' ? undefined : planeNormal(patch)
  if (normal) return holdAll(structure, patch, () => [normal])
  const bore = type === 'symmetry' ? undefined : fitCylinder(patch)
  if (!bore) return undefined
  const { dimension, spacing } = structure.mesh.grid
  const cylinder = { ...bore, axis: snapped(bore.axis) }
  const axial = type === 'pin' && dimension === 3 ? [cylinder.axis] : []
  // Radial at the node itself, not at the surface, so that turning about the axis strains nothing.
  return holdAll(structure, patch, (position) => {
    const offset = radialOffset(cylinder, position)
    if (norm(offset) > 0.01 * spacing[0]) return [normalize(offset), ...axial]
    const across = AXES.slice(0, dimension).map((axis) => cross(cylinder.axis, axis))
    return [...across.filter((vector) => norm(vector) > 0.1).map(normalize), ...axial]
  })
}

function holdsOf(structure: Structure, { fix, type }: SupportSpec, patch: Patch, path: StudyPath): Hold[] {
  if (fix !== undefined) {
    const axes = AXES.filter((_, axis) => fix.includes('xyz'[axis]) && axis < structure.part.dimension)
    if (axes.length === 0) throw new InputError('holds nothing on a 2D part. Fix x, y or both.', [...path, 'fix'])
    return holdAll(structure, patch, () => axes)
  }
  const whole = shapedHolds(structure, patch, type)
  if (whole) return whole
  if (type === 'symmetry') {
    throw new InputError('is a symmetry plane, but its region is not one flat face. Narrow the region.', path)
  }
  return splitPatch(structure.mesh, patch).flatMap((piece) => {
    const holds = shapedHolds(structure, piece, type)
    if (holds) return holds
    const place = formatPoint(piece.centroid, structure.part.dimension)
    const shapes = type === 'pin' ? 'a bore or a shaft' : 'a bore, a shaft or one flat face'
    throw new InputError(
      `is a ${type} support, but its surface near ${place} is not ${shapes}. Narrow the region.`,
      path,
    )
  })
}

function heldPoint(structure: Structure, point: RemotePoint, spec: SupportSpec, path: StudyPath): HeldPoint {
  const { dimension, material } = structure.part
  const held = freedomsOf(dimension).filter((i) => (i < 3 ? spec.fix : spec.fixRotation)?.includes('xyz'[i % 3]))
  if (held.length === 0) throw new InputError('holds nothing on a 2D part. Fix x, y or the rotation about z.', path)
  for (const i of held) if (i >= 3) point.requireLever(AXES[i - 3], [...path, 'fixRotation'])
  // As stiff as a penalty on each node of the surface would be, were the nodes to share the load as the row does.
  const perNode = PENALTY * material.youngsModulus * structure.mesh.grid.spacing[2]
  const stiffness = point.rows.map(({ values }, i) =>
    held.includes(i) ? perNode / values.reduce((total, value) => total + value * value, 0) / 10 : 0,
  )
  const turn = rotationVector(spec.rotation ?? 0, dimension, [...path, 'rotation'])
  return { point, stiffness, target: [...toVec3(spec.displacement ?? [0, 0]), ...turn] }
}

/** What is held at each node, as directions square to each other and the displacement along them. */
class NodeHolds {
  readonly nodes = new Map<number, { units: Vec3[]; displacement: Vec3 }>()

  /** Gives what the hold adds to those before it. */
  add({ node, direction }: Hold, moved: Vec3, path: StudyPath): Hold[] {
    const state = this.nodes.get(node) ?? { units: [], displacement: [0, 0, 0] }
    this.nodes.set(node, state)
    const fresh = state.units.reduce((rest, unit) => subtract(rest, scale(unit, dot(unit, rest))), direction)
    const missing = dot(direction, subtract(moved, state.displacement))
    if (norm(fresh) < 1e-3) {
      if (Math.abs(missing) <= 2e-3 * (norm(moved) + norm(state.displacement))) return []
      throw new InputError('touches another support that has a different displacement. Part their regions.', path)
    }
    const unit = normalize(fresh)
    state.units.push(unit)
    state.displacement = add(state.displacement, scale(unit, missing / norm(fresh)))
    return [{ node, direction: unit }]
  }
}

function liftOf({ mesh }: Structure, holds: NodeHolds, points: HeldPoint[]): Float64Array | undefined {
  const movedPoints = points.filter(({ target }) => target.some((value) => value !== 0))
  if (movedPoints.length === 0 && [...holds.nodes.values()].every(({ displacement }) => norm(displacement) === 0)) {
    return undefined
  }
  const lift = new Float64Array(unknownCount(mesh))
  // Moving a point's surface along keeps its penalty out of the load, which would drown the solver's tolerance.
  for (const { point, target } of movedPoints) {
    const motion = rigidMotion(target, point.at)
    const nodes = new Set(point.rows[0].indices.map((index) => index / mesh.grid.dimension))
    for (const node of nodes) setNodalValue(lift, node, mesh.grid.dimension, motionAt(motion, nodePosition(mesh, node)))
  }
  for (const [node, { displacement }] of holds.nodes) setNodalValue(lift, node, mesh.grid.dimension, displacement)
  return lift
}

/** `path` is that of the list of supports. */
export function buildRestraint(connections: Connections, specs: SupportSpec[], path: StudyPath): Restraint {
  const { structure } = connections
  const { mesh, part } = structure
  const { dimension, spacing } = mesh.grid
  const supports: PlacedSupport[] = []
  const points: HeldPoint[] = []
  const nodeHolds = new NodeHolds()
  specs.forEach((spec, index) => {
    const [here, { region }] = [[...path, index], spec]
    if ((spec.part ?? part.name) !== part.name) return
    const point = connections.list.find(({ point }) => point.name === spec.connection)?.point
    if (point) points.push(heldPoint(structure, point, spec, here))
    if (region === undefined) return
    const patch = structure[spec.type === 'symmetry' ? 'symmetryPatch' : 'patch'](region, [...here, 'region'])
    if (patch.count === 0) return
    const holds = holdsOf(structure, spec, patch, here)
    const moved = toVec3(spec.displacement ?? [0, 0])
    const carried = holds.flatMap((hold) => nodeHolds.add(hold, moved, here))
    supports.push({ region, centroid: patch.centroid, holds, carried })
  })

  const fixed = new Uint8Array(unknownCount(mesh))
  const sum = new SpringSum(dimension)
  const stiffness = PENALTY * part.material.youngsModulus * spacing[2]
  for (const [node, { units }] of nodeHolds.nodes) {
    const isFixed = AXES.map((_, axis) => units.reduce((total, unit) => total + unit[axis] ** 2, 0) > 1 - 1e-12)
    for (let axis = 0; axis < dimension; axis++) fixed[node * dimension + axis] = Number(isFixed[axis])
    for (const unit of units) {
      const oblique = toVec3(unit.map((component, axis) => (isFixed[axis] ? 0 : component)))
      if (norm(oblique) > 1e-6) sum.add(node, stiffness, oblique)
    }
  }
  for (const node of connections.tiedNodes) for (const axis of AXES) sum.add(node, connections.tieStiffness, axis)
  const penalties = points.flatMap(({ point, stiffness }) => lowRankTerm(point.rows, diagonalCore(stiffness)))
  const lowRank = [...connections.stiffness, ...penalties]
  return { supports, points, fixed, springs: sum.springs, lowRank, lift: liftOf(structure, nodeHolds, points) }
}
