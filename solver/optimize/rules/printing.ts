import { InputError } from '../../core/errors'
import type { Grid, GridMesh } from '../../core/grid'
import { forEachNeighbor } from '../../fem/discretizations/grid/pieces'
import type { RuleSpecOf } from '../../study/schema/manufacturing'
import { formatNumber } from '../../study/units'
import type { DesignMap } from '../maps/map'
import { SCHEDULE } from '../schedule'
import type { Rule, RuleContext } from './rule'
import { TOLERANCE, type Voxels } from './voxels'

const DEGREE = Math.PI / 180
const POWER = 40
const ROUNDING = 0.01

/** The grid seen as layers from the build plate up, each with coordinates i and j. */
class Layers {
  readonly count: number
  readonly width: number
  readonly depth: number
  private readonly strides: number[]
  private readonly first: number

  constructor({ counts }: Grid, axis: number, sign: number) {
    const [u, v] = [0, 1, 2].filter((other) => other !== axis)
    const strides = [1, counts[0], counts[0] * counts[1]]
    ;[this.count, this.width, this.depth] = [counts[axis], counts[u], counts[v]]
    this.strides = [sign * strides[axis], strides[u], strides[v]]
    this.first = sign > 0 ? 0 : (counts[axis] - 1) * strides[axis]
  }

  /** -1 outside the grid. */
  cell(layer: number, i: number, j: number): number {
    if (i < 0 || j < 0 || i >= this.width || j >= this.depth) return -1
    return this.first + layer * this.strides[0] + i * this.strides[1] + j * this.strides[2]
  }

  forEachIn(layer: number, visit: (cell: number, i: number, j: number) => void): void {
    for (let j = 0; j < this.depth; j++) for (let i = 0; i < this.width; i++) visit(this.cell(layer, i, j), i, j)
  }
}

/**
 * Langelaar's filter (2016): from the plate up, an element prints no denser than the densest of its supports, which lie
 * straight below and at the overhang's reach along each axis. The smooth maximum is exact at one half, so that grey
 * material cannot carry solid.
 */
class Overhang implements DesignMap {
  private readonly sideways: number[][]
  private input: Float64Array = new Float64Array()
  private output: Float64Array = new Float64Array()

  constructor(
    private readonly mesh: GridMesh,
    private readonly layers: Layers,
    private readonly solid: Uint8Array,
    private readonly reach: () => number,
  ) {
    this.sideways = [
      [0, 0],
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ].slice(0, 2 * mesh.grid.dimension - 1)
  }

  /** Visits the elements of a layer with their smooth minimum and its derivatives. `spread` passes a sensitivity to the supports. */
  private sweep(
    layer: number,
    visit: (
      element: number,
      value: number,
      own: number,
      spread: (sensitivity: number, into: Float64Array) => void,
    ) => void,
  ): void {
    const { mesh, layers, sideways, input, output } = this
    const whole = Math.floor(this.reach())
    const fraction = this.reach() - whole
    const root = POWER - Math.log2(sideways.length)
    const [near, far] = [0, 1].map(() => new Int32Array(sideways.length))
    const supports = new Float64Array(sideways.length)
    layers.forEachIn(layer, (cell, i, j) => {
      const element = mesh.elementAt[cell]
      if (element < 0 || this.solid[element]) return
      let total = 1e-300
      sideways.forEach(([di, dj], s) => {
        near[s] = mesh.elementAt[layers.cell(layer - 1, i + di * whole, j + dj * whole)] ?? -1
        far[s] = mesh.elementAt[layers.cell(layer - 1, i + di * (whole + 1), j + dj * (whole + 1))] ?? -1
        supports[s] =
          (near[s] < 0 ? 0 : (1 - fraction) * output[near[s]]) + (far[s] < 0 ? 0 : fraction * output[far[s]])
        total += supports[s] ** POWER
      })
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
    for (let layer = 1; layer < this.layers.count; layer++)
      this.sweep(layer, (element, value) => (output[element] = value))
    return output
  }

  backward(gradient: Float64Array): Float64Array {
    const sensitivities = gradient.slice()
    for (let layer = this.layers.count - 1; layer > 0; layer--) {
      this.sweep(layer, (element, _, own, spread) => {
        spread(sensitivities[element], sensitivities)
        sensitivities[element] *= own
      })
    }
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
  const axis = direction.findIndex((component) => component !== 0)
  if (direction.some((component, other) => component !== 0 && other !== axis)) {
    throw new InputError('must be along x, y or z. Turn the part so that it is.', [...path, 'direction'])
  }
  if (angle < 15 * DEGREE || angle > 80 * DEGREE) {
    throw new InputError('must be from 15 to 80 degrees. Write it as in "45 deg".', [...path, 'overhangAngle'])
  }
  const layers = new Layers(mesh.grid, axis, Math.sign(direction[axis]))
  const reach = (): number => SCHEDULE.ruleTightening.overhang ** strictness() / Math.tan(angle)
  return {
    label: `Surface that overhangs below ${formatNumber(angle / DEGREE, 3)}°`,
    tightens: true,
    map: (solid) => new Overhang(mesh, layers, solid, reach),
    violation: (shape) => overhangingFraction(shape, layers, 1 / Math.tan(angle)),
  }
}
