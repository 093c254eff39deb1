import type { Structure } from '../model/structure'
import { findKeptSolid } from './kept-solid'
import { DensityFilter } from './maps/filter'
import type { DesignMap } from './maps/map'
import { Projection } from './maps/projection'
import type { Method, Stage } from './method'

/** The way from one part's design variables, one an element, to its density, and back for gradients. */
export class DesignField {
  /** 1 for each element that stays solid. */
  readonly solid: Uint8Array
  readonly filter: DensityFilter
  readonly radius: number
  private readonly maps: DesignMap[]
  private smooth: Float64Array = new Float64Array()
  private projection?: Projection

  constructor(
    readonly structure: Structure,
    private readonly method: Method,
  ) {
    this.solid = findKeptSolid(structure, !method.textbook)
    this.radius = method.filterRadius(structure.part)
    this.filter = new DensityFilter(structure, this.radius, method.filterWeighting)
    this.maps = method.filter === 'density' && method.optimizer !== 'beso' ? [this.filter] : []
  }

  get variableCount(): number {
    return this.solid.length
  }

  private overwriteSolid(values: Float64Array, value: number): Float64Array {
    const { solid } = this
    for (let e = 0; e < solid.length; e++) if (solid[e]) values[e] = value
    return values
  }

  /** Takes the variables through every map before the projection. */
  setVariables(variables: Float64Array): void {
    this.smooth = this.maps.reduce((values, map) => map.forward(values), this.overwriteSolid(variables.slice(), 1))
  }

  /** Gives the structure its density. A threshold above 0.5 erodes the design, and one below dilates it. */
  realize(stage: Stage, threshold = 0.5): void {
    this.projection = stage.sharpness > 0 ? new Projection(stage.sharpness, threshold) : undefined
    const density = this.projection?.forward(this.smooth) ?? this.smooth.slice()
    // The filter's round-off can leave a density just outside its range.
    for (let e = 0; e < density.length; e++) density[e] = density[e] < 0 ? 0 : density[e] > 1 ? 1 : density[e]
    this.structure.setDensity(this.overwriteSolid(density, 1), this.method.interpolation(stage))
  }

  /** The field that the surface is cut from. A design of whole elements is smoothed, or its surface would be stairs. */
  densityToCut(): Float64Array {
    const { density } = this.structure
    if (this.method.optimizer !== 'beso') return density
    return this.overwriteSolid(
      new DensityFilter(this.structure, 2 * this.structure.mesh.grid.spacing[0]).forward(density),
      1,
    )
  }

  /** Turns ∂f/∂density of the last `realize` into ∂f/∂variables. It may overwrite its argument. */
  pullBack(gradient: Float64Array, geometric: boolean): Float64Array {
    if (this.method.filter === 'sensitivity' && !geometric) {
      return this.overwriteSolid(this.filter.smoothSensitivity(gradient, this.structure.density), 0)
    }
    this.overwriteSolid(gradient, 0)
    const smooth = this.projection?.backward(gradient) ?? gradient
    return this.overwriteSolid(
      this.maps.reduceRight((values, map) => map.backward(values), smooth),
      0,
    )
  }
}
