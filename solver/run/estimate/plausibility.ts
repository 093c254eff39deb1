import { InputError, type Warn } from '../../core/errors'
import type { Part } from '../../fem/part'
import type { Structure } from '../../fem/structure'
import { findThinWalls } from '../../geometry/features/thin-walls'
import { countPieces } from '../../geometry/mesh/measure'
import { formatQuantity, unitSize } from '../../study/units'

/** In SI units, a little above diamond and osmium. */
const STIFFEST = 1.5e12
const DENSEST = 25e3

/** Catches what a wrong unit does to a part, before its grid is built. */
export function checkUnits(part: Part, warn: Warn): void {
  const { youngsModulus, density = 0 } = part.material
  const beyond = (key: string, value: number, kind: 'stress' | 'density', most: number, example: string): void => {
    if (value * unitSize(kind, part.units) <= most) return
    const given = formatQuantity(value, kind, part.units)
    warn(`"${part.name}" has a ${key} of ${given}, more than any material. Write it with its unit, as in "${example}".`)
  }
  beyond('youngsModulus', youngsModulus, 'stress', STIFFEST, '210 GPa')
  beyond('density', density, 'density', DENSEST, '7850 kg/m^3')
  if (part.volume < part.grid.spacing[0] * part.grid.spacing[1] * part.grid.spacing[2] * 0.999) {
    const reason = `is larger than the part. ${part.extent}: use a smaller size, or check the units.`
    throw new InputError(reason, [...part.path, 'elementSize'])
  }
}

/** In elements. The grid cannot bend a thinner wall rightly. */
const THIN = 3
/** Of the surface. Less is taken for ribs and edges. */
const MOSTLY = 0.4
/** Enough to find that fraction within a few hundredths. */
const PROBES = 250

/** By the true thickness, so that walls that lie on the grid's planes are found too. */
function thinness({ part, grid }: Structure): string | undefined {
  const walls = findThinWalls(grid.surface, part.grid, THIN, PROBES)
  if (!walls || walls.areaFraction < MOSTLY) return undefined
  return `is mostly under three elements thick, down to ${formatQuantity(Number(walls.thinnest.toPrecision(2)), 'length', part.units)}`
}

/** Under verification, the grid gives no figure, but it still steers the optimizer. */
export function checkDesignGrid(structure: Structure): void {
  const thin = thinness(structure)
  if (thin)
    structure.warn(
      `"${structure.part.name}" ${thin}, which leaves the optimizer little to shape. Use smaller elements.`,
    )
}

/** Warns where the grid is too coarse to stand for the shape. */
export function checkGrid(structure: Structure): void {
  const { part, grid, warn } = structure

  const pieces = grid.connectivity().points.length
  const separate = countPieces(structure.grid.surface)
  if (pieces < separate) {
    warn(
      `"${part.name}" has ${separate} separate pieces, but ${pieces} on the grid: pieces less than an element ` +
        'apart are analysed as joined, and those smaller than an element are left out. Use smaller elements.',
    )
  }
  const thin = thinness(structure)
  if (thin) {
    const what = structure.exported ? `The exported "${part.name}"` : `"${part.name}"`
    warn(`${what} ${thin}, so its bending stiffness is overrated and its stress underrated. ` + 'Use smaller elements.')
  }
}
