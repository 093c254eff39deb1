import { describe, expect, it } from 'vitest'
import { dotProduct } from '../../../solver/core/arrays'
import { add, cross, dot, normalize, scale, subtract } from '../../../solver/core/vector'
import { combinations } from '../../../solver/fem/discretizations/finite-cell/serendipity'
import { withCells } from '../../support/finite-cells'
import { box, cantilever, seeded, STEEL } from '../../support/studies'

/** A block of random size and slant, often thinner than an element. In 2D it is a rectangle, 1 thick. */
function randomBlock(random, dimension) {
  const vector = () => [0, 1, 2].map((axis) => (axis < dimension ? random() - 0.5 : 0))
  const u = normalize(vector())
  const w = dimension === 3 ? normalize(cross(u, vector())) : [0, 0, 1]
  const axes = [u, cross(w, u), w]
  const sides = [5 + 6 * random(), 0.4 + 4 * random() ** 2, dimension === 3 ? 3 + 3 * random() : 1]
  const [a, b, c] = axes.map((axis, i) => scale(axis, sides[i]))
  const points = [[0, 0, 0], a, add(a, b), b].map((point) => point.slice(0, dimension))
  const part = {
    name: 'block',
    designSpace: { polygon: { points, extrude: dimension === 3 ? c : undefined } },
    elementSize: 1,
    material: STEEL,
  }
  const study = {
    format: 1,
    units: 'mm',
    parts: [{ ...part, thickness: dimension === 2 ? 1 : undefined }],
    analyses: [{ name: 'free', type: 'modal' }],
  }
  return { study, axes, sides, volume: sides[0] * sides[1] * sides[2] }
}

const randomly = (random) => (tree) => {
  for (let pass = 0; pass < 3; pass++) tree.refine(tree.leaves().filter(() => random() < 0.06))
}

const nodal = (cells, field) =>
  Float64Array.from(
    Array.from({ length: cells.nodeCount }, (_, node) =>
      field(cells.nodePosition(node)).slice(0, cells.dimension),
    ).flat(),
  )

function energy(apply, cells, x) {
  const out = new Float64Array(x.length)
  apply(new Float64Array(cells.elementCount).fill(1), x, out)
  return dotProduct(x, out)
}

function valueIn({ mesh, dimension }, element, point, vector) {
  const { nodes, basis } = mesh.bases[element]
  return dotProduct(
    combinations(basis, mesh.monomialsAt(element, point)),
    nodes.map((node) => vector[dimension * node]),
  )
}

describe.each([2, 3])('finite cells in %dD', (dimension) => {
  const forBlocks = async (seed, count, work) => {
    const random = seeded(seed)
    for (let trial = 0; trial < count; trial++) {
      const block = randomBlock(random, dimension)
      await withCells(block.study, randomly(random), (cells) => work(cells, block, random))
    }
  }

  it('integrate pure bending and its mass exactly, at any slant and with hanging nodes', () =>
    forBlocks(1, 8, (cells, { axes: [u, v, w], sides: [length, depth, width], volume }) => {
      const nu = STEEL.poissonsRatio
      const { applyStiffness, applyMass } = cells.elasticity(nu)
      const bent = nodal(cells, (at) => {
        const [x, y, z] = [dot(at, u), dot(at, v) - depth / 2, dimension === 3 ? dot(at, w) : 0]
        return [scale(u, -x * y), scale(v, (x * x + nu * (y * y - z * z)) / 2), scale(w, nu * y * z)].reduce(add)
      })
      expect(energy(applyStiffness, cells, bent) / ((length * width * depth ** 3) / 12)).toBeCloseTo(1, 3)
      const squared = nodal(cells, (at) => scale(v, dot(at, u) ** 2))
      expect(energy(applyMass, cells, squared) / ((volume * length ** 4) / 5)).toBeCloseTo(1, 4)
      expect(
        Math.abs(
          energy(
            applyStiffness,
            cells,
            nodal(cells, (at) => cross(w, at)),
          ),
        ),
      ).toBeLessThan(1e-8)
    }))

  it('keep any field continuous wherever the material is', () =>
    forBlocks(2, 6, (cells, _, random) => {
      const noise = new Float64Array(dimension * cells.nodeCount).map(random)
      const { mesh } = cells
      let compared = 0
      mesh.cells.forEach((cell, element) => {
        for (let axis = 0; axis < dimension; axis++) {
          const local = [0, 1, 2].map((i) => (i < dimension ? 2 * random() - 1 : 0))
          const [inside, onFace, beyond] = [1 - 1e-6, 1, 1 + 1e-6].map((at) => cell.fromLocal(local.with(axis, at)))
          const other = mesh.elementAt(beyond)
          if (mesh.elementAt(inside) !== element || other < 0) continue
          expect(valueIn(cells, element, onFace, noise)).toBeCloseTo(valueIn(cells, other, onFace, noise), 9)
          compared++
        }
      })
      expect(compared).toBeGreaterThan(10)
    }))

  it('know which points are in the material', () =>
    forBlocks(3, 6, ({ mesh }, { axes, sides }, random) => {
      for (let trial = 0; trial < 300; trial++) {
        const shares = sides.slice(0, dimension).map(() => 1.4 * random() - 0.2)
        const at = shares.map((share, i) => scale(axes[i], share * sides[i])).reduce(add)
        expect(mesh.elementAt(mesh.boundary.fromPart(at)) >= 0).toBe(shares.every((share) => share > 0 && share < 1))
      }
    }))

  it('keep the leaves of a stack apart, even inside one cell', () => {
    const size = (y) => [20, y, 6].slice(0, dimension)
    const leaves = [0, 0.45, 0.9].map((y) => box([0, y, 0].slice(0, dimension), size(y + 0.4)))
    const study = cantilever(size(1.3), 1, { analyses: [{ name: 'free', type: 'modal' }] })
    study.parts[0].designSpace = { union: leaves }
    return withCells(study, randomly(seeded(4)), (cells) => {
      expect(cells.mesh.cells.some((cell) => cell.pieces.length > 1)).toBe(true)
      const { points, pieceOfNode } = cells.connectivity()
      expect(points).toHaveLength(3)
      const lifted = new Float64Array(dimension * cells.nodeCount).map((_, i) =>
        Number(pieceOfNode[Math.floor(i / dimension)] === 1),
      )
      expect(Math.abs(energy(cells.elasticity(0.3).applyStiffness, cells, lifted))).toBeLessThan(1e-6)
    })
  })

  it.each(['stVenantKirchhoff', 'neoHookean'])(
    'have forces and a tangent that match finite differences: %s',
    (model) => {
      const random = seeded(5)
      const study = cantilever([9.3, 2.6, 2.2].slice(0, dimension), 1)
      return withCells(study, randomly(random), (cells) => {
        const operators = cells.elasticity(0.3)
        const wavy = (size) =>
          nodal(cells, ([x, y, z]) =>
            [Math.sin(y + x / 3), Math.cos(x / 2 + z), Math.sin(x / 4 - y)].map((value) => size * value),
          )
        const elements = operators.nonlinearElements({ model, youngsModulus: 1 }, wavy(0.03))
        const [state, weights] = [wavy(0.15), new Float64Array(cells.elementCount).fill(2)]
        const direction = state.map(() => random() - 0.5)
        const moved = (by) => state.map((value, i) => value + by * direction[i])
        const forcesAt = (displacement, out = new Float64Array(state.length)) => (
          elements.addForces(weights, displacement, out),
          out
        )
        const energyAt = (displacement, out = new Float64Array(cells.elementCount)) => (
          elements.energies(displacement, out),
          dotProduct(weights, out)
        )
        const step = 1e-6
        expect(
          (energyAt(moved(step)) - energyAt(moved(-step))) / (2 * step) / dotProduct(forcesAt(state), direction),
        ).toBeCloseTo(1, 6)
        const { matrices } = operators.createTangent(new Uint8Array(state.length))
        elements.tangents(weights, state, 'exact', matrices)
        const product = new Float64Array(state.length)
        elements.addTangentProduct(matrices, direction, product)
        const [ahead, behind] = [step, -step].map((by) => forcesAt(moved(by)))
        // The stiff ties would hide the elements' own terms.
        const held = new Set(cells.integrals.ties.list.flatMap(({ nodes }) => nodes))
        product.forEach(
          (value, i) =>
            held.has(Math.floor(i / dimension)) || expect((ahead[i] - behind[i]) / (2 * step)).toBeCloseTo(value, 5),
        )
      })
    },
  )
})

it('leaves out a cavity that lies inside one cell', () => {
  const study = cantilever([16, 16, 16], 1)
  study.parts[0].designSpace = { subtract: [study.parts[0].designSpace, box([4.2, 4.3, 4.4], [4.7, 4.9, 5.1])] }
  return withCells(
    study,
    () => {},
    (cells) => {
      const slide = nodal(cells, () => [1, 0, 0])
      expect(16 ** 3 - energy(cells.elasticity(0.3).applyMass, cells, slide)).toBeCloseTo(0.5 * 0.6 * 0.7, 4)
      expect(cells.mesh.elementAt(subtract([4.5, 4.6, 4.7], cells.origin))).toBe(-1)
    },
  )
})
