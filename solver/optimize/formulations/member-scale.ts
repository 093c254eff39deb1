import { meshBounds } from '../../geometry/mesh/measure'
import type { DesignField } from '../design-field'
import { SCHEDULE } from '../schedule'

const { spans, leastSection, leastOfSpace } = SCHEDULE.layout.members

/** In elements: the material that the optimizer decides on. */
function freeVolume({ structure, solid }: DesignField): number {
  const { density } = structure.design
  return structure.grid.volumeFraction.reduce((total, share, e) => total + (solid[e] ? 0 : share * density[e]), 0)
}

/** In elements: the length of all members of a typical frame in the design space. */
function frameLength({ structure: { part } }: DesignField): number {
  const { min, max } = meshBounds(part.designSpace)
  const diagonal = Math.hypot(...max.slice(0, part.dimension).map((high, axis) => high - min[axis]))
  return (spans[part.dimension] * diagonal) / part.grid.spacing[0]
}

/** How thick the members of such a frame would be, with the design's present material. */
export function memberThickness(field: DesignField): number {
  const { dimension, grid } = field.structure.part
  return grid.spacing[0] * (freeVolume(field) / frameLength(field)) ** (1 / (dimension - 1))
}

/** The fraction of their material that some designs could lose before the grid could no longer show their members. */
export function spareFraction(fields: DesignField[], factor = 1): number {
  let [spare, whole] = [0, 0]
  for (const field of fields) {
    const { volume, grid, part } = field.structure
    const least = Math.min(
      leastSection[part.dimension] * frameLength(field) * grid.elementVolume,
      leastOfSpace * part.volume,
    )
    spare += freeVolume(field) * grid.elementVolume - factor * least
    whole += volume
  }
  return spare / whole
}
