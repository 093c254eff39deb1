import { InputError } from '../../core/errors'
import { cellsAbove } from '../../core/grid'
import { dot, normalize, toVec3, type Vec3 } from '../../core/vector'
import { forEachNeighbor } from '../../fem/discretizations/grid/pieces'
import type { RuleSpecOf } from '../../study/schema/manufacturing'
import { formatNumber } from '../../study/units'
import type { DesignMap } from '../maps/map'
import { SCHEDULE } from '../schedule'
import {
  abovePlate,
  cellAfter,
  Layers,
  stepsDown,
  supportsInCone,
  supportsInLayers,
  type Supports,
} from './overhang-supports'
import type { Rule, RuleContext } from './rule'
import { TOLERANCE, type Voxels } from './voxels'

const DEGREE = Math.PI / 180
const POWER = 40
const ROUNDING = 0.01
/** A surface this near to the overhang angle could be tipped past it by one move. */
const NEARLY = 5 * DEGREE

/**
 * Langelaar's filter (2016): from the plate up, an element prints no denser than the densest of its supports. The smooth
 * maximum is exact at one half, so that grey material cannot carry solid.
 */
class Overhang implements DesignMap {
  private input: Float64Array = new Float64Array()
  private output: Float64Array = new Float64Array()

  constructor(
    private readonly supports: Supports,
    private readonly solid: Uint8Array,
  ) {}

  /** Visits the elements with their smooth minimum and its derivatives. `spread` passes a sensitivity to the supports. */
  private sweep(
    isUpward: boolean,
    visit: (
      element: number,
      value: number,
      own: number,
      spread: (sensitivity: number, into: Float64Array) => void,
    ) => void,
  ): void {
    const { input, output } = this
    const supports: number[] = []
    this.supports(isUpward, (element, near, far, fraction) => {
      if (this.solid[element]) return
      const root = POWER - Math.log2(near.length)
      let total = 1e-300
      for (let s = 0; s < near.length; s++) {
        supports[s] =
          (near[s] < 0 ? 0 : (1 - fraction) * output[near[s]]) + (far[s] < 0 ? 0 : fraction * output[far[s]])
        total += supports[s] ** POWER
      }
      const supported = total ** (1 / root)
      const gap = input[element] - supported
      const length = Math.hypot(gap, ROUNDING)
      visit(
        element,
        (input[element] + supported - length + ROUNDING) / 2,
        (1 - gap / length) / 2,
        (sensitivity, into) => {
          const factor = (sensitivity * (1 + gap / length) * supported * POWER) / (2 * root * total)
          supports.forEach((support, s) => {
            const part = factor * support ** (POWER - 1)
            if (near[s] >= 0) into[near[s]] += (1 - fraction) * part
            if (far[s] >= 0) into[far[s]] += fraction * part
          })
        },
      )
    })
  }

  forward(input: Float64Array): Float64Array {
    this.input = input
    const output = (this.output = input.map((x, element) => (this.solid[element] ? 1 : x)))
    this.sweep(true, (element, value) => (output[element] = value))
    return output
  }

  backward(gradient: Float64Array): Float64Array {
    const sensitivities = gradient.slice()
    this.sweep(false, (element, _, own, spread) => {
      spread(sensitivities[element], sensitivities)
      sensitivities[element] *= own
    })
    return sensitivities.map((sensitivity, element) => (this.solid[element] ? 0 : sensitivity))
  }
}

/** How far each cell juts out past the cone of what lies below it. The fraction of surface cells that jut out too far. */
function overhangingFraction({ grid, material, exempt }: Voxels, layers: Layers, reach: number): number {
  const jut = new Float32Array(material.length)
  const span = Math.ceil(reach + TOLERANCE)
  let [overhanging, surface, onPlate] = [0, 0, true]
  for (let layer = 0; layer < layers.count; layer++) {
    let occupied = false
    layers.forEachIn(layer, (cell, i, j) => {
      if (!material[cell]) return
      occupied = true
      let covered = 0
      forEachNeighbor(grid, cell, (neighbor) => (covered += material[neighbor]))
      if (covered < 2 * grid.dimension) surface++
      if (onPlate || exempt[cell]) return
      let least = Infinity
      for (let dj = -span; dj <= span; dj++) {
        for (let di = -span; di <= span; di++) {
          const below = layers.cell(layer - 1, i + di, j + dj)
          if (material[below]) least = Math.min(least, jut[below] + Math.sqrt(di * di + dj * dj) - reach)
        }
      }
      if (least > TOLERANCE && !material[layers.cell(layer - 1, i, j)]) overhanging++
      jut[cell] = Math.max(0, Math.min(least, TOLERANCE))
    })
    onPlate &&= !occupied
  }
  return overhanging / Math.max(surface, 1)
}

/** The same for a build direction along no axis. */
function overhangingOnSlant({ grid, material, exempt }: Voxels, up: Vec3, reach: number): number {
  const jut = new Float32Array(material.length)
  const steps = stepsDown(grid, up, 2 + TOLERANCE)
  let [overhanging, surface] = [0, 0]
  for (const { cell, at } of abovePlate(grid, cellsAbove(material, 0), up)) {
    let covered = 0
    forEachNeighbor(grid, cell, (neighbor) => (covered += material[neighbor]))
    if (covered === 2 * grid.dimension) continue
    surface++
    if (exempt[cell]) continue
    let least = Infinity
    for (const { step, fall, aside } of steps) {
      const below = cellAfter(grid, at, step)
      if (material[below]) least = Math.min(least, jut[below] + aside - reach * fall)
    }
    if (least > TOLERANCE) overhanging++
    jut[cell] = Math.max(0, Math.min(least, TOLERANCE))
  }
  return overhanging / Math.max(surface, 1)
}

export function printingRule(
  spec: RuleSpecOf<'printing'>,
  {
    structure: {
      grid: { mesh },
    },
    path,
    strictness,
  }: RuleContext,
): Rule {
  const { direction, overhangAngle: angle = 45 * DEGREE } = spec
  const up = normalize(toVec3(direction))
  const axis = up.findIndex((component) => Math.abs(component) === 1)
  if (angle < 15 * DEGREE || angle > 80 * DEGREE) {
    throw new InputError('must be from 15 to 80 degrees. Write it as in "45 deg".', [...path, 'overhangAngle'])
  }
  const layers = axis < 0 ? undefined : new Layers(mesh.grid, axis, up[axis])
  const reach = (): number => SCHEDULE.ruleTightening.overhang ** strictness() / Math.tan(angle)
  return {
    label: `Surface that overhangs below ${formatNumber(angle / DEGREE, 3)}°`,
    tightens: true,
    map: (solid) =>
      new Overhang(layers ? supportsInLayers(mesh, layers, reach) : supportsInCone(mesh, up, reach), solid),
    boundary: { freezes: (normal) => -dot(up, normal) > Math.cos(angle + NEARLY) },
    violation: (shape) =>
      layers
        ? overhangingFraction(shape, layers, 1 / Math.tan(angle))
        : overhangingOnSlant(shape, up, 1 / Math.tan(angle)),
  }
}
