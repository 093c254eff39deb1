import type { Operator } from '../../algebra/eigen/search-space'
import type { LinearSolver, NodalSprings, SparseVector } from '../../algebra/types'
import type { Dimension, Vec3 } from '../../core/vector'
import type { SurfaceSamples } from '../../geometry/types'
import type { ElementKernels } from '../../kernels/types'
import type { Disposable } from '../../runtime/resources'
import type { Patch, Traction } from '../boundary/patch'
import type { Curve } from '../materials/interpolation'

/** Finite elements on one shape. It is all that an analysis knows of the mesh. */
export interface Discretization extends Disposable {
  readonly dimension: Dimension
  /** A nodal vector keeps unknown c of node n at `n * unknownsPerNode + c`. */
  readonly unknownsPerNode: number
  readonly nodeCount: number
  readonly elementCount: number
  /** The factor on each element's matrices: how much of it is inside the shape, unless they are integrated on that. */
  readonly volumeFraction: Float64Array
  /** The part's `elementSize`, which tolerances are measured in. */
  readonly elementSize: number
  /** An element's stiffness is about Young's modulus times this: the thickness in 2D, and the element size in 3D. */
  readonly stiffnessLength: number
  /** The low corner and the longest side of a box around the part. */
  readonly origin: Vec3
  readonly extent: number
  /** False where nodes may lie outside the material. Their values then mean nothing alone, and none may be held. */
  readonly hasMaterialNodes: boolean
  readonly integrals: Integrals
  readonly recovery: FieldRecovery
  nodePosition(node: number): Vec3
  /** Zeros that are used for as long as the discretization, in memory that the threads share if they last the run. */
  allocate(length: number): Float64Array
  connectivity(): Connectivity
  elasticity(poissonsRatio: number): ElasticOperators
}

/** The separate pieces of a shape. */
export interface Connectivity {
  /** A point of each piece. */
  points: Vec3[]
  pieceOfNode: Int32Array
  /** Nodes that a further piece has too, at an edge or a corner. */
  hinges: { node: number; piece: number }[]
}

/** Weights on nodes for a mean. */
export interface MeanWeights extends SparseVector {
  /** The mean of position times each node's shape function, where that is not the weight times the node's position. */
  moments?: Vec3[]
}

/** Integrals of the shape functions, which turn loads into nodal forces and nodal fields into means. */
export interface Integrals {
  /** Places points of the design space's surface on the shape. Those that it no longer reaches are left out. */
  place(samples: SurfaceSamples): Patch
  /** The stretches of a patch that do not touch, such as the bores of a bolt pattern. */
  split(patch: Patch): Patch[]
  /** Adds the consistent nodal forces of a traction, which have its resultant force and moment. */
  addTraction(patch: Patch, traction: Traction, forces: Float64Array): void
  /** Weights on nodes, whose sum with a nodal field is its mean over the patch. */
  meanWeights(patch: Patch): MeanWeights
  /** The same for its value at a point. Undefined where there is no material. */
  pointWeights(point: Vec3): SparseVector | undefined
  /** The same at points all over a patch, to find the largest value on it. */
  sampleWeights(patch: Patch): SparseVector[]
  /** The same for its mean over the material at the points that `takes`. Undefined where there is none. */
  volumeWeights(takes: (point: Vec3) => boolean): MeanWeights | undefined
  /** The nodes that a support or a rigid coupling on the patch constrains. */
  supportNodes(patch: Patch): Int32Array
}

/** Turns the stress at every stress point into its components at one place. */
export type Recover = (stress: ArrayLike<number>) => number[]

/** The first stress points of a verifying discretization lie all over the true surface. */
export interface TrueSurface {
  readonly pointCount: number
  /** 1 for each within the clearance of a support or a load on these samples. */
  near(samples: SurfaceSamples): Uint8Array
  /** 1 for each at a sharp inner corner. */
  corners(): Uint8Array
  /** The mean over the stress radius around each, or each `wanted` one. Points whose value is NaN take no part, and keep it. */
  average(field: ArrayLike<number>, wanted?: Uint8Array): Float64Array
  /** Turns ∂f/∂average into ∂f/∂field. */
  averageTransposed(field: ArrayLike<number>, sensitivities: Map<number, number>): Float64Array
  /** The stress point of a probe. */
  pointAt(position: Vec3): number
}

/** Results on the material. Stress is kept at stress points, with its components point after point. */
export interface FieldRecovery {
  readonly pointCount: number
  /** The grid cells on which results are shown. */
  readonly viewCells: Int32Array
  readonly surface?: TrueSurface
  /** Values at the stress points, one or several at each, as values in those cells. */
  viewField(values: Float32Array): Float32Array
  /** A nodal vector as one on the nodes of those cells. */
  viewNodal(vector: Float32Array): Float32Array
  /** A nodal vector at points all over the material, point after point. */
  onMaterial(vector: Float64Array): Float64Array
  position(point: number): Vec3
  elementOf(point: number): number
  /** Whether a point's stress counts for peaks and limits. */
  counts(point: number): boolean
  stressAt(position: Vec3): Recover
  /** The largest `measure` on the true surface. `field` is that measure at the stress points, or NaN. */
  surfacePeak(
    field: ArrayLike<number>,
    measure: (recover: Recover) => number,
    ranking?: ArrayLike<number>,
  ): { value: number; at: number[] }
  largestDisplacement(displacement: Float64Array): number
  /** In radians. */
  largestRotation(displacement: Float64Array): number
}

/** The operators of an isotropic material. k₀ is an element's stiffness at modulus 1, and m₀ its mass at density 1. */
export interface ElasticOperators {
  /** out = Σₑ weightₑ k₀ xₑ */
  applyStiffness(weights: Float64Array, x: Float64Array, out: Float64Array): void
  /** out = Σₑ weightₑ m₀ xₑ */
  applyMass(weights: Float64Array, x: Float64Array, out: Float64Array): void
  /** At the stress points, for modulus 1. */
  stress(displacement: Float64Array, out: Float64Array): void
  /** The geometric stiffness of a static state, given both as its displacement and as the stress that is carried. */
  stressStiffness(state: { displacement: Float64Array; youngsModulus: number; stress: Float64Array }): Operator
  /** A solver with no matrix yet. */
  createSolver(fixed: Uint8Array): LinearSolver
  /** Turns noise into a load on the material, where nodes lie outside it. */
  seedLoad?: Operator
  /** `imperfection` moves the nodes of the unloaded shape. */
  nonlinearElements(material: Hyperelastic, imperfection?: Float64Array): NonlinearElements
  createTangent(fixed: Uint8Array): Tangent
  /** What gradients by the design need. */
  readonly design: DesignOperators
  /** The same where the design is the true surface. Of `design`, only `stressTransposed` is then left. */
  readonly shape?: ShapeOperators
}

/** A product has an entry for each point of the true surface: what a unit outward move of its stretch adds. */
export interface ShapeOperators {
  readonly areas: Float64Array
  readonly normals: Float64Array
  /** To aᵀKb at modulus 1. */
  stiffnessProducts(a: Float64Array, b: Float64Array): Float64Array
  /** To aᵀMb at density 1. */
  massProducts(a: Float64Array, b: Float64Array): Float64Array
  /** To aᵀGb at a fixed stress. */
  stressStiffnessProducts(a: Float64Array, b: Float64Array, stress: Float64Array): Float64Array
  /** ∂(aᵀGb)/∂(the displacement that causes the stress), at modulus 1. */
  stressStiffnessTransposed(a: Float64Array, b: Float64Array): Float64Array
  /** The transpose of `onMaterial`. */
  displacementTransposed(sensitivities: Float64Array): Float64Array
  /** ∂ ln(von Mises)/∂n at each point, in the state that strains it most. */
  stressSlopes(displacements: Float64Array[]): Float64Array
}

export interface DesignOperators extends Pick<
  ElementKernels,
  'stiffnessProducts' | 'massProducts' | 'stressStiffnessProducts'
> {
  /** The transpose of `stress`, which turns ∂f/∂σ into an adjoint load. */
  stressTransposed(stress: Float64Array, out: Float64Array): void
  /** A diagonal mass, in which each node follows the curve at the mean density of its elements. */
  lumpedMass(solidDensity: number, density: Float64Array, curve: Curve): Operator
}

export interface Hyperelastic {
  model: 'stVenantKirchhoff' | 'neoHookean'
  youngsModulus: number
}

/** `definite` leaves out the stiffness of compressive stress, and so is positive definite more often. */
export type TangentKind = 'exact' | 'definite'

/** Total Lagrangian elements. A weight is an element's Young's modulus times its volume fraction. */
export interface NonlinearElements {
  /** The strain energy of each element at weight 1. Gives the largest equivalent strain. */
  energies(displacement: Float64Array, out: Float64Array): number
  addForces(weights: Float64Array, displacement: Float64Array, out: Float64Array): void
  /** Writes the element matrices into those of a `Tangent`. */
  tangents(weights: Float64Array, displacement: Float64Array, kind: TangentKind, out: Float64Array): void
  /** out += tangents · x */
  addTangentProduct(tangents: Float64Array, x: Float64Array, out: Float64Array): void
  /** Where the design is the true surface, what a unit outward move at each of its points adds to the strain energy. */
  surfaceEnergies?(displacement: Float64Array): Float64Array
  /** The Cauchy stress at the stress points, as if they were solid. */
  trueStress(displacement: Float64Array): Float64Array
  /** outₑ += adjointₑᵀ · (the element's internal force at weight 1) */
  addForceProducts(adjoint: Float64Array, displacement: Float64Array, out: Float64Array): void
  /** Turns ∂f/∂(true stress) into ∂f/∂displacement. */
  trueStressTransposed(displacement: Float64Array, derivatives: Float64Array): Float64Array
}

/** Room for a tangent stiffness, and its sparse factor. */
export interface Tangent {
  readonly matrices: Float64Array
  /** False unless it is positive definite. */
  factor(springs?: NodalSprings): boolean
  solve(load: Float64Array, x: Float64Array): void
}

export const unknownsOf = ({ nodeCount, unknownsPerNode }: Discretization): number => nodeCount * unknownsPerNode

/** The weighted sum of a nodal vector over the nodes of `weights`, one number an unknown. */
export function interpolate(
  { unknownsPerNode }: Discretization,
  { indices, values }: SparseVector,
  vector: ArrayLike<number>,
): number[] {
  return Array.from({ length: unknownsPerNode }, (_, c) =>
    values.reduce((total, weight, i) => total + weight * vector[indices[i] * unknownsPerNode + c], 0),
  )
}
