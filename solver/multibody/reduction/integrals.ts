import type { Dimension } from '../../core/vector'

/**
 * Where each number of a reduced body lies in one flat array. A material point is at Σₖ zₖ ψₖ in the body's frame,
 * where ψ₀ is its undeformed position, z₀ = 1, and the other ψ are the shapes. A rigid body has ψ₀ alone.
 * The gradient of a response by these numbers is laid out alike.
 */
export class IntegralLayout {
  readonly mass = 0
  readonly size: number
  private readonly fields: number
  private readonly seconds: number
  private readonly stiffnesses: number
  private readonly sites: number

  constructor(
    readonly dimension: Dimension,
    readonly shapeCount: number,
    siteCount: number,
  ) {
    this.fields = shapeCount + 1
    this.seconds = 1 + dimension * this.fields
    this.stiffnesses = this.seconds + (dimension * this.fields) ** 2
    this.sites = this.stiffnesses + 2 * shapeCount ** 2
    this.size = this.sites + 6 * siteCount * shapeCount
  }

  /** ∫ ρ ψₖⁱ dV */
  first(i: number, k: number): number {
    return 1 + k * this.dimension + i
  }

  /** ∫ ρ ψₖⁱ ψₗʲ dV */
  second(i: number, j: number, k: number, l: number): number {
    return this.seconds + ((k * this.fields + l) * this.dimension + i) * this.dimension + j
  }

  /** Between two shapes, counted from 0. */
  stiffness(k: number, l: number): number {
    return this.stiffnesses + k * this.shapeCount + l
  }

  damping(k: number, l: number): number {
    return this.stiffness(k, l) + this.shapeCount ** 2
  }

  /** How shape k moves a site: components 0 to 2 are its displacement, and 3 to 5 its rotation. */
  site(site: number, component: number, k: number): number {
    return this.sites + (6 * site + component) * this.shapeCount + k
  }
}

export interface ReducedBody {
  layout: IntegralLayout
  values: Float64Array
}

/** `inertia` is about the centre of mass, which lies at `offset` from the frame's origin. */
export function rigidIntegrals(
  dimension: Dimension,
  mass: number,
  inertia: number | number[][],
  offset: ArrayLike<number> = [0, 0, 0],
): ReducedBody {
  const layout = new IntegralLayout(dimension, 0, 0)
  const values = new Float64Array(layout.size)
  const spread = (i: number, j: number): number => {
    if (typeof inertia === 'number') return i === j ? inertia / 2 : 0
    return (i === j ? (inertia[0][0] + inertia[1][1] + inertia[2][2]) / 2 : 0) - inertia[i][j]
  }
  values[layout.mass] = mass
  for (let i = 0; i < dimension; i++) {
    values[layout.first(i, 0)] = mass * offset[i]
    for (let j = 0; j < dimension; j++) values[layout.second(i, j, 0, 0)] = spread(i, j) + mass * offset[i] * offset[j]
  }
  return { layout, values }
}

/** Calls `visit` with the two places of each number that a flexible body shares with its rigid twin. */
export function forEachRigidIntegral(layout: IntegralLayout, visit: (flexible: number, rigid: number) => void): void {
  const rigid = new IntegralLayout(layout.dimension, 0, 0)
  visit(layout.mass, rigid.mass)
  for (let i = 0; i < layout.dimension; i++) {
    visit(layout.first(i, 0), rigid.first(i, 0))
    for (let j = 0; j < layout.dimension; j++) visit(layout.second(i, j, 0, 0), rigid.second(i, j, 0, 0))
  }
}
