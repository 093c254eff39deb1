import type { Warn } from '../core/errors'
import type { TriangleMesh } from '../geometry/types'
import type { ComputeContext } from '../runtime/compute-context'
import { Resources, type Disposable } from '../runtime/resources'
import type { VectorOps } from '../runtime/vector-ops'
import { BoundaryFaces } from './boundary/faces'
import { unknownsOf, type Discretization } from './discretizations/discretization'
import { GridDiscretization } from './discretizations/grid/grid-discretization'
import { DensityMaterial } from './materials/density-material'
import { DesignState } from './materials/design-state'
import type { MaterialField } from './materials/material-field'
import { ShapeMaterial } from './materials/shape-material'
import type { Part } from './part'

/** One shape of a part, ready for analysis: its design space, or a shape that was exported from that. */
export class Structure implements Disposable {
  readonly design: DesignState
  readonly material: MaterialField
  readonly faces: BoundaryFaces
  /** Solvers and filters that last as long as the structure. */
  readonly resources = new Resources()
  /** Set by whatever makes loads or motion depend on mass. It decides the default interpolation. */
  hasInertiaLoads = false

  /** `grid` is the shape on the design grid, for the optimizer and the views. Analyses see only `discretization`. */
  constructor(
    readonly part: Part,
    readonly compute: ComputeContext,
    readonly warn: Warn,
    readonly grid: GridDiscretization,
    readonly discretization: Discretization = grid,
  ) {
    this.design = new DesignState(compute.vectorOps, discretization.allocate(discretization.elementCount))
    const Material = discretization.hasMaterialNodes ? DensityMaterial : ShapeMaterial
    this.material = new Material(part.material, discretization, this.design, compute.vectorOps)
    this.faces = new BoundaryFaces(part, discretization.integrals, this.exported, warn)
  }

  /** `discretize` gives what the analyses see of the design grid. */
  static ofDesignSpace(
    part: Part,
    compute: ComputeContext,
    warn: Warn,
    discretize = (grid: GridDiscretization): Discretization => grid,
  ): Structure {
    const grid = new GridDiscretization(compute, part.grid, part.designSpace, { unknownsPerNode: part.dimension })
    return new Structure(part, compute, warn, grid, discretize(grid))
  }

  /** A shape that was cut from this design space. */
  withSurface(surface: TriangleMesh, warn = this.warn): Structure {
    const { part, compute } = this
    const options = { unknownsPerNode: part.dimension, designSpace: this.grid }
    return new Structure(part, compute, warn, new GridDiscretization(compute, part.grid, surface, options))
  }

  get exported(): boolean {
    return this.grid.designSpace !== undefined
  }

  get vectorOps(): VectorOps {
    return this.compute.vectorOps
  }

  /** Of the present design. */
  get volume(): number {
    return this.grid.elementVolume * this.vectorOps.dot(this.grid.volumeFraction, this.design.density)
  }

  nodalVector(): Float64Array {
    return new Float64Array(unknownsOf(this.discretization))
  }

  elementVector(): Float64Array {
    return new Float64Array(this.discretization.elementCount)
  }

  dispose(): void {
    this.resources.dispose()
    this.discretization.dispose()
    this.compute.trim()
  }
}
