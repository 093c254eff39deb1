import { Matrix } from 'ml-matrix'
import { symmetricEigen } from '../../algebra/dense/symmetric'
import type { SparseVector } from '../../algebra/types'
import { InputError, SolveError, type StudyPath } from '../../core/errors'
import { add, cross, norm, normalize, scale, subtract, type Dimension, type Vec3 } from '../../core/vector'
import { formatPoint } from '../part'
import type { Structure } from '../structure'
import type { Connections } from './connections'
import { AXES, rigidDofs, rigidMotion, type RigidMotion } from './rigid-motion'
import type { BoundaryConditions } from './supports'

/** How a structure can move without strain. */
export interface FreeMotions {
  /** A point of each piece, to name it by. */
  points: Vec3[]
  pieceOfNode: Int32Array
  /** Independent motions, each as the rigid motion of every piece that takes part. Pure slides come first. */
  motions: (RigidMotion | undefined)[][]
}

/** A motion is free when it moves what holds it by less than the root of this. Two fitted bores line up no better. */
const FREE = 1e-9

/** Gauss-Jordan elimination with rotations first, so that each motion is as plain as it can be. */
function simplify(basis: number[][]): number[][] {
  const done: number[][] = []
  for (let column = (basis[0]?.length ?? 0) - 1; column >= 0; column--) {
    const pivot = basis.sort((a, b) => Math.abs(b[column]) - Math.abs(a[column]))[0]
    if (!pivot || Math.abs(pivot[column]) < 1e-4) continue
    const row = pivot.map((value) => value / pivot[column])
    basis.shift()
    for (const other of [...basis, ...done]) {
      const factor = other[column]
      row.forEach((value, i) => (other[i] -= factor * value))
    }
    done.unshift(row)
  }
  return done.map((row) => row.map((value) => (Math.abs(value) < 1e-11 ? 0 : value)))
}

/** A linear measure of the pieces' rigid motions: six weights for each piece that it touches. */
type Row = Map<number, number[]>

/** The rigid motions of the pieces that no support, spring, rigid coupling or shared node stops. */
export function findFreeMotions({ structure, list }: Connections, boundary: BoundaryConditions): FreeMotions {
  const { discretization } = structure
  const { dimension, extent: size } = discretization
  const { points, pieceOfNode, hinges } = discretization.connectivity()

  const addTo = (row: Row, node: number, direction: Vec3, piece = pieceOfNode[node]): Row => {
    const arm = scale(subtract(discretization.nodePosition(node), points[piece]), 1 / size)
    const before = row.get(piece)
    return row.set(
      piece,
      [...direction, ...cross(arm, direction)].map((value, i) => value + (before?.[i] ?? 0)),
    )
  }
  const rowOf = ({ indices, values }: SparseVector, factor: number): Row =>
    values.reduce<Row>(
      (row, value, i) =>
        addTo(row, Math.floor(indices[i] / dimension), scale(AXES[indices[i] % dimension], factor * value)),
      new Map(),
    )
  const gram = Matrix.zeros(6 * points.length, 6 * points.length)
  const count = (a: Row, weight = 1, b = a): void => {
    for (const [first, left] of a)
      for (const [second, right] of b)
        for (let i = 6 * first, k = 0; k < 6; i++, k++)
          for (let j = 6 * second, l = 0; l < 6; j++, l++) gram.set(i, j, gram.get(i, j) + weight * left[k] * right[l])
  }
  const axes = AXES.slice(0, dimension)
  for (const { constraints } of boundary.supports) {
    for (const { node, direction } of constraints) count(addTo(new Map(), node, direction), 1 / constraints.length)
  }
  for (const { node, piece } of hinges) {
    for (const axis of axes) count(addTo(addTo(new Map(), node, axis), node, scale(axis, -1), piece))
  }
  for (const { point, stiffness } of [...boundary.points, ...list]) {
    point.rows.forEach((row, i) => stiffness[i] > 0 && count(rowOf(row, i < 3 ? 1 : size)))
  }
  for (const { nodes, rigidPart } of list.map(({ point }) => point)) {
    if (!rigidPart || points.length === 1) continue
    for (const node of nodes) for (const axis of axes) count(addTo(new Map(), node, axis), 1 / nodes.length)
    const rows = rigidPart.vectors.map((vector) => rowOf(vector, 1))
    rigidPart.core.forEach((value, k) =>
      count(rows[Math.floor(k / rows.length)], -value / nodes.length, rows[k % rows.length]),
    )
  }

  const among = points.flatMap((_, piece) => rigidDofs(dimension).map((freedom) => 6 * piece + freedom))
  const { values, vectors } = symmetricEigen(gram.selection(among, among))
  const basis = values.flatMap((value, column) => {
    const motion = new Array<number>(gram.rows).fill(0)
    among.forEach((index, i) => (motion[index] = vectors.get(i, column)))
    return value < FREE ? [motion] : []
  })
  const motions = simplify(basis).map((all) =>
    points.map((center, piece) => {
      const own = all.slice(6 * piece, 6 * piece + 6)
      if (own.every((value) => Math.abs(value) < 1e-7)) return undefined
      return rigidMotion(
        own.map((value, i) => (i < 3 ? value : value / size)),
        center,
      )
    }),
  )
  return { points, pieceOfNode, motions }
}

function describeDirection(vector: Vec3, dimension: Dimension): string {
  const unit = normalize(vector)
  const axis = unit.findIndex((component) => Math.abs(component) > 1 - 1e-6)
  return axis < 0 ? formatPoint(unit, dimension) : 'xyz'[axis]
}

function describeMotion({ translation, rotation, center }: RigidMotion, dimension: Dimension): string {
  if (norm(rotation) * norm(center) <= 1e-7 * norm(translation))
    return `slide along ${describeDirection(translation, dimension)}`
  const offset = scale(cross(rotation, translation), 1 / norm(rotation) ** 2)
  const roundOff = 1e-6 * (norm(center) + norm(offset))
  const onAxis = add(center, offset).map((x) => (Math.abs(x) < roundOff ? 0 : x))
  const axis = dimension === 3 ? `${describeDirection(rotation, 3)} through ` : ''
  return `turn about ${axis}${formatPoint(onAxis, dimension)}`
}

/** What the first loose piece can do, as in "slide along x". Undefined when every piece is held. */
export function describeFreeMotions(
  { motions }: FreeMotions,
  dimension: Dimension,
): { piece: number; text: string; unsupported: boolean } | undefined {
  const piece = motions[0]?.findIndex(Boolean)
  if (piece === undefined) return undefined
  const own = motions.flatMap((motion) => motion[piece] ?? [])
  const unsupported = own.length >= rigidDofs(dimension).length
  const listed = (): string => own.map((motion) => describeMotion(motion, dimension)).join(' and ')
  return { piece, unsupported, text: unsupported ? 'slide and turn in every direction' : listed() }
}

/** Throws unless every piece is held. `path` is that of the list of supports. */
export function requireRestrained(structure: Structure, freedom: FreeMotions, path: StudyPath): void {
  const { name, dimension } = structure.part
  const loose = describeFreeMotions(freedom, dimension)
  if (!loose) return
  if (structure.exported) {
    const remedy = 'Allow more material or more iterations, or use smaller elements.'
    throw new SolveError(`The optimized "${name}" came loose from its supports: it can ${loose.text}. ${remedy}`)
  }
  const { points } = freedom
  if (points.length === 1) {
    const remedy = 'Add a support that stops this, or turn on inertiaRelief if it is meant to move.'
    throw new InputError(`"${name}" is free to ${loose.text}. ${remedy}`, path)
  }
  const piece = `"${name}" has ${points.length} separate pieces, and the one at ${formatPoint(points[loose.piece], dimension)}`
  const fault = loose.unsupported ? 'touches no support' : `is free to ${loose.text}`
  throw new InputError(`${piece} ${fault}. Support it, join it to the rest, or leave it out.`, path)
}
