import { maxMagnitude } from '../../core/arrays'
import { InputError } from '../../core/errors'
import type { CellSet, Grid } from '../../core/grid'
import { cross, norm, scale, toVec3, type Vec3 } from '../../core/vector'
import type { RuleSpecOf } from '../../study/schema/manufacturing'
import type { DesignMap } from '../maps/map'
import { forEachLine, linesAgainst, meanOverLines, type Lines } from './lines'
import type { Rule, RuleContext } from './rule'
import { minimumSizeRule } from './sizes'
import { dilate, violatingFraction, TOLERANCE } from './voxels'

const POWER = 12
const FLOOR = 1e-24
/** A wall within this of its least draft counts as at it. */
const NEARLY = (5 * Math.PI) / 180
const MAX_DRAFT = (20.001 * Math.PI) / 180

/**
 * Fills what no tool or mould can reach, after Langelaar (2019). With S = Σ xᵖ from the outside to an element, a smooth
 * maximum along each direction, the density is (1 + Σ 1/S)^(−1/p): a smooth minimum over the directions and 1.
 */
class Shadow implements DesignMap {
  private input: Float64Array = new Float64Array()
  private sums: Float64Array[] = []
  private output: Float64Array = new Float64Array()

  constructor(private readonly directions: Lines[]) {}

  forward(input: Float64Array): Float64Array {
    const powers = input.map((x) => x ** POWER)
    const openness = new Float64Array(input.length).fill(1)
    this.input = input
    this.sums = this.directions.map((lines) => {
      const sums = new Float64Array(input.length)
      forEachLine(lines, (line) => {
        let sum = FLOOR
        for (const element of line) {
          sums[element] = sum += powers[element]
          openness[element] += 1 / sum
        }
      })
      return sums
    })
    this.output = openness.map((value) => value ** (-1 / POWER))
    return this.output
  }

  backward(gradient: Float64Array): Float64Array {
    const byOpenness = this.output.map((value, e) => gradient[e] * value ** (POWER + 1))
    const byPower = new Float64Array(gradient.length)
    this.directions.forEach((lines, direction) => {
      const sums = this.sums[direction]
      forEachLine(lines, (line) => {
        for (let i = line.length - 1, behind = 0; i >= 0; i--) {
          byPower[line[i]] += behind += byOpenness[line[i]] / sums[line[i]] ** 2
        }
      })
    })
    return byPower.map((value, e) => value * this.input[e] ** (POWER - 1))
  }
}

/** The same on a signed distance, with a sharp maximum. A shadow that deepens as it goes leaves a draft. */
function fillShadows(levels: Float32Array, grid: Grid, directions: Vec3[], draftAngle: number): void {
  const filled = new Float32Array(levels.length).fill(Infinity)
  // Far from the surface, the distance is cut off.
  const farthest = levels.reduce((least, level) => Math.min(least, level)) + 1.5
  for (const direction of directions) {
    const deepening = (Math.sin(draftAngle) * norm(direction)) / maxMagnitude(direction)
    forEachLine(
      linesAgainst(grid, direction, (cell) => cell),
      (line) => {
        let shadow = -Infinity
        for (const cell of line) {
          shadow = Math.max(shadow > farthest ? shadow + deepening : shadow, levels[cell])
          filled[cell] = Math.min(filled[cell], shadow)
        }
      },
    )
  }
  levels.set(filled)
}

/** A wall that is as steep as it may be can only move as a whole, so each line down it takes the mean move. */
function wallMean(
  { grid, cells, elementAt }: CellSet,
  levels: Float32Array,
  direction: Vec3,
  draftAngle: number,
): DesignMap {
  const steepest = (Math.sin(draftAngle + NEARLY) * norm(direction)) / maxMagnitude(direction)
  const [starts, members]: number[][] = [[], []]
  forEachLine(
    linesAgainst(grid, direction, (cell) => cell),
    (line) =>
      line.forEach((cell, i) => {
        if (elementAt[cell] < 0) return
        const isOnWall =
          i > 0 && cells[members.at(-1)!] === line[i - 1] && Math.abs(levels[cell] - levels[line[i - 1]]) < steepest
        if (!isOnWall) starts.push(members.length)
        members.push(elementAt[cell])
      }),
  )
  return meanOverLines({ starts: Int32Array.from([...starts, members.length]), members: Int32Array.from(members) })
}

function directionsOf(spec: RuleSpecOf<'casting' | 'milling'>): Vec3[] {
  if (spec.type === 'milling') return spec.directions.map(toVec3)
  const draw = toVec3(spec.direction)
  return spec.split ? [draw, scale(draw, -1)] : [draw]
}

/** Casting and milling ask the same: every removed point is in plain sight from one of some directions. */
export function accessRule(spec: RuleSpecOf<'casting' | 'milling'>, context: RuleContext): Rule {
  const { mesh } = context.structure.grid
  const directions = directionsOf(spec)
  const { draftAngle = 0, toolRadius }: { draftAngle?: number; toolRadius?: number; type: string } = spec
  if (draftAngle > MAX_DRAFT)
    throw new InputError('must be at most 20 degrees. Write it as in "2 deg".', [...context.path, 'draftAngle'])
  const isOneAxis = directions.every((each) => norm(cross(each, directions[0])) === 0)
  // A smaller tool reaches all that the grid can show.
  const pockets =
    toolRadius !== undefined && toolRadius >= context.structure.grid.elementSize
      ? minimumSizeRule({ type: 'minHoleSize', size: 2 * toolRadius }, context)
      : undefined
  return {
    label: spec.type === 'casting' ? 'Undercut volume' : 'Volume that the tool cannot reach',
    map: () => new Shadow(directions.map((each) => linesAgainst(mesh.grid, each, (cell) => mesh.elementAt[cell]))),
    holeSize: pockets?.holeSize,
    tightens: pockets?.tightens,
    boundary: {
      fill: (levels, grid) => fillShadows(levels, grid, directions, draftAngle),
      average: isOneAxis ? (cells, levels) => wallMean(cells, levels, directions[0], draftAngle) : undefined,
      leastFillet: toolRadius,
      isNeeded: draftAngle > 0 || toolRadius !== undefined,
    },
    violation: (shape) => {
      const reached = new Uint8Array(shape.material.length)
      for (const direction of directions) {
        forEachLine(
          linesAgainst(shape.grid, direction, (cell) => cell),
          (line) => {
            for (let i = 0; i < line.length && !shape.material[line[i]]; i++) reached[line[i]] = 1
          },
        )
      }
      const hidden = violatingFraction(shape, shape.removed, dilate(shape.grid, reached, TOLERANCE))
      return Math.max(hidden, pockets?.violation(shape) ?? 0)
    },
  }
}
