import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { InputError, SolveError, type StudyPath } from '../core/errors'
import { cornerCount, elementCenter, nodePosition, type Dimension } from '../core/grid'
import { add, cross, norm, normalize, scale, subtract, toVec3, type Vec3 } from '../core/vector'
import { formatPoint } from './part'
import type { Structure } from './structure'
import type { Restraint } from './supports'

/** The displacement translation + rotation × (x − center). */
export interface RigidMotion {
  translation: Vec3
  rotation: Vec3
  center: Vec3
}

export interface PieceFreedom {
  /** A point of the piece, to name it by. */
  point: Vec3
  touchesSupport: boolean
  /** Independent rigid motions that the supports leave free. Pure slides come first. */
  motions: RigidMotion[]
}

/** The directions in which a symmetric matrix is zero, among the given rows and columns. */
function nullSpace(gram: Matrix, among: number[]): number[][] {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(gram.selection(among, among), {
    assumeSymmetric: true,
  })
  return realEigenvalues.flatMap((value, column) => {
    if (value > 1e-12 * gram.trace()) return []
    return [
      Array.from({ length: 6 }, (_, i) => (among.includes(i) ? eigenvectorMatrix.get(among.indexOf(i), column) : 0)),
    ]
  })
}

/** Gauss-Jordan elimination with rotations first, so that each motion is as plain as it can be. */
function simplify(basis: number[][]): number[][] {
  const done: number[][] = []
  for (const column of [5, 4, 3, 2, 1, 0]) {
    const pivot = basis.sort((a, b) => Math.abs(b[column]) - Math.abs(a[column]))[0]
    if (!pivot || Math.abs(pivot[column]) < 1e-6) continue
    const row = pivot.map((value) => value / pivot[column])
    basis.shift()
    for (const other of [...basis, ...done]) {
      const factor = other[column]
      row.forEach((value, i) => (other[i] -= factor * value))
    }
    done.unshift(row)
  }
  return done.map((row) => row.map((value) => (Math.abs(value) < 1e-7 ? 0 : value)))
}

/** For each piece of the structure, the rigid motions that its supports do not stop. */
export function findFreeMotions(structure: Structure, restraint: Restraint): PieceFreedom[] {
  const { mesh, pieces } = structure
  const { dimension, counts, spacing } = mesh.grid
  const size = Math.max(...counts) * spacing[0]
  const corners = cornerCount(mesh.grid)
  const pieceOfNode = new Int32Array(mesh.nodeCount)
  const points: Vec3[] = []
  pieces.labels.forEach((piece, element) => {
    points[piece] ??= elementCenter(mesh, element)
    for (let c = 0; c < corners; c++) pieceOfNode[mesh.connectivity[element * corners + c]] = piece
  })
  const grams = points.map(() => Matrix.zeros(6, 6))
  for (const { nodes, directions } of restraint.supports) {
    for (const node of nodes) {
      const gram = grams[pieceOfNode[node]]
      const arm = scale(subtract(nodePosition(mesh, node), points[pieceOfNode[node]]), 1 / size)
      for (const direction of directions) {
        const row = [...direction, ...cross(arm, direction)]
        for (let i = 0; i < 6; i++) for (let j = 0; j < 6; j++) gram.set(i, j, gram.get(i, j) + row[i] * row[j])
      }
    }
  }
  return grams.map((gram, piece) => ({
    point: points[piece],
    touchesSupport: gram.trace() > 0,
    motions: simplify(nullSpace(gram, dimension === 3 ? [0, 1, 2, 3, 4, 5] : [0, 1, 5])).map((row) => ({
      translation: toVec3(row),
      rotation: scale(toVec3(row.slice(3)), 1 / size),
      center: points[piece],
    })),
  }))
}

function describeDirection(vector: Vec3, dimension: Dimension): string {
  const unit = normalize(vector)
  const axis = unit.findIndex((component) => Math.abs(component) > 1 - 1e-6)
  return axis < 0 ? formatPoint(unit, dimension) : 'xyz'[axis]
}

export function describeMotion({ translation, rotation, center }: RigidMotion, dimension: Dimension): string {
  if (norm(rotation) === 0) return `slide along ${describeDirection(translation, dimension)}`
  const offset = scale(cross(rotation, translation), 1 / norm(rotation) ** 2)
  const roundOff = 1e-6 * (norm(center) + norm(offset))
  const onAxis = add(center, offset).map((x) => (Math.abs(x) < roundOff ? 0 : x))
  const axis = dimension === 3 ? `${describeDirection(rotation, 3)} through ` : ''
  return `turn about ${axis}${formatPoint(onAxis, dimension)}`
}

/** Throws unless every piece is held. `path` is that of the list of supports. */
export function requireHeld(structure: Structure, restraint: Restraint, path: StudyPath): void {
  const { name, dimension } = structure.part
  const freedoms = findFreeMotions(structure, restraint)
  const loose = freedoms.find(({ motions }) => motions.length > 0)
  if (!loose) return
  const motions = loose.touchesSupport
    ? loose.motions.map((motion) => describeMotion(motion, dimension)).join(' and ')
    : 'slide and turn in every direction'
  if (structure.exported) {
    const remedy = 'Allow more material or more iterations, or use smaller elements.'
    throw new SolveError(`The optimized "${name}" came loose from its supports: it can ${motions}. ${remedy}`)
  }
  if (freedoms.length === 1) {
    throw new InputError(`"${name}" is free to ${motions}. Add a support that stops this.`, path)
  }
  const piece = `"${name}" has ${freedoms.length} separate pieces, and the one at ${formatPoint(loose.point, dimension)}`
  const fault = loose.touchesSupport ? `is free to ${motions}` : 'touches no support'
  throw new InputError(`${piece} ${fault}. Support it, join it to the rest, or leave it out.`, path)
}
