import type { CellSet } from '../../core/grid'
import { toVec3, type Vec3 } from '../../core/vector'
import type { RuleSpecOf } from '../../study/schema/manufacturing'
import type { DesignMap } from '../maps/map'
import { forEachLine, linesAgainst, meanOverLines } from './lines'
import type { Rule, RuleContext } from './rule'
import { dilate, violatingFraction, TOLERANCE } from './voxels'

const lineMean = ({ grid, elementAt }: CellSet, direction: Vec3): DesignMap =>
  meanOverLines(linesAgainst(grid, direction, (cell) => elementAt[cell]))

export function extrusionRule(
  spec: RuleSpecOf<'extrusion'>,
  {
    structure: {
      grid: { mesh },
    },
  }: RuleContext,
): Rule {
  const direction = toVec3(spec.direction)
  return {
    label: 'Volume that departs from the extruded section',
    map: () => lineMean(mesh, direction),
    boundary: { average: (cells) => lineMean(cells, direction) },
    violation: (shape) => {
      const { grid, material, removed, exempt } = shape
      const section = material.slice()
      forEachLine(
        linesAgainst(grid, direction, (cell) => cell),
        (line) => {
          const votes = line.reduce((total, cell) => total + (exempt[cell] ? 0 : material[cell] - removed[cell]), 0)
          for (const cell of line) section[cell] = Number(votes >= 0)
        },
      )
      const nearSection = dilate(grid, section, TOLERANCE)
      const nearGap = dilate(
        grid,
        section.map((value) => 1 - value),
        TOLERANCE,
      )
      return violatingFraction(
        shape,
        material.map((value, cell) => (value & ~nearSection[cell]) | (removed[cell] & ~nearGap[cell])),
      )
    },
  }
}
