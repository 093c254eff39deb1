import { cellVolume, cornerCount, unknownCount, type GridMesh } from '../core/grid'
import { lameConstants, stressComponentCount } from './element-matrices'
import type { KernelName } from './generated/binary'
import { Arena, type Address } from './heap'
import type { Team } from './team'
import type { ElementKernels } from './types'
import { VectorSpace } from './vector-space'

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

/** The element operations on arrays that are in the team's memory already. */
export class ElementLoops {
  private readonly connectivity: Address
  private readonly colors: { ranges: Address; count: number }[]
  private readonly moduli: { lambda: number; mu: number }
  private readonly scales: { stiffness: number; mass: number; stress: number }

  constructor(
    private readonly team: Team,
    private readonly mesh: GridMesh,
    poissonsRatio: number,
    arena: Arena,
  ) {
    const { grid } = mesh
    const lowCorners = arena.integers(mesh.connectivity.length / 2)
    for (let i = 0; i < lowCorners.length; i++) lowCorners[i] = mesh.connectivity[2 * i]
    this.connectivity = lowCorners.byteOffset
    this.colors = colorLayers(mesh).map((ranges) => ({ ranges: arena.copyIntegers(ranges), count: ranges.length / 2 }))
    this.moduli = lameConstants(grid.dimension, poissonsRatio)
    // An unnormalized mode is the corner count times its coefficient on an element that spans −1 to 1.
    const slope = 2 / (grid.spacing[0] * cornerCount(grid))
    const volume = cellVolume(grid)
    this.scales = { stiffness: volume * slope ** 2, mass: volume / cornerCount(grid) ** 2, stress: slope }
  }

  /** Operations with a nodal result add to `out`; the others overwrite it. */
  run(operation: Operation, a: Address, b: Address, out: Address): void {
    const { team, mesh, moduli, scales } = this
    const { dimension } = mesh.grid
    const scale = /mass/i.test(operation) ? scales.mass : /center/.test(operation) ? scales.stress : scales.stiffness
    for (const { ranges, count } of this.colors) {
      const threads = team.tasksFor(mesh.elementCount * (dimension === 3 ? 12 : 3))
      const tasks = Math.min(count, threads > 1 ? 4 * threads : 1)
      team.run(
        `${operation}${dimension}`,
        tasks,
        ranges,
        count,
        this.connectivity,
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

export function createElementKernels(team: Team, mesh: GridMesh, poissonsRatio: number): ElementKernels {
  const arena = new Arena(team.heap)
  const loops = arena.guard(() => new ElementLoops(team, mesh, poissonsRatio, arena))
  const nodal = new VectorSpace(team, unknownCount(mesh))
  const scalars = new VectorSpace(team, mesh.elementCount)
  const stresses = new VectorSpace(team, mesh.elementCount * stressComponentCount(mesh.grid.dimension))

  function run(
    operation: Operation,
    inputs: [Float64Array, VectorSpace][],
    out: Float64Array,
    space: VectorSpace,
  ): void {
    team.heap.borrow((scratch) => {
      const [a, b = a] = inputs.map(([values, { length }]) => scratch.stage(values, length))
      const result = space === nodal ? space.zeros(scratch) : scratch.reserve(space.bytes)
      loops.run(operation, a, b, result)
      out.set(space.view(result))
    })
  }

  const binary =
    (operation: Operation, first: VectorSpace, result: VectorSpace) =>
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
