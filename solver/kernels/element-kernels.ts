import { cellVolume, cornerCount, unknownCount, type GridMesh } from '../core/grid'
import type { ComputeContext } from '../runtime/compute-context'
import { Arena, type Address } from '../runtime/heap'
import type { Workspace } from '../runtime/workspace'
import { lameConstants, stressComponentCount } from './element-matrices'
import type { KernelName } from './generated/binary'
import type { ElementKernels } from './types'

type Operation = KernelName extends infer Name ? (Name extends `${infer Stem}3` ? Stem : never) : never

const SMALLEST_RANGE = 256

/** Element ranges [first, end) of whole layers, in two colors. Ranges of one color share no node. */
function colorLayers({ grid, cells, elementCount }: GridMesh): number[][] {
  const layerCells = grid.counts[0] * (grid.dimension === 3 ? grid.counts[1] : 1)
  const colors: number[][] = [[], []]
  for (let first = 0, color = 0; first < elementCount; color ^= 1) {
    let end = Math.min(elementCount, first + SMALLEST_RANGE)
    const nextLayer = (Math.floor(cells[end - 1] / layerCells) + 1) * layerCells
    while (end < elementCount && cells[end] < nextLayer) end++
    colors[color].push(first, end)
    first = end
  }
  return colors
}

/** The element operations on arrays that are in a workspace's memory already. */
export class ElementLoops {
  private readonly lowCorners: Address
  private readonly colors: { ranges: Address; count: number }[]
  private readonly moduli: { lambda: number; mu: number }
  private readonly scales: { stiffness: number; mass: number; stress: number }

  constructor(
    private readonly compute: Workspace,
    private readonly mesh: GridMesh,
    poissonsRatio: number,
    arena: Arena,
  ) {
    const { grid } = mesh
    this.lowCorners = arena.staged(mesh.lowCorners).byteOffset
    this.colors = colorLayers(mesh).map((ranges) => ({ ranges: arena.copyIntegers(ranges), count: ranges.length / 2 }))
    this.moduli = lameConstants(grid.dimension, poissonsRatio)
    // An unnormalized mode is the corner count times its coefficient on an element that spans −1 to 1.
    const derivative = 2 / (grid.spacing[0] * cornerCount(grid))
    const volume = cellVolume(grid)
    this.scales = { stiffness: volume * derivative ** 2, mass: volume / cornerCount(grid) ** 2, stress: derivative }
  }

  /** Operations with a nodal result add to `out`; the others overwrite it. */
  run(operation: Operation, a: Address, b: Address, out: Address): void {
    const { compute, mesh, moduli, scales } = this
    const { dimension } = mesh.grid
    const scale = /mass/i.test(operation) ? scales.mass : /center/.test(operation) ? scales.stress : scales.stiffness
    for (const { ranges, count } of this.colors) {
      const threads = compute.tasksFor(mesh.elementCount * (dimension === 3 ? 12 : 3))
      const tasks = Math.min(count, threads > 1 ? 4 * threads : 1)
      compute.run(
        `${operation}${dimension}`,
        tasks,
        ranges,
        count,
        this.lowCorners,
        a,
        b,
        out,
        moduli.lambda,
        moduli.mu,
        scale,
      )
    }
  }
}

export function createElementKernels(
  { vectorOps }: ComputeContext,
  mesh: GridMesh,
  poissonsRatio: number,
): ElementKernels {
  const { heap } = vectorOps
  const arena = new Arena(heap)
  const loops = arena.guard(() => new ElementLoops(vectorOps, mesh, poissonsRatio, arena))
  const nodal = unknownCount(mesh)
  const scalars = mesh.elementCount
  const stresses = mesh.elementCount * stressComponentCount(mesh.grid.dimension)

  function run(operation: Operation, inputs: [Float64Array, number][], out: Float64Array, length: number): void {
    if (out.length !== length) throw new RangeError(`Expected ${length} values, but got ${out.length}.`)
    heap.borrow((scratch) => {
      const [a, b = a] = inputs.map(([values, expected]) => scratch.stage(values, expected))
      const isInPlace = heap.holds(out) && out.byteOffset !== a && out.byteOffset !== b
      const result = isInPlace ? out : heap.doubles(scratch.reserve(8 * length), length)
      if (/^apply|Transposed$/.test(operation)) vectorOps.fill(result, 0)
      loops.run(operation, a, b, result.byteOffset)
      if (!isInPlace) vectorOps.copy(out, result)
    })
  }

  const binary =
    (operation: Operation, first: number, result: number) =>
    (a: Float64Array, b: Float64Array, out: Float64Array): void =>
      run(
        operation,
        [
          [a, first],
          [b, nodal],
        ],
        out,
        result,
      )
  const stiffnessProducts = binary('stiffnessProducts', nodal, scalars)

  return {
    applyStiffness: binary('applyStiffness', scalars, nodal),
    applyMass: binary('applyMass', scalars, nodal),
    applyStressStiffness: binary('applyStressStiffness', stresses, nodal),
    stiffnessProducts: (a, b, out) =>
      a === b ? run('stiffnessSquares', [[a, nodal]], out, scalars) : stiffnessProducts(a, b, out),
    massProducts: binary('massProducts', nodal, scalars),
    stressStiffnessProducts: binary('stressStiffnessProducts', nodal, stresses),
    centerStress: (displacement, out) => run('centerStress', [[displacement, nodal]], out, stresses),
    centerStressTransposed: (stress, out) => run('centerStressTransposed', [[stress, stresses]], out, nodal),
    dispose: () => arena.dispose(),
  }
}
