import { sum } from '../../core/arrays'
import { SolveError } from '../../core/errors'
import type { Address, Arena } from '../../runtime/heap'
import { DenseLowRank } from '../dense/low-rank'
import { fixedUnknowns } from '../direct/cholesky'
import type { SystemMatrix } from '../types'
import { Attachments } from './attachments'
import type { CoarseData, CoarseLevel, Hierarchy } from './level'
import type { Placement } from './placement'
import { SmoothedLevel } from './smoothed-level'
import { Sweeper } from './sweeper'

/** In the cycle, no element is weaker than this fraction of the stiffest, so that single precision never underflows. */
const WEAKEST = 1e-14
/** Coarser levels feel a fixed unknown as a spring of this many times D, about what it costs to hold it by force. */
const SUPPORT_STIFFNESS = 2

/** The table that generator/brick-product.mjs reads, each value in every lane. */
function brickModuli(lambda: number, mu: number, size: number, lanes: number): number[] {
  const stiffness = [lambda, mu, 2 * mu, lambda / 3, mu / 3, (lambda + 4 * mu) / 9].map((value) => (value * size) / 16)
  const mass = [1, 3, 9, 27].map((divisor) => size ** 3 / (64 * divisor))
  return [...stiffness, ...mass].flatMap((value) => new Array<number>(lanes).fill(value))
}

/** The sum of the magnitudes in a row of a unit brick's stiffness, between like components. */
function likeRowSum(lambda: number, mu: number): number {
  const sensitivities = (along: number, apart: number): number =>
    [0, 1, 2].reduce((value, axis) => value * (axis === along ? [1, -1] : [1 / 3, 1 / 6])[(apart >> axis) & 1], 1)
  const entry = (apart: number): number =>
    (lambda + 2 * mu) * sensitivities(0, apart) + mu * (sensitivities(1, apart) + sensitivities(2, apart))
  return sum(Array.from({ length: 8 }, (_, apart) => Math.abs(entry(apart))))
}

/** The mesh itself. Its matrix is never assembled: exact products are in double precision, and the cycle's in single. */
export class FineLevel extends SmoothedLevel {
  /** The cycle works on the matrix divided by this. */
  scale = 1
  readonly heldPositions: Int32Array
  protected readonly sweeper: Sweeper
  private readonly exact: Sweeper
  private readonly weights: { singles: Address; doubles: Address }
  private readonly masses: { singles: Address; doubles: Address }
  private readonly supportNodes: number[]
  private readonly heldPlaces: Int32Array
  private supports?: Float64Array
  private hadMass = false

  constructor(
    hierarchy: Hierarchy,
    private readonly placement: Placement,
    private readonly fixed: Uint8Array,
    coarser: CoarseLevel,
  ) {
    super(hierarchy, placement.layout, coarser)
    const { compute, arena, lambda, mu } = hierarchy
    const { layout, mesh } = placement
    const createWeights = (): { singles: Address; doubles: Address } => ({
      singles: arena.zeros(16 * layout.capacity),
      doubles: arena.zeros(32 * layout.capacity),
    })
    this.weights = createWeights()
    this.masses = createWeights()
    const bricks = layout.brickRows(arena)
    const singleModuli = arena.copyIntegers(new Int32Array(Float32Array.from(brickModuli(lambda, mu, 1, 4)).buffer))
    const doubleModuli = arena.copyDoubles(brickModuli(lambda, mu, mesh.grid.spacing[0], 2))
    this.sweeper = new Sweeper(
      compute,
      layout,
      { kind: 'singleBricks', ...bricks, coefficients: this.weights.singles, moduli: singleModuli },
      arena,
    )
    this.exact = new Sweeper(
      compute,
      layout,
      { kind: 'doubleBricks', ...bricks, coefficients: this.weights.doubles, moduli: doubleModuli },
      arena,
    )
    const held = fixedUnknowns(fixed)
    this.heldPositions = Int32Array.from(held, (unknown) => placement.position(unknown))
    this.supportNodes = [...new Set(held.map((unknown) => Math.floor(unknown / 3)))]
    this.heldPlaces = placement.places(this.supportNodes)
  }

  /** out = A x in double precision, supports aside. Each plane's part of x · out goes to `sums`. */
  multiply(x: Address, out: Address, sums: Address): void {
    this.exact.run('smooth', x, out, sums)
  }

  /** Runs a cycle on factor · residual. */
  cycleOn(residual: Address, factor: number): void {
    this.runOnGroups('narrow', 4, factor, residual, this.load.byteOffset)
    this.cycle()
  }

  update(matrix: SystemMatrix, scratch: Arena): void {
    const { lambda, mu } = this.hierarchy
    const { weights, masses, inverse } = this
    const hasMass = this.placeWeights(matrix)
    this.runOnGroups(
      'invertBrickRowSums',
      60,
      this.cellRows,
      weights.singles,
      masses.singles,
      likeRowSum(lambda, mu),
      lambda,
      mu,
      inverse.byteOffset,
    )
    const supports = this.holdFixed()
    const attached = this.attach(matrix)
    const { springs, term } = this.attachments.softened()
    const places = scratch.integers(this.heldPlaces.length + attached.length)
    const blocks = scratch.doubles(supports.length + springs.length)
    places.set(this.heldPlaces)
    places.set(attached, this.heldPlaces.length)
    blocks.set(supports)
    blocks.set(springs, supports.length)
    const data: CoarseData = {
      stiffness: weights.singles,
      mass: hasMass ? masses.singles : 0,
      springs: { count: places.length / 6, places: places.byteOffset, blocks: blocks.byteOffset },
      term,
    }
    this.updateCoarser(data, scratch)
  }

  /** Returns whether the cycle's matrix has mass. */
  private placeWeights({ stiffness, mass, preconditionerShift }: SystemMatrix): boolean {
    const { compute, arena } = this.hierarchy
    const { vectorOps } = compute
    const { mesh, elementSlots } = this.placement
    const size = mesh.grid.spacing[0]
    const shifted =
      mass && preconditionerShift
        ? mass.map((value, i) => value + preconditionerShift[i])
        : (mass ?? preconditionerShift)
    this.scale = Math.max(
      size * vectorOps.maxMagnitude(stiffness),
      shifted ? size ** 3 * vectorOps.maxMagnitude(shifted) : 0,
    )
    if (!(this.scale > 0 && this.scale < Infinity))
      throw new SolveError('The stiffness is zero, or not a finite number.')
    const place = (values: Float64Array, doubles: Address, singles: Address, unit: number, floor: number): void =>
      arena.heap.borrow((scratch) => {
        const { length } = values
        const staged = scratch.reserve(8 * length)
        compute.copy(compute.heap.doubles(staged, length), values)
        compute.run(
          'placeWeights',
          compute.tasksFor(length),
          length,
          elementSlots.byteOffset,
          staged,
          doubles,
          singles,
          unit / this.scale,
          floor,
        )
      })
    place(stiffness, this.weights.doubles, this.weights.singles, size, WEAKEST)
    if (mass) place(mass, this.masses.doubles, this.masses.singles, size ** 3, 0)
    if (preconditionerShift) place(shifted!, 0, this.masses.singles, size ** 3, 0)
    if (!shifted && this.hadMass) arena.heap.doubles(this.masses.singles, 2 * this.layout.capacity).fill(0)
    this.hadMass = shifted !== undefined
    this.exact.setMasses(mass ? this.masses.doubles : 0)
    // A shift alone is too slight for this level's smoother to feel.
    this.sweeper.setMasses(mass ? this.masses.singles : 0)
    return this.hadMass
  }

  /** Takes the fixed unknowns out of the smoother. Returns the springs that coarser levels feel instead. */
  private holdFixed(): Float64Array {
    const { placement, inverse, fixed } = this
    const blocks = (this.supports ??= new Float64Array(9 * this.supportNodes.length))
    this.supportNodes.forEach((node, index) => {
      for (let c = 0; c < 3; c++) {
        if (!fixed[3 * node + c]) continue
        const position = placement.position(3 * node + c)
        blocks[9 * index + 4 * placement.axes[c]] = SUPPORT_STIFFNESS / inverse[position]
        inverse[position] = 0
      }
    })
    return blocks
  }

  /** Sets up the springs and low-rank terms, and returns the places of their nodes. */
  private attach({ springs, lowRank = [] }: SystemMatrix): Int32Array {
    const { placement, fixed, scale } = this
    const indexOfNode = new Map<number, number>()
    const include = (node: number): unknown => indexOfNode.has(node) || indexOfNode.set(node, indexOfNode.size)
    springs?.nodes.forEach(include)
    for (const { vectors } of lowRank)
      for (const { indices } of vectors) indices.forEach((unknown) => include(Math.floor(unknown / 3)))
    const indexOf = (unknown: number): number =>
      fixed[unknown] ? -1 : 3 * indexOfNode.get(Math.floor(unknown / 3))! + placement.axes[unknown % 3]

    const blocks = new Float64Array(9 * indexOfNode.size)
    springs?.blocks.forEach((value, entry) => {
      const first = 3 * springs.nodes[Math.floor(entry / 9)]
      const [row, column] = [indexOf(first + (Math.floor(entry / 3) % 3)), indexOf(first + (entry % 3))]
      if (row >= 0 && column >= 0) blocks[3 * row + (column % 3)] += value / scale
    })
    const scaled = lowRank.map(({ vectors, core }) => ({ vectors, core: core.map((value) => value / scale) }))
    const places = placement.places([...indexOfNode.keys()])
    const points = places.filter((_, i) => i % 6 < 3)
    const term = { points, lowRank: DenseLowRank.from(scaled, points.length, indexOf) }
    this.attachments = new Attachments(term, this.layout, this.inverse, blocks)
    return places
  }
}
