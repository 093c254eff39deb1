import { addScaled } from '../../../core/arrays'
import { stressComponentCount } from '../../../kernels/element-matrices'
import type { KernelName } from '../../../kernels/generated/binary'
import { stageSolid } from '../../../kernels/solid-record'
import type { Address, Arena } from '../../../runtime/heap'
import type { Hyperelastic, NonlinearElements, TangentKind } from '../discretization'
import type { CellKernels, CellPoints } from './cell-kernels'
import { quadratureOf } from './quadrature'
import type { SurfaceOperators } from './surface-operators'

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

/** The product of two square matrices that are kept row by row, with the first one transposed if so asked. */
function times(a: ArrayLike<number>, b: ArrayLike<number>, size: number, isTransposed = false): number[] {
  return Array.from({ length: size * size }, (_, entry) => {
    const [i, j] = [Math.floor(entry / size), entry % size]
    let total = 0
    for (let k = 0; k < size; k++) total += a[isTransposed ? size * k + i : size * i + k] * b[size * k + j]
    return total
  })
}

/** The ties stay linear: a node that follows a mean displacement does so at any rotation. */
export class CellNonlinearElements implements NonlinearElements {
  /** Where each element's quadrature points start, and those points. */
  private readonly rule: Address[]
  private readonly uncut: Address

  constructor(
    private readonly kernels: CellKernels,
    private readonly points: CellPoints,
    private readonly surface: () => SurfaceOperators,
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

  /** I + factor · ∇u at each point of the surface. */
  private deformation(displacement: Float64Array, factor = 1): Float64Array {
    const { dimension } = this.kernels.mesh
    const isDiagonal = (at: number): boolean => (at % dimension ** 2) % (dimension + 1) === 0
    return this.surface()
      .gradients(displacement)
      .map((value, at) => factor * value + Number(isDiagonal(at)))
  }

  addForceProducts(adjoint: Float64Array, displacement: Float64Array, out: Float64Array): void {
    const [surface, stress] = [this.surface(), this.secondPiolaStress(displacement, this.points)]
    addScaled(out, 1, surface.contracted(stress, this.deformation(displacement), surface.stretches.gradients(adjoint)))
  }

  /** As S : E / 2, which holds while strains are small. */
  surfaceEnergies(displacement: Float64Array): Float64Array {
    const [surface, stress] = [this.surface(), this.secondPiolaStress(displacement, this.points)]
    const doubled = surface.contracted(stress, this.deformation(displacement, 0.5), surface.gradients(displacement))
    return doubled.map((value) => value / 2)
  }

  /** It takes the true stress as the second Piola stress turned, which holds while strains are small. */
  trueStressTransposed(displacement: Float64Array, derivatives: Float64Array): Float64Array {
    const [surface, all, { dimension }] = [this.surface(), this.deformation(displacement), this.kernels.mesh]
    return surface.stressTransposed(derivatives, (point, byStress) => {
      const deformation = all.subarray(point * dimension ** 2)
      const pulledBack = times(deformation, times(byStress, deformation, dimension), dimension, true)
      const byGradient = times(deformation, surface.hooke(point, pulledBack), dimension)
      return byGradient.map((value) => value * this.material.youngsModulus)
    })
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
