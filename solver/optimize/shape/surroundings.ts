import type { LevelSetGrid } from '../../geometry/level-set/level-set-grid'
import type { PointBins } from '../../geometry/mesh/point-bins'
import type { Rule } from '../rules/rule'

/** What a part's boundary must respect. */
export interface Surroundings {
  space: LevelSetGrid
  rules: Rule[]
  /** The points of supports and loads, in cells, as far as a skin and a move reach. */
  loaded: PointBins
  /** The points of the design space's notches, as far as their zone reaches. */
  notches: PointBins
}
