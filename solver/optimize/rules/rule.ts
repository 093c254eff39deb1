import type { StudyPath } from '../../core/errors'
import type { CellSet, Grid } from '../../core/grid'
import type { Vec3 } from '../../core/vector'
import type { Model } from '../../fem/model'
import type { Structure } from '../../fem/structure'
import type { DesignMap } from '../maps/map'
import type { Continuation, Term } from '../responses/response'
import type { Voxels } from './voxels'

/** A manufacturing rule on one part: how the optimizer is made to keep it, and how a shape is measured against it. */
export interface Rule {
  /** What `violation` counts, in a designer's words. */
  label: string
  /** True if `violation` is a count of faults, of which none is allowed. */
  isCount?: boolean
  /** The fraction of the shape that breaks the rule by more than an element. */
  violation(shape: Voxels): number
  /** Acts on the filtered variables. `solid` marks the elements that are kept. */
  map?(solid: Uint8Array): DesignMap
  /** Makes a finished design's densities obey the rule, in place. */
  repair?(density: Float64Array): void
  /** Makes the kept material obey the rule, in place. */
  spreadSolid?(solid: Uint8Array): void
  /** In length units, for the eroded and dilated formulation. */
  memberSize?(): number
  holeSize?(): number
  /** A constraint that is met at 1 or less, for a rule that no map can build in. */
  constraint?: { adapt(continuation: Continuation): void; term(): Term }
  boundary?: BoundaryRule
  /** True if a higher `strictness` changes anything. */
  tightens?: boolean
}

/** How a rule is kept while the boundary itself moves. Least sizes need nothing beyond `memberSize` and `holeSize`. */
export interface BoundaryRule {
  /** Evens out a move, given in some cells of a grid that holds the signed distance `levels`. */
  average?(cells: CellSet, levels: Float32Array): DesignMap
  /** Adds the material that the rule asks for to a signed distance in cells, in place. */
  fill?(levels: Float32Array, grid: Grid): void
  /** True where a surface with this normal must stay as it is. */
  freezes?(normal: Vec3): boolean
  /** True if only the shape stage can keep the rule in full. */
  isNeeded?: boolean
  /** In length units. */
  largestMember?: number
  leastGap?: number
  leastFillet?: number
}

export interface RuleContext {
  model: Model
  structure: Structure
  path: StudyPath
  /** Unique to it, to name its state by. */
  key: string
  /** 1 for each element that stays solid. */
  kept(): Uint8Array
  /** 0 at first. It rises by one each time that an exported shape breaks the rule. */
  strictness(): number
}

/** A threshold 0.25 from one half gives a least member or hole of this many filter radii (Qian and Sigmund 2013). */
export const SIZE_PER_RADIUS = 0.897

export const radiusForSizes = (rule: Rule): number => (rule.memberSize?.() ?? rule.holeSize?.() ?? 0) / SIZE_PER_RADIUS
