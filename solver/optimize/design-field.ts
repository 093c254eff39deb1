import { dotProduct, sum } from '../core/arrays'
import type { Interpolation } from '../fem/materials/interpolation'
import type { Realization } from '../fem/state'
import type { Structure } from '../fem/structure'
import { markSkin } from './kept-solid'
import { DensityFilter } from './maps/filter'
import type { DesignMap } from './maps/map'
import { Projection } from './maps/projection'
import { SIZE_PER_RADIUS, type Rule } from './rules/rule'
import { SCHEDULE } from './schedule'

/** What a stage sets of the last two maps. */
export interface Projecting {
  beta: number
  interpolation: Interpolation
}

/** The maps that a formulation puts between the variables and the density. */
export interface FieldMaps {
  /** 1 for each element that stays solid: the non-design space. */
  solid: Uint8Array
  filter: DensityFilter
  /** What the filter acts on. */
  filters: 'density' | 'sensitivity' | 'nothing'
  rules?: Rule[]
  /** How far the eroded and dilated thresholds lie from one half, where no rule states a size. */
  thresholdShift?: number
  /** Smooths the density over this radius before a surface is cut from it. */
  cutRadius?: number
}

/** The way from one part's design variables, one an element, to its density, and back for gradients. */
export class DesignField {
  readonly solid: Uint8Array
  filter: DensityFilter
  private readonly rules: Rule[]
  private readonly maps: DesignMap[]

  // These are written over for each design, since fresh arrays of this size cost more than the work on them.
  private readonly smooth: Float64Array
  private readonly steps: Float64Array
  private projection?: Projection

  constructor(
    readonly structure: Structure,
    private readonly settings: FieldMaps,
  ) {
    const { rules = [] } = settings
    this.rules = rules
    this.solid = structure.vectorOps.toShared(settings.solid)
    for (const rule of rules) rule.spreadSolid?.(this.solid)
    this.filter = settings.filter
    this.maps = rules.flatMap((rule) => rule.map?.(this.solid) ?? [])
    this.smooth = structure.discretization.allocate(this.solid.length)
    this.steps = structure.discretization.allocate(this.solid.length)
    this.padFilter()
  }

  private padFilter(): void {
    const { structure } = this
    if (this.minSize('memberSize') === 0) return
    const open = this.solid.slice()
    for (const plane of structure.faces.symmetryPlanes) markSkin(structure, plane, open)
    this.filter.padWithVoid(open)
  }

  setFilterRadius(radius: number): void {
    if (radius === this.filter.radius) return
    this.filter = new DensityFilter(this.structure, radius)
    this.padFilter()
  }

  private minSize(kind: 'memberSize' | 'holeSize'): number {
    return Math.max(0, ...this.rules.map((rule) => rule[kind]?.() ?? 0))
  }

  private threshold(realization: Realization): number {
    if (realization === 'nominal') return 0.5
    const size = this.minSize(realization === 'eroded' ? 'memberSize' : 'holeSize')
    const { thresholdShift = 0 } = this.settings
    const forSize = 0.25 * (size / (SIZE_PER_RADIUS * this.filter.radius)) ** 2
    const shift = size > 0 ? Math.min(SCHEDULE.robust.maxThresholdShift, forSize) : thresholdShift
    return realization === 'eroded' ? 0.5 + shift : 0.5 - shift
  }

  /** The even value of the variables that the maps turn into this mean density outside kept material. */
  variableFor(density: number): number {
    if (this.rules.length === 0) return density
    const free = this.overwriteSolid(this.structure.grid.volumeFraction.slice(), 0)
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
    return this.structure.vectorOps.fillWhere(values, this.solid, value)
  }

  /** Takes the variables through every map before the projection. */
  setVariables(variables: Float64Array): void {
    const { smooth } = this
    this.structure.vectorOps.copy(smooth, variables)
    // Kept material is solid for every map, so that a casting fills in behind it.
    if (this.settings.filters === 'density') this.filter.forward(this.overwriteSolid(smooth, 1), smooth)
    for (const map of this.maps) smooth.set(map.forward(this.overwriteSolid(smooth.slice(), 1)))
  }

  /** Gives the structure its density. */
  realize({ beta, interpolation }: Projecting, realization: Realization): void {
    const {
      design: { density },
      vectorOps,
    } = this.structure
    this.projection = beta > 0 ? new Projection(vectorOps, beta, this.threshold(realization)) : undefined
    this.projection?.forward(this.smooth, this.steps, density)
    // The filter's round-off can leave a density just outside its range.
    vectorOps.each('clampDensity', [density], [this.projection ? density : this.smooth])
    this.structure.design.set(this.overwriteSolid(density, 1), interpolation)
  }

  /** The field that the surface is cut from. */
  densityToCut(): Float64Array {
    const { structure, settings } = this
    const { density } = structure.design
    if (!settings.cutRadius) return density
    return this.overwriteSolid(new DensityFilter(structure, settings.cutRadius).forward(density), 1)
  }

  /** Turns ∂f/∂density of the last `realize` into ∂f/∂variables, in place. */
  pullBack(gradient: Float64Array, geometric: boolean): void {
    const { filters } = this.settings
    if (filters === 'sensitivity' && !geometric) this.filter.smoothSensitivity(gradient, this.structure.design.density)
    this.overwriteSolid(gradient, 0)
    this.projection?.backward(this.steps, gradient)
    for (const map of [...this.maps].reverse()) gradient.set(this.overwriteSolid(map.backward(gradient), 0))
    if (filters === 'density') this.filter.backward(gradient)
    this.overwriteSolid(gradient, 0)
  }
}
