import { addScaled } from '../../../core/arrays'
import { stressComponentCount } from '../../../kernels/element-matrices'
import type { KernelName } from '../../../kernels/generated/binary'
import { stageSolid } from '../../../kernels/solid-record'
import type { Address, Arena } from '../../../runtime/heap'
import type { Hyperelastic, NonlinearElements, TangentKind } from '../discretization'
import type { CellKernels, CellPoints } from './cell-kernels'
import { quadratureOf } from './quadrature'

/** As in kernels/assembly/cell-large-deformation.ts. */
const ROOM_BYTES = 1146880
/** For each node of an element. */
const NANOSECONDS = 2000

/** Where the matrix of each element and tie starts, and the end of the last. */
export function tangentStarts({ starts, mesh }: CellKernels): Int32Array {
  const offsets = new Int32Array(starts.length)
  for (let e = 1; e < starts.length; e++)
    offsets[e] = offsets[e - 1] + (mesh.dimension * (starts[e] - starts[e - 1])) ** 2
  return offsets
}

const noGradients = (): never => {
  throw new Error('Finite cells have no densities to differentiate by.')
}

/** The ties stay linear: a node that follows a mean displacement does so at any rotation. */
export class CellNonlinearElements implements NonlinearElements {
  readonly addForceProducts = noGradients
  readonly trueStressTransposed = noGradients
  /** Where each element's quadrature points start, and those points. */
  private readonly rule: Address[]
  private readonly uncut: Address

  constructor(
    private readonly kernels: CellKernels,
    private readonly points: CellPoints,
    private readonly material: Hyperelastic,
    arena: Arena,
    private readonly imperfection?: Float64Array,
  ) {
    const { mesh } = kernels
    const [starts, values] = [[0], [] as number[]]
    mesh.cells.forEach((_, element) => {
      const { points, weights } = quadratureOf(mesh, element)
      points.forEach((point, i) => values.push(...point, weights[i] * mesh.volumeScale(element)))
      starts.push(values.length / 4)
    })
    this.rule = [arena.copyIntegers(starts), arena.copyDoubles(values)]
    this.uncut = kernels.uncutRecord(arena)
  }

  private run(
    kernel: KernelName,
    arena: Arena,
    before: Address[],
    displacement: Float64Array,
    ...operands: number[]
  ): void {
    const { compute, mesh, poissonsRatio, unknownCount, starts, elementCount } = this.kernels
    const tasks = compute.tasksFor(NANOSECONDS * starts[elementCount])
    const imperfection = this.imperfection && arena.stage(this.imperfection, unknownCount)
    const solid = stageSolid(arena, tasks, { ...this.material, poissonsRatio, dimension: mesh.dimension, imperfection })
    compute.run(
      kernel,
      tasks,
      solid,
      ...before,
      arena.stage(displacement, unknownCount),
      arena.reserve(ROOM_BYTES * tasks),
      ...operands,
    )
  }

  private tieForces(weights: Float64Array, displacement: Float64Array): Float64Array {
    const forces = new Float64Array(displacement.length)
    this.kernels.multiply(0, weights, displacement, forces, this.kernels.elementCount)
    return forces
  }

  energies(displacement: Float64Array, out: Float64Array): number {
    const { compute, record, elementCount } = this.kernels
    return compute.heap.borrow((arena) => {
      const figures = arena.doubles(2 * elementCount)
      this.run('findCellForces', arena, [record, ...this.rule], displacement, 0, figures.byteOffset, 0)
      out.forEach((_, element) => (out[element] = figures[2 * element]))
      this.kernels.addTieEnergies(displacement, out)
      return figures.reduce((largest, strain, i) => (i % 2 === 1 ? Math.max(largest, strain) : largest), 0)
    })
  }

  addForces(weights: Float64Array, displacement: Float64Array, out: Float64Array): void {
    const { compute, record, elementCount, starts, mesh } = this.kernels
    compute.heap.borrow((arena) => {
      const [own, forces] = [
        arena.reserve(8 * mesh.dimension * starts[elementCount]),
        arena.staged(this.tieForces(weights, displacement)),
      ]
      const operands = [arena.stage(weights, elementCount), arena.reserve(16 * elementCount), own]
      this.run('findCellForces', arena, [record, ...this.rule], displacement, ...operands)
      compute.runAlone('scatterCells', 1, record, 0, elementCount, own, forces.byteOffset)
      addScaled(out, 1, forces)
    })
  }

  tangents(weights: Float64Array, displacement: Float64Array, kind: TangentKind, out: Float64Array): void {
    const { kernels } = this
    kernels.compute.heap.borrow((arena) => {
      const operands = [
        arena.stage(weights, kernels.elementCount),
        Number(kind === 'definite'),
        arena.copyIntegers(tangentStarts(kernels)),
      ]
      this.run('findCellTangents', arena, [this.uncut, ...this.rule], displacement, ...operands, out.byteOffset)
    })
  }

  addTangentProduct(tangents: Float64Array, x: Float64Array, out: Float64Array): void {
    const { mesh, ties } = this.kernels
    let at = 0
    for (const { nodes } of [...mesh.bases, ...ties.list]) {
      const unknowns = nodes.flatMap((node) =>
        Array.from({ length: mesh.dimension }, (_, c) => mesh.dimension * node + c),
      )
      for (const row of unknowns) for (const column of unknowns) out[row] += tangents[at++] * x[column]
    }
  }

  trueStress(displacement: Float64Array): Float64Array {
    return this.sample(displacement, this.points, this.material.youngsModulus)
  }

  /** At Young's modulus 1. It is in equilibrium with the normals of the unloaded shape. */
  secondPiolaStress(displacement: Float64Array, points: CellPoints): Float64Array {
    return this.sample(displacement, points, 0)
  }

  private sample(displacement: Float64Array, { elements, locals }: CellPoints, modulus: number): Float64Array {
    const { compute, record, mesh } = this.kernels
    return compute.heap.borrow((arena) => {
      const stress = arena.doubles(elements.length * stressComponentCount(mesh.dimension))
      const operands = [elements.length, modulus, stress.byteOffset]
      this.run('sampleLargeStress', arena, [record, elements.byteOffset, locals.byteOffset], displacement, ...operands)
      return stress.slice()
    })
  }
}
