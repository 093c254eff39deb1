import { sum } from '../core/arrays'
import { InputError, SolveError, type StudyPath, type Warn } from '../core/errors'
import { buildGridMesh, cellsAbove, cornerCount, LEAST_SHARE, unknownCount, type GridMesh } from '../core/grid'
import { meshVolume } from '../geometry/mesh/measure'
import type { SurfaceSamples, TriangleMesh } from '../geometry/types'
import { voxelize } from '../geometry/voxel/voxelize'
import { createElementKernels } from '../kernels/element-kernels'
import type { Fields } from '../runtime/vector-ops'
import type { Team } from '../runtime/compute-context'
import type { Disposable, ElementKernels } from '../kernels/types'
import { UNPENALIZED, type Curve, type Interpolation } from './materials/interpolation'
import { elementNear } from './discretizations/grid/locate'
import type { Part } from './part'
import { placeSamples, type Patch } from './boundary/patch'
import { findPieces, type Pieces } from './discretizations/grid/pieces'

/** Crumbs of less than one cell are left over from cutting. An exported shape is one piece, so the rest are crumbs too. */
function meshCells(part: Part, shares: Float32Array, onePiece: boolean): Int32Array {
  const cells = cellsAbove(shares, LEAST_SHARE)
  const { count, labels } = findPieces(part.grid, cells)
  if (count === 1) return cells
  const volumes = new Float64Array(count)
  cells.forEach((cell, i) => (volumes[labels[i]] += shares[cell]))
  const largest = volumes.reduce((a, b) => Math.max(a, b), 0)
  return cells.filter((_, i) => volumes[labels[i]] >= (onePiece ? largest : Math.min(1, largest)))
}

function gather(out: Float64Array, values: Float32Array, cells: Int32Array): void {
  for (let e = 0; e < cells.length; e++) out[e] = values[cells[e]]
}

/** A shape on its part's grid, filled with material of some density: the design space, or an exported shape. */
export class Structure implements Disposable {
  readonly mesh: GridMesh
  /** How much of each element lies inside the shape. */
  readonly share: Float64Array
  readonly surface: TriangleMesh
  /** The volume inside `surface`. */
  readonly solidVolume: number
  /** The volume that one whole element stands for. It makes the elements add up to the true volume. */
  readonly elementVolume: number
  /** From 0 to 1. It is 1 throughout, unless the shape is being optimized. */
  readonly density: Float64Array
  /** Young's modulus of each element, with share and interpolation. */
  readonly stiffness: Float64Array
  /** Counts the changes of density, so that solutions know when they are out of date. */
  revision = 0
  interpolation: Interpolation = UNPENALIZED
  /** The surfaces that something acts on. By default the material under them stays solid. */
  readonly contacts = new Set<Patch>()
  /** Where the part was cut in half. Nothing real is there, so nothing stays solid. */
  readonly symmetryPlanes: Patch[] = []
  /** Set by whatever makes loads or motion depend on mass. It decides the default interpolation. */
  feelsInertia = false

  private elementKernels?: ElementKernels
  private foundPieces?: Pieces
  private massWeights?: Float64Array
  private readonly patches = new Map<SurfaceSamples, Patch>()
  private readonly owned: Disposable[] = []

  /** With `exported`, this is a shape that was cut from the design space `exported.from`. */
  constructor(
    readonly part: Part,
    readonly team: Team,
    readonly warn: Warn,
    readonly exported?: { surface: TriangleMesh; from: Pick<Structure, 'mesh' | 'share'> },
  ) {
    this.surface = exported?.surface ?? part.designSpace
    this.solidVolume = meshVolume(this.surface)
    const shares = voxelize(this.surface, part.grid)
    const cells = meshCells(part, shares, exported !== undefined)
    const lowCorners = exported ? undefined : team.fields.integers((cells.length * cornerCount(part.grid)) / 2)
    this.mesh = buildGridMesh(part.grid, cells, lowCorners)
    this.share = this.lasting(cells.length)
    gather(this.share, shares, cells)
    this.elementVolume = this.solidVolume / sum(this.share)
    this.density = this.lasting(this.share.length)
    this.stiffness = this.lasting(this.share.length)
    this.setDensity(this.density.fill(1), UNPENALIZED)
  }

  get fields(): Fields {
    return this.team.fields
  }

  /** Zeros that are used for as long as the structure. Exported shapes come and go, so theirs are not resident. */
  lasting(length: number): Float64Array {
    return this.exported ? new Float64Array(length) : this.fields.array(length)
  }

  get kernels(): ElementKernels {
    return (this.elementKernels ??= this.own(
      createElementKernels(this.team, this.mesh, this.part.material.poissonsRatio),
    ))
  }

  /** The mass density of each element, likewise. It is kept up to date from its first use. */
  get mass(): Float64Array {
    return (this.massWeights ??= this.weigh(
      this.lasting(this.share.length),
      this.part.material.density ?? 0,
      this.interpolation.mass,
    ))
  }

  get pieces(): Pieces {
    return (this.foundPieces ??= findPieces(this.mesh.grid, this.mesh.cells))
  }

  get volume(): number {
    return this.elementVolume * this.fields.dot(this.share, this.density)
  }

  nodalVector(): Float64Array {
    return new Float64Array(unknownCount(this.mesh))
  }

  elementVector(width = 1): Float64Array {
    return new Float64Array(this.mesh.elementCount * width)
  }

  setDensity(density: Float64Array, interpolation: Interpolation): void {
    const { material } = this.part
    if (density !== this.density) this.fields.copy(this.density, density)
    this.interpolation = interpolation
    this.weigh(this.stiffness, material.youngsModulus, interpolation.stiffness)
    if (this.massWeights) this.weigh(this.massWeights, material.density ?? 0, interpolation.mass)
    this.revision++
  }

  /** weightsₑ = solid · shareₑ · curve(ρₑ) */
  weigh(weights: Float64Array, solid: number, curve: Curve): Float64Array {
    const { share, density } = this
    if (curve.formula) this.fields.each('weighElements', [weights], [share, density], [solid, ...curve.formula])
    else for (let e = 0; e < weights.length; e++) weights[e] = solid * share[e] * curve.value(density[e])
    return weights
  }

  /** gradient += factor · ∂(aᵀKb)/∂ρ */
  addStiffnessGradient(gradient: Float64Array, factor: number, a: Float64Array, b: Float64Array): void {
    this.withScratch((products) => {
      this.kernels.stiffnessProducts(a, b, products)
      this.addChained(gradient, factor * this.part.material.youngsModulus, this.interpolation.stiffness, products)
    })
  }

  /** gradient += factor · ∂(aᵀMb)/∂ρ */
  addMassGradient(gradient: Float64Array, factor: number, a: Float64Array, b: Float64Array): void {
    this.withScratch((products) => {
      this.kernels.massProducts(a, b, products)
      this.addChained(gradient, factor * (this.part.material.density ?? 0), this.interpolation.mass, products)
    })
  }

  /** Lends an element vector with any content. */
  withScratch(work: (values: Float64Array) => void): void {
    const { heap } = this.fields
    heap.borrow((arena) => work(heap.doubles(arena.reserve(this.share.byteLength), this.share.length)))
  }

  /** gradientₑ += factor · shareₑ · curve′(ρₑ) · productsₑ */
  addChained(gradient: Float64Array, factor: number, curve: Curve, products: Float64Array): void {
    const { share, density } = this
    const { formula } = curve
    if (formula) this.fields.each('chainElements', [gradient], [share, density, products], [factor, ...formula])
    else
      for (let e = 0; e < gradient.length; e++) gradient[e] += factor * share[e] * curve.slope(density[e]) * products[e]
  }

  /** The surface inside a region, for something to act on. It is empty where an exported shape no longer reaches. */
  patch(region: string, path: StudyPath): Patch {
    return this.place(this.part.samples(region, path), `region "${region}"`, path)
  }

  /** As `patch`, for a plane of symmetry. */
  symmetryPatch(region: string, path: StudyPath): Patch {
    const patch = this.stillThere(this.part.samples(region, path))
    this.symmetryPlanes.push(patch)
    return patch
  }

  /** As `patch`, for a load, which needs material to act on. */
  loadedPatch(region: string, path: StudyPath): Patch {
    const patch = this.patch(region, path)
    if (patch.count > 0) return patch
    throw new SolveError(
      `The optimized "${this.part.name}" does not reach the loaded region "${region}". ` +
        'Allow more material or more iterations, or use smaller elements.',
    )
  }

  /** Places points of the design space's surface on this shape. `what` names them in messages. */
  place(samples: SurfaceSamples, what: string, path: StudyPath): Patch {
    const patch = this.patches.get(samples) ?? this.placeAnew(samples, what, path)
    this.patches.set(samples, patch)
    this.contacts.add(patch)
    return patch
  }

  private stillThere(samples: SurfaceSamples): Patch {
    if (!this.exported) return placeSamples(this.mesh, samples)
    const { from } = this.exported
    return placeSamples(this.mesh, samples, (_, inside) => {
      const before = elementNear(from.mesh, inside, 1)
      const after = before < 0 ? -1 : this.mesh.elementAt[from.mesh.cells[before]]
      return after >= 0 && this.share[after] >= 0.25 * from.share[before]
    })
  }

  private placeAnew(samples: SurfaceSamples, what: string, path: StudyPath): Patch {
    const patch = this.stillThere(samples)
    if (!this.exported) {
      if (patch.count > 0) return patch
      throw new InputError(`${what} lies on a wall too thin for the grid. Use a smaller elementSize.`, path)
    }
    const lost = 1 - patch.measure / sum(samples.weights)
    if (lost > 0.01) {
      const amount = `${Math.round(100 * lost)}% of ${what}`
      const rest = patch.count > 0 ? 'It was checked with the rest.' : 'It was checked without it.'
      this.warn(`The exported "${this.part.name}" has no material at ${amount}. ${rest}`)
    }
    return patch
  }

  /** Disposes of `resource` with this structure. */
  own<T extends Disposable>(resource: T): T {
    this.owned.push(resource)
    return resource
  }

  dispose(): void {
    for (const resource of this.owned.splice(0).reverse()) resource.dispose()
    this.team.trim()
  }
}
