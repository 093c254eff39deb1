import { maxMagnitude } from '../../../core/arrays'
import { cellVolume, cornerCount, cornerNode, unknownCount, type GridMesh } from '../../../core/grid'
import { shapeGradients, stressComponentCount } from '../../../kernels/element-matrices'
import type { KernelName } from '../../../kernels/generated/binary'
import { stageSolid } from '../../../kernels/solid-record'
import type { ComputeContext } from '../../../runtime/compute-context'
import type { Address, Arena } from '../../../runtime/heap'
import type { Hyperelastic, NonlinearElements, TangentKind } from '../discretization'

/** For each unknown of an element, at each of its Gauss points. */
const NANOSECONDS = 15

/** Fully integrated. `imperfection` moves the nodes of the unloaded shape. */
export class GridNonlinearElements implements NonlinearElements {
  private readonly size: number
  private readonly derivatives: number[]

  constructor(
    private readonly compute: ComputeContext,
    private readonly mesh: GridMesh,
    private readonly material: Hyperelastic & { poissonsRatio: number },
    private readonly imperfection?: Float64Array,
  ) {
    const { grid } = mesh
    const corners = cornerCount(grid)
    const gaussPoints = Array.from({ length: corners }, (_, corner) => {
      const at = (axis: number): number => 0.5 + (((corner >> axis) & 1) - 0.5) / Math.sqrt(3)
      return shapeGradients(grid, [at(0), at(1), at(2)])
    })
    this.derivatives = [...gaussPoints, shapeGradients(grid, [0.5, 0.5, 0.5])].flatMap((derivatives) => [
      ...derivatives,
    ])
    this.size = grid.dimension * corners
  }

  /** The entries of all element matrices together. */
  get tangentLength(): number {
    return this.mesh.elementCount * this.size ** 2
  }

  /** Runs a kernel on all elements at a displacement. It gets the operands, and its results last as long as the arena. */
  private run(kernel: KernelName, arena: Arena, displacement: Float64Array, ...operands: number[]): void {
    const { compute, mesh, material, imperfection } = this
    const { grid, elementCount } = mesh

    const tasks = compute.tasksFor(NANOSECONDS * this.size * cornerCount(grid) * elementCount)
    const nodal = (values: Float64Array): Address => arena.stage(values, unknownCount(mesh))
    const record = stageSolid(arena, tasks, {
      ...material,
      dimension: grid.dimension,
      imperfection: imperfection && nodal(imperfection),
      grid: {
        pointVolume: cellVolume(grid) / cornerCount(grid),
        lowCorners: arena.copyIntegers(mesh.lowCorners),
        derivatives: arena.copyDoubles(this.derivatives),
      },
    })
    compute.run(kernel, tasks, record, elementCount, nodal(displacement), ...operands)
  }

  /** Lends `work` the `width` numbers that a kernel gives for each element, after its other operands. */
  private withResults<Result>(
    kernel: KernelName,
    displacement: Float64Array,
    width: number,
    operands: (arena: Arena) => number[],
    work: (results: Float64Array) => Result,
  ): Result {
    const { heap } = this.compute
    const length = width * this.mesh.elementCount
    return heap.borrow((arena) => {
      const results = arena.reserve(8 * length)
      this.run(kernel, arena, displacement, ...operands(arena), results)
      return work(heap.doubles(results, length))
    })
  }

  private unknownOf(element: number, index: number): number {
    const { dimension } = this.mesh.grid
    return dimension * cornerNode(this.mesh, element, (index / dimension) | 0) + (index % dimension)
  }

  /** out += Σₑ weightₑ · forcesₑ */
  private assemble(forces: Float64Array, out: Float64Array, weights?: Float64Array): void {
    const { mesh } = this
    const { dimension } = mesh.grid
    for (let element = 0, at = 0; element < mesh.elementCount; element++) {
      const weight = weights ? weights[element] : 1
      for (let corner = 0; corner < 1 << dimension; corner++) {
        const first = dimension * cornerNode(mesh, element, corner)
        for (let axis = 0; axis < dimension; axis++) out[first + axis] += weight * forces[at++]
      }
    }
  }

  energies(displacement: Float64Array, out: Float64Array): number {
    return this.compute.heap.borrow((arena) => {
      const [energies, strains] = [arena.doubles(this.mesh.elementCount), arena.doubles(this.compute.threads)]
      this.run('findEnergies', arena, displacement, energies.byteOffset, strains.byteOffset)
      out.set(energies)
      return maxMagnitude(strains)
    })
  }

  private withForces(displacement: Float64Array, work: (forces: Float64Array) => void): void {
    this.withResults('findElementForces', displacement, this.size, () => [], work)
  }

  addForces(weights: Float64Array, displacement: Float64Array, out: Float64Array): void {
    this.withForces(displacement, (forces) => this.assemble(forces, out, weights))
  }

  addForceProducts(adjoint: Float64Array, displacement: Float64Array, out: Float64Array): void {
    this.withForces(displacement, (forces) => {
      for (let element = 0, at = 0; element < out.length; element++)
        for (let i = 0; i < this.size; i++) out[element] += adjoint[this.unknownOf(element, i)] * forces[at++]
    })
  }

  /** `out` must lie in the solvers' memory. */
  tangents(weights: Float64Array, displacement: Float64Array, kind: TangentKind, out: Float64Array): void {
    const { heap } = this.compute
    if (!heap.holds(out) || out.length !== this.tangentLength) throw new RangeError('Expected room for the tangents.')
    heap.borrow((arena) => {
      const staged = arena.stage(weights, this.mesh.elementCount)
      this.run('findTangents', arena, displacement, staged, Number(kind === 'definite'), out.byteOffset)
    })
  }

  addTangentProduct(tangents: Float64Array, x: Float64Array, out: Float64Array): void {
    const unknowns = new Int32Array(this.size)
    for (let element = 0, at = 0; element < this.mesh.elementCount; element++) {
      for (let i = 0; i < unknowns.length; i++) unknowns[i] = this.unknownOf(element, i)
      for (const row of unknowns) for (const column of unknowns) out[row] += tangents[at++] * x[column]
    }
  }

  trueStress(displacement: Float64Array): Float64Array {
    const width = stressComponentCount(this.mesh.grid.dimension)
    const operands = (): number[] => [this.material.youngsModulus]
    return this.withResults('findTrueStress', displacement, width, operands, (stress) => stress.slice())
  }

  trueStressTransposed(displacement: Float64Array, derivatives: Float64Array): Float64Array {
    const length = this.mesh.elementCount * stressComponentCount(this.mesh.grid.dimension)
    const operands = (arena: Arena): number[] => [this.material.youngsModulus, arena.stage(derivatives, length)]
    const out = new Float64Array(displacement.length)
    this.withResults('transposeTrueStress', displacement, this.size, operands, (forces) => this.assemble(forces, out))
    return out
  }
}
