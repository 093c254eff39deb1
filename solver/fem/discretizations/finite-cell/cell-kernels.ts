import { orderByBisection } from '../../../algebra/direct/bisection'
import { analyzeOrdering, type Dissection } from '../../../algebra/direct/dissection'
import type { ElementGraph } from '../../../algebra/direct/element-graph'
import { lameConstants, stressComponentCount } from '../../../kernels/element-matrices'
import type { ComputeContext } from '../../../runtime/compute-context'
import type { Address, Arena } from '../../../runtime/heap'
import type { CellMesh } from './cell-mesh'
import { WHOLE_CELL_MOMENTS } from './serendipity'
import type { Ties } from './ties'

/** The rest of a cut cell has this fraction of the material's stiffness, so that a sliver leaves no node loose. */
const FICTITIOUS_STIFFNESS = 1e-10
/** As in kernels/assembly/cells.ts. */
const WORK_BYTES = 98304
const RECORD_INTEGERS = 17
const STIFFNESS_GRAMS = 14
const NANOSECONDS = { perNode: 150, perPoint: 150 }
const SAMPLED = ['displacement', 'gradient', 'stress'] as const
type Sampled = (typeof SAMPLED)[number]

/** Points of elements, in the solvers' memory. */
export interface CellPoints {
  elements: Int32Array
  /** Three coordinates for each. */
  locals: Float64Array
}

/** The elements and then the ties, as the sparse factor needs them. */
export function dissectCells(mesh: CellMesh, ties: Ties): Dissection {
  const all = [...mesh.bases, ...ties.list]
  const graph: ElementGraph = {
    unknownsPerNode: mesh.dimension,
    nodeCount: mesh.positions.length + ties.positions.length,
    elementCount: all.length,
    nodeCountOf: (element) => all[element].nodes.length,
    nodeOf: (element, index) => all[element].nodes[index],
  }
  const cells = [...mesh.cells, ...ties.list.map(({ host }) => mesh.cells[host])]
  const centers = Array.from({ length: mesh.dimension }, (_, axis) =>
    Float64Array.from(cells, ({ center }) => center[axis]),
  )
  return analyzeOrdering(graph, orderByBisection(graph, centers))
}

/** A mesh of finite cells in the solvers' memory, and the kernels on it. The material has Young's modulus 1. */
export class CellKernels {
  /** The class `Cells` of kernels/assembly/cells.ts. */
  readonly record: Address
  readonly elementCount: number
  /** With the ties. */
  readonly totalCount: number
  readonly unknownCount: number
  readonly hosts: Int32Array
  /** Where each one's nodes start in a list of them all. */
  readonly starts: Int32Array
  readonly massGrams: Address

  constructor(
    readonly compute: ComputeContext,
    readonly mesh: CellMesh,
    readonly ties: Ties,
    readonly poissonsRatio: number,
    arena: Arena,
  ) {
    const { dimension, element, cells, boundary } = mesh
    const { count, moments, coefficients } = element
    const all = [...mesh.bases, ...ties.list]
    this.elementCount = cells.length
    this.totalCount = all.length
    this.unknownCount = dimension * (mesh.positions.length + ties.positions.length)
    this.hosts = arena.staged(Int32Array.from([...cells.keys(), ...ties.list.map(({ host }) => host)]))
    const starts = (this.starts = arena.integers(all.length + 1))
    all.forEach(({ nodes }, e) => (starts[e + 1] = starts[e] + nodes.length))
    const [nodes, bases] = [arena.integers(starts[all.length]), arena.integers(all.length)]
    const table = arena.doubles(
      all.reduce((total, { basis }) => total + (basis === coefficients ? 0 : basis.length), count ** 2),
    )
    table.set(coefficients)
    let used = count ** 2
    all.forEach(({ nodes: own, basis }, e) => {
      nodes.set(own, starts[e])
      bases[e] = table.byteOffset + (basis === coefficients ? 0 : 8 * used)
      if (basis === coefficients) return
      table.set(basis, used)
      used += basis.length
    })

    const [mass, stiffness] = [cells.length, all.length].map((length) => arena.doubles(length * count ** 2))
    mesh.pieces.forEach((piece, e) => {
      const volume = mesh.volumeScale(e)
      for (let p = 0, at = e * count ** 2; p < count; p++)
        for (let q = 0; q < count; q++, at++) {
          mass[at] = volume * piece.moments[moments[p] + moments[q]]
          stiffness[at] = mass[at] + FICTITIOUS_STIFFNESS * volume * WHOLE_CELL_MOMENTS[moments[p] + moments[q]]
        }
    })
    ties.list.forEach((tie, i) =>
      tie.stiffness.forEach((value, row) => (stiffness[(cells.length + i) * count ** 2 + row * (count + 1)] = value)),
    )
    this.massGrams = mass.byteOffset

    const { lambda, mu } = lameConstants(dimension, poissonsRatio)
    this.record = arena.copyDoubles([lambda, mu, ...new Array<number>(7).fill(0)])
    compute.heap
      .integers(this.record + 16, 13)
      .set([
        ...[dimension, count, cells.length, all.length],
        ...[starts, nodes, bases, this.hosts].map(({ byteOffset }) => byteOffset),
        arena.copyDoubles(cells.map(({ size }) => 2 / (size * boundary.elementSize))),
        mass.byteOffset,
        stiffness.byteOffset,
        arena.copyIntegers([0, 1, 2].flatMap((axis) => element.powers.map((power) => power[axis]))),
        arena.copyIntegers(element.lowered),
      ])
  }

  /** The record of the same cells as if none were cut. The ties stay. */
  uncutRecord(arena: Arena): Address {
    const { mesh, record, totalCount } = this
    const { count, moments } = mesh.element
    const { heap } = arena
    const copy = heap.integers(arena.copyIntegers(heap.integers(record, RECORD_INTEGERS)), RECORD_INTEGERS)
    const grams = arena.doubles(totalCount * count ** 2)
    grams.set(heap.doubles(copy[STIFFNESS_GRAMS] >>> 0, grams.length))
    for (let e = 0, at = 0; e < mesh.cells.length; e++)
      for (const p of moments) for (const q of moments) grams[at++] = mesh.volumeScale(e) * WHOLE_CELL_MOMENTS[p + q]
    copy[STIFFNESS_GRAMS] = grams.byteOffset
    return copy.byteOffset
  }

  /** Adds the energy of each tie at weight 1 to that of its element. */
  addTieEnergies(displacement: Float64Array, energies: Float64Array): void {
    const { dimension, element } = this.mesh
    for (const { host, nodes, basis, stiffness } of this.ties.list)
      stiffness.forEach((value, row) => {
        for (let c = 0; c < dimension; c++) {
          const stretch = nodes.reduce(
            (total, node, k) => total + basis[element.count * k + row] * displacement[dimension * node + c],
            0,
          )
          energies[host] += (value * stretch * stretch) / 2
        }
      })
  }

  /** out += Σ weightₑ · matrixₑ · x, with the given Gram matrices, or else the stiffness from the `first` one on. */
  addProduct(grams: Address, weights: Address, x: Address, out: Address, first = 0): void {
    const { compute, record, starts } = this
    const end = grams ? this.elementCount : this.totalCount
    const tasks = compute.tasksFor(NANOSECONDS.perNode * (starts[end] - starts[first]))
    compute.heap.borrow((arena) => {
      const results = arena.reserve(8 * this.mesh.dimension * starts[end])
      compute.run(
        'multiplyCells',
        tasks,
        record,
        first,
        end,
        grams,
        weights,
        x,
        arena.reserve(WORK_BYTES * tasks),
        results,
      )
      compute.runAlone('scatterCells', 1, record, first, end, results, out)
    })
  }

  /** The same as an assignment, for arrays that lie anywhere. */
  multiply(grams: Address, weights: Float64Array, x: Float64Array, out: Float64Array, first = 0): void {
    this.compute.heap.borrow((arena) => {
      const product = arena.doubles(this.unknownCount)
      this.addProduct(
        grams,
        arena.stage(weights, this.elementCount),
        arena.stage(x, this.unknownCount),
        product.byteOffset,
        first,
      )
      out.set(product)
    })
  }

  /** Lends `work` the polynomials of each element, as `expandCells` in kernels/assembly/cell-samples.ts has them. */
  withPolynomials<Result>(vector: Float64Array, work: (polynomials: Float64Array, arena: Arena) => Result): Result {
    const { compute, mesh, elementCount } = this
    return compute.heap.borrow((arena) => {
      const length = elementCount * mesh.element.count * mesh.dimension * (mesh.dimension + 1)
      const [polynomials, tasks] = [
        arena.reserve(8 * length),
        compute.tasksFor(NANOSECONDS.perNode * this.starts[elementCount]),
      ]
      compute.run('expandCells', tasks, this.record, arena.stage(vector, this.unknownCount), polynomials)
      return work(compute.heap.doubles(polynomials, length), arena)
    })
  }

  /** Lends `work` a field's components, point after point. They are many, and a copy costs as much as finding them. */
  withSamples<Result>(
    kind: Sampled,
    vector: Float64Array,
    { elements, locals }: CellPoints,
    work: (values: Float64Array) => Result,
  ): Result {
    const { compute, mesh } = this
    const width = [mesh.dimension, mesh.dimension ** 2][SAMPLED.indexOf(kind)] ?? stressComponentCount(mesh.dimension)
    return this.withPolynomials(vector, (polynomials, arena) => {
      const [values, tasks] = [
        arena.reserve(8 * width * elements.length),
        compute.tasksFor(NANOSECONDS.perPoint * elements.length),
      ]
      const operands = [
        elements.length,
        elements.byteOffset,
        locals.byteOffset,
        arena.reserve(WORK_BYTES * tasks),
        values,
      ]
      compute.run('sampleCells', tasks, this.record, polynomials.byteOffset, SAMPLED.indexOf(kind), ...operands)
      return work(compute.heap.doubles(values, width * elements.length))
    })
  }

  sample(kind: Sampled, vector: Float64Array, points: CellPoints): Float64Array {
    return this.withSamples(kind, vector, points, (values) => new Float64Array(values))
  }
}
