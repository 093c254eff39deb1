import type { NodalSprings } from '../algebra/types'
import { InputError, type StudyPath } from '../core/errors'
import { unknownCount } from '../core/grid'
import { dot, vec3At, type Vec3 } from '../core/vector'
import type { SupportSpec } from '../study/supports'
import { nearestNodes, type Patch } from './patch'
import type { Structure } from './structure'

export interface PlacedSupport {
  region: string
  centroid: Vec3
  nodes: Int32Array
  /** The unit directions in which each of the nodes is held. */
  directions: Vec3[]
}

export interface Restraint {
  supports: PlacedSupport[]
  /** 1 for each unknown that is held at zero. */
  fixed: Uint8Array
  /** Stiff springs, for directions that are not along an axis. */
  springs?: NodalSprings
}

/** Springs are this much stiffer than an element: their give is far below the grid's own error. */
const PENALTY = 1e4

const unitVector = (axis: number): Vec3 => [Number(axis === 0), Number(axis === 1), Number(axis === 2)]

function planeNormal(patch: Patch, path: StudyPath): Vec3 {
  const normal = vec3At(patch.normals, 0)
  let flat = patch.kind === 'faces'
  for (let i = 1; flat && i < patch.count; i++) flat = Math.abs(dot(normal, vec3At(patch.normals, i))) > 0.9999
  if (!flat) throw new InputError('is a symmetry plane, but its region is not one flat face. Narrow the region.', path)
  const axis = normal.findIndex((component) => Math.abs(component) > 1 - 1e-9)
  return axis < 0 ? normal : unitVector(axis)
}

function heldDirections(structure: Structure, spec: SupportSpec, patch: Patch, path: StudyPath): Vec3[] {
  if (spec.fix === undefined) return [planeNormal(patch, path)]
  const axes = [...spec.fix].map((letter) => 'xyz'.indexOf(letter)).filter((axis) => axis < structure.part.dimension)
  if (axes.length === 0) throw new InputError('holds nothing on a 2D part. Fix x, y or both.', [...path, 'fix'])
  return axes.map(unitVector)
}

/** `path` is that of the list of supports. */
export function buildRestraint(structure: Structure, specs: SupportSpec[], path: StudyPath): Restraint {
  const { mesh, part } = structure
  const { dimension, spacing } = mesh.grid
  const supports = specs.flatMap((spec, index): PlacedSupport[] => {
    if ((spec.part ?? part.name) !== part.name) return []
    const patch = structure.patch(spec.region, [...path, index, 'region'])
    if (patch.count === 0) return []
    const directions = heldDirections(structure, spec, patch, [...path, index])
    return [{ region: spec.region, centroid: patch.centroid, nodes: nearestNodes(mesh, patch), directions }]
  })

  const fixed = new Uint8Array(unknownCount(mesh))
  const blocks = new Map<number, number[]>()
  const stiffness = PENALTY * part.material.youngsModulus * spacing[2]
  for (const { nodes, directions } of supports) {
    for (const direction of directions) {
      const axis = direction.indexOf(1)
      for (const node of nodes) {
        if (axis >= 0) fixed[node * dimension + axis] = 1
        else {
          const block = blocks.get(node) ?? new Array<number>(dimension * dimension).fill(0)
          const term = (i: number): number =>
            stiffness * direction[Math.floor(i / dimension)] * direction[i % dimension]
          blocks.set(
            node,
            block.map((value, i) => value + term(i)),
          )
        }
      }
    }
  }
  if (blocks.size === 0) return { supports, fixed }
  const springs = { nodes: Int32Array.from(blocks.keys()), blocks: Float64Array.from([...blocks.values()].flat()) }
  return { supports, fixed, springs }
}
