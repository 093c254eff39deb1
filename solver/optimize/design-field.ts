import { dotProduct, sum } from '../core/arrays'
import type { Structure } from '../fem/structure'
import { findKeptSolid, markSkin } from './kept-solid'
import { SIZE_PER_RADIUS, type Rule } from './rules/rule'
import { DensityFilter } from './maps/filter'
import type { DesignMap } from './maps/map'
import { Projection } from './maps/projection'
import type { Method, Realization, Stage } from './formulations'

/** The way from one part's design variables, one an element, to its density, and back for gradients. */
export class DesignField {
  /** 1 for each element that stays solid. */
  readonly solid: Uint8Array
  readonly filter: DensityFilter
  readonly radius: number
  private readonly maps: DesignMap[]
  private readonly isFiltered: boolean
  // These are written over for each design, since fresh arrays of this size cost more than the work on them.
  private readonly smooth: Float64Array
  private readonly steps: Float64Array
  private projection?: Projection

  constructor(
    readonly structure: Structure,
    private readonly method: Method,
    private readonly rules: Rule[],
  ) {
    this.solid = structure.fields.resident(findKeptSolid(structure, !method.textbook))
    for (const rule of rules) rule.spreadSolid?.(this.solid)
    this.radius = method.filterRadius(structure.part, rules)
    this.filter = new DensityFilter(structure, this.radius, method.filterWeighting)
    this.isFiltered = method.filter === 'density' && method.optimizer !== 'beso'
    this.maps = rules.flatMap((rule) => rule.map?.(this.solid) ?? [])
    this.smooth = structure.lasting(this.solid.length)
    this.steps = structure.lasting(this.solid.length)
    if (this.leastSize('memberSize') > 0) {
      const open = this.solid.slice()
      for (const plane of structure.symmetryPlanes) markSkin(structure, plane, open)
      this.filter.padWithVoid(open)
    }
  }

  private leastSize(kind: 'memberSize' | 'holeSize'): number {
    return Math.max(0, ...this.rules.map((rule) => rule[kind]?.() ?? 0))
  }

  private threshold(realization: Realization): number {
    if (realization === 'nominal') return 0.5
    const size = this.leastSize(realization === 'eroded' ? 'memberSize' : 'holeSize')
    const shift = size > 0 ? Math.min(0.4, 0.25 * (size / (SIZE_PER_RADIUS * this.radius)) ** 2) : this.method.shift
    return realization === 'eroded' ? 0.5 + shift : 0.5 - shift
  }

  /** The even value of the variables that the maps turn into this mean density outside kept material. */
  evenVariable(density: number): number {
    const free = this.overwriteSolid(this.structure.share.slice(), 0)
    let [low, high] = [0, 1]
    while (high - low > 0.01) {
      this.setVariables(this.structure.elementVector().fill((low + high) / 2))
      if (dotProduct(free, this.smooth) > density * sum(free)) high = (low + high) / 2
      else low = (low + high) / 2
    }
    return high
  }

  get variableCount(): number {
    return this.solid.length
  }

  private overwriteSolid(values: Float64Array, value: number): Float64Array {
    return this.structure.fields.fillWhere(values, this.solid, value)
  }

  /** Takes the variables through every map before the projection. */
  setVariables(variables: Float64Array): void {
    const { smooth } = this
    this.structure.fields.copy(smooth, variables)
    // Kept material is solid for every map, so that a casting fills in behind it.
    if (this.isFiltered) this.filter.forward(this.overwriteSolid(smooth, 1), smooth)
    for (const map of this.maps) smooth.set(map.forward(this.overwriteSolid(smooth.slice(), 1)))
  }

  /** Gives the structure its density. */
  realize(stage: Stage, realization: Realization): void {
    const { density, fields } = this.structure
    this.projection =
      stage.sharpness > 0 ? new Projection(fields, stage.sharpness, this.threshold(realization)) : undefined
    this.projection?.forward(this.smooth, this.steps, density)
    // The filter's round-off can leave a density just outside its range.
    fields.each('clampDensity', [density], [this.projection ? density : this.smooth])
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

  /** Turns ∂f/∂density of the last `realize` into ∂f/∂variables, in place. */
  pullBack(gradient: Float64Array, geometric: boolean): void {
    if (this.method.filter === 'sensitivity' && !geometric) {
      this.filter.smoothSensitivity(gradient, this.structure.density)
    } else {
      this.overwriteSolid(gradient, 0)
      this.projection?.backward(this.steps, gradient)
      for (const map of [...this.maps].reverse()) gradient.set(this.overwriteSolid(map.backward(gradient), 0))
      if (this.isFiltered) this.filter.backward(gradient)
    }
    this.overwriteSolid(gradient, 0)
  }
}
