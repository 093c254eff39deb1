import { InputError } from '../../core/errors'
import { elementCenter, unravel, type CellSet, type Grid } from '../../core/grid'
import { add, dot, normalize, scale, subtract, toVec3, turned, type Vec3 } from '../../core/vector'
import { meshBounds } from '../../geometry/mesh/measure'
import type { RuleSpecOf } from '../../study/schema/manufacturing'
import type { DesignMap } from '../maps/map'
import type { Rule, RuleContext } from './rule'
import { dilate, violatingFraction, TOLERANCE } from './voxels'

type Isometry = (point: Vec3) => Vec3

/** In cells, with the centre of the first cell at 0. */
function cellCoordinates({ origin, spacing, dimension }: Grid, point: Vec3): Vec3 {
  return point.map((x, axis) => (axis < dimension ? (x - origin[axis]) / spacing[axis] - 0.5 : 0)) as Vec3
}

function cellAt({ counts }: Grid, [i, j, k]: number[]): number {
  return i < 0 || j < 0 || k < 0 || i >= counts[0] || j >= counts[1] || k >= counts[2]
    ? -1
    : i + counts[0] * (j + counts[1] * k)
}

/** Every element takes the mean over its images, interpolated between element centres. */
class OrbitMean implements DesignMap {
  private readonly starts: Int32Array
  private readonly sources: Int32Array
  private readonly weights: Float64Array

  constructor(mesh: CellSet, images: Isometry[]) {
    const [sources, weights]: number[][] = [[], []]
    this.starts = new Int32Array(mesh.elementCount + 1)
    for (let element = 0; element < mesh.elementCount; element++) {
      const center = elementCenter(mesh, element)
      let total = 1
      sources.push(element)
      weights.push(1)
      for (const image of images) {
        const at = cellCoordinates(mesh.grid, image(center))
        for (let corner = 0; corner < 1 << mesh.grid.dimension; corner++) {
          const near = at.map((x, axis) => Math.floor(x) + ((corner >> axis) & 1))
          const weight = at.reduce((product, x, axis) => product * (1 - Math.abs(x - near[axis])), 1)
          const source = mesh.elementAt[cellAt(mesh.grid, near)] ?? -1
          if (source < 0 || weight < 1e-6) continue
          sources.push(source)
          weights.push(weight)
          total += weight
        }
      }
      for (let i = this.starts[element]; i < weights.length; i++) weights[i] /= total
      this.starts[element + 1] = weights.length
    }
    this.sources = Int32Array.from(sources)
    this.weights = Float64Array.from(weights)
  }

  forward(input: Float64Array): Float64Array {
    const { starts, sources, weights } = this
    const output = new Float64Array(input.length)
    for (let e = 0; e < input.length; e++) {
      for (let i = starts[e]; i < starts[e + 1]; i++) output[e] += weights[i] * input[sources[i]]
    }
    return output
  }

  backward(gradient: Float64Array): Float64Array {
    const { starts, sources, weights } = this
    const output = new Float64Array(gradient.length)
    for (let e = 0; e < gradient.length; e++) {
      for (let i = starts[e]; i < starts[e + 1]; i++) output[sources[i]] += weights[i] * gradient[e]
    }
    return output
  }
}

function imagesOf(spec: RuleSpecOf<'mirror' | 'cyclic'>, { structure: { part }, path }: RuleContext): Isometry[] {
  const { min, max } = meshBounds(part.designSpace)
  const given = spec.type === 'mirror' ? spec.at : spec.center
  const center = given ? toVec3(given) : scale(add(min, max), 0.5)
  if (spec.type === 'mirror') {
    const normal = normalize(toVec3(spec.normal))
    return [(point) => subtract(point, scale(normal, 2 * dot(normal, subtract(point, center))))]
  }
  const axis = normalize(toVec3(spec.axis ?? [0, 0, 1]))
  if (part.dimension === 2 && Math.abs(axis[2]) !== 1) {
    throw new InputError('must be z for a 2D part. Leave it out.', [...path, 'axis'])
  }
  return Array.from(
    { length: spec.count - 1 },
    (_, i): Isometry =>
      (point) =>
        add(center, turned(subtract(point, center), axis, (2 * Math.PI * (i + 1)) / spec.count)),
  )
}

/** Where an image falls outside the design space, the rule asks nothing. */
export function symmetryRule(spec: RuleSpecOf<'mirror' | 'cyclic'>, context: RuleContext): Rule {
  const { part, exported } = context.structure
  const { mesh } = context.structure.grid
  const { grid } = mesh
  const images = imagesOf(spec, context)
  const imageCells = (cell: number): number[] => {
    const center = unravel(cell, grid.counts).map(
      (i, axis) => grid.origin[axis] + (i + 0.5) * grid.spacing[axis],
    ) as Vec3
    return images
      .map((image) => cellAt(grid, cellCoordinates(grid, image(center)).map(Math.round)))
      .filter((each) => each >= 0)
  }
  if (!exported && !mesh.cells.some((cell) => imageCells(cell).some((image) => mesh.elementAt[image] >= 0))) {
    throw new InputError(`maps the part off itself. ${part.extent}: move the plane or axis into it.`, context.path)
  }
  return {
    label: spec.type === 'mirror' ? 'Volume without a mirror image' : `Volume that is not repeated ${spec.count} times`,
    map: () => new OrbitMean(mesh, images),
    boundary: { average: (cells) => new OrbitMean(cells, images) },
    spreadSolid: (solid) =>
      solid.set(
        solid.map((kept, e) => kept || Number(imageCells(mesh.cells[e]).some((cell) => solid[mesh.elementAt[cell]]))),
      ),
    violation: (shape) => {
      const near = dilate(grid, shape.material, TOLERANCE)
      const unmatched = (cell: number): boolean =>
        imageCells(cell).some((image) => shape.removed[image] && !near[image])
      return violatingFraction(
        shape,
        shape.material.map((value, cell) => value && Number(unmatched(cell))),
      )
    },
  }
}
