import { describe, expect, it } from 'vitest'
import { dotProduct, maxMagnitude } from '../../../solver/core/arrays'
import { buildGridMesh, nodePosition } from '../../../solver/core/grid'
import { turned } from '../../../solver/core/vector'
import { GridNonlinearElements } from '../../../solver/fem/discretizations/grid/nonlinear-elements'
import { ComputeContext } from '../../../solver/runtime/compute-context'
import { Arena } from '../../../solver/runtime/heap'
import { gradientError } from '../../support/gradients'
import { box, cantilever, fixture, seeded, solve } from '../../support/studies'

const MODELS = ['stVenantKirchhoff', 'neoHookean']
const compute = new ComputeContext()
const first = async (study) => Object.values((await solve(study)).result.analyses)[0]

describe.each([2, 3].flatMap((dimension) => MODELS.map((model) => [dimension, model])))(
  '%iD %s',
  (dimension, model) => {
    const grid = { dimension, origin: [0, 0, 0], spacing: [2, 2, dimension === 3 ? 2 : 0.7], counts: [2, 2, 1] }
    const mesh = buildGridMesh(grid, Int32Array.of(0, 1, 2))
    const random = seeded(5)
    const noise = (size) => new Float64Array(dimension * mesh.nodeCount).map(() => size * (random() - 0.5))
    const imperfection = noise(0.2)
    const elements = new GridNonlinearElements(
      compute,
      mesh,
      { model, youngsModulus: 1, poissonsRatio: 0.35 },
      imperfection,
    )
    const weights = Float64Array.of(1, 0.3, 2)
    const forcesAt = (displacement) => {
      const forces = noise(0)
      elements.addForces(weights, displacement, forces)
      return forces
    }

    it('has forces and a tangent that are the slopes of the energy', () => {
      const [displacement, direction, product] = [noise(0.7), noise(1), noise(0)]
      const [ahead, behind] = [1e-5, -1e-5].map((step) => displacement.map((x, i) => x + step * direction[i]))
      const energyAt = (at) => {
        const energies = new Float64Array(3)
        elements.energies(at, energies)
        return dotProduct(weights, energies)
      }
      expect((energyAt(ahead) - energyAt(behind)) / 2e-5).toBeCloseTo(dotProduct(forcesAt(displacement), direction), 8)
      const tangents = new Arena(compute.heap).doubles(elements.tangentLength)
      elements.tangents(weights, displacement, 'exact', tangents)
      elements.addTangentProduct(tangents, direction, product)
      const [after, before] = [ahead, behind].map(forcesAt)
      expect(maxMagnitude(product.map((value, i) => value - (after[i] - before[i]) / 2e-5))).toBeLessThan(1e-8)
    })

    it('feels no stress from a rigid rotation', () => {
      const axis = dimension === 3 ? [0.6, 0, 0.8] : [0, 0, 1]
      const displacement = imperfection.map((_, i) => {
        const node = Math.floor(i / dimension)
        const at = nodePosition(mesh, node).map((x, a) => x + (a < dimension ? imperfection[node * dimension + a] : 0))
        return turned(at, axis, 2.1)[i % dimension] - at[i % dimension]
      })
      expect(maxMagnitude(forcesAt(displacement))).toBeLessThan(1e-12)
    })

    const size = dimension === 3 ? [6, 2.6, 2] : [10, 3.6]
    const along = (axis, value) => size.map((_, i) => (i === axis ? value : 0))

    it('has exact design gradients, with a spring and self-weight', async () => {
      const study = cantilever(size, 1, {
        connections: [{ name: 'spring', region: 'tip', stiffness: along(0, 500) }],
        optimization: {
          minimize: { response: 'compliance' },
          constraints: [
            { response: 'complementaryWork', max: 1000 },
            { response: 'maxVonMises', max: 1e4 },
            { response: 'displacement', region: 'tip', direction: along(0, 1), min: -0.1 },
          ],
        },
      })
      const loads = [{ region: 'tip', force: along(1, -1500) }, { gravity: along(1, -2e9) }]
      study.analyses = [{ name: 'bend', type: 'static', largeDeformation: true, materialModel: model, loads }]
      expect(await gradientError(study, { directions: 1 })).toBeLessThan(1e-5)
    })

    it('stretches a bar as the closed form says', async () => {
      const stretch = 1.5
      const study = cantilever(
        size.map(() => 2),
        1,
      )
      study.parts[0].material.poissonsRatio = model === 'neoHookean' ? 0.4999 : 0.3
      const sides = size.map((_, axis) =>
        box(
          along(0, 0),
          size.map((_, i) => (i === axis ? 0 : 2)),
        ),
      )
      Object.assign(study.regions, Object.fromEntries(sides.map((side, axis) => ['xyz'[axis], side])))
      study.supports = sides.map((_, axis) => ({ region: 'xyz'[axis], type: 'symmetry' }))
      study.supports.push({ region: 'tip', fix: 'x', displacement: along(0, 2 * (stretch - 1)) })
      study.analyses = [{ name: 'pull', type: 'static', largeDeformation: true, materialModel: model }]
      const nominal = model === 'neoHookean' ? (stretch - stretch ** -2) / 3 : (stretch * (stretch ** 2 - 1)) / 2
      const thinning = model === 'neoHookean' ? 1 / stretch : 1 - 0.3 * (stretch ** 2 - 1)
      const result = await first(study)
      expect(result.reactions.at(-1).force[0] / (4 * 210000 * nominal)).toBeCloseTo(1, 3)
      expect(result.maxVonMises / ((210000 * nominal) / thinning)).toBeCloseTo(1, 3)
    })
  },
)

describe('load paths', () => {
  it('bends a strip into the elastica', async () => {
    const [x, y] = (await first(fixture('elastica'))).probes.tip.displacement
    expect(Math.hypot(x + 32.12834, y + 98.6915) / Math.hypot(32.12834, 98.6915)).toBeLessThan(0.015)
  })

  const column = (load, changes) => {
    const loads = [{ region: 'tip', force: [-load, 0] }]
    return cantilever([100, 4], 1, {
      probes: { tip: { at: [100, 2] } },
      analyses: [
        { name: 'push', type: 'static', largeDeformation: true, loads, ...changes },
        { name: 'buckle', type: 'buckling', loads, modes: 1 },
      ],
    })
  }

  it("amplifies an imperfection by Southwell's rule", async () => {
    const { push, buckle } = (await solve(column(400, { imperfection: { analysis: 'buckle', amplitude: 0.1 } }))).result
      .analyses
    expect(push.probes.tip.displacement[1] / (0.1 / (buckle.loadFactors[0] - 1))).toBeCloseTo(1, 1)
  })

  it('reports the load at which a straight column loses stability, and no result', async () => {
    const euler = (Math.PI ** 2 * 210000 * ((2 * 4 ** 3) / 12)) / (4 * 100 ** 2)
    const error = await solve(column(1000)).catch((thrown) => thrown)
    expect(error.name).toBe('SolveError')
    expect((10 * Number(/past ([\d.]+)% of the load/.exec(error.message)[1])) / euler).toBeCloseTo(1, 1)
  })

  it('stops at the limit point of a shallow arch, rather than snap through it', async () => {
    const arch = cantilever([100, 2], 1)
    arch.parts[0].designSpace = {
      polygon: {
        points: [
          [0, 0],
          [50, 7],
          [50, 9],
          [0, 2],
        ],
      },
    }
    arch.regions.tip = box([50, 7], [50, 9])
    arch.supports.push({ region: 'tip', type: 'symmetry' })
    arch.analyses = [
      {
        name: 'press',
        type: 'static',
        largeDeformation: true,
        loadSteps: 2,
        loads: [{ region: 'tip', force: [0, -1500] }],
      },
    ]
    await expect(solve(arch)).rejects.toThrow(/no stable equilibrium past [\d.]+% of the load/)
  })

  it('is recommended by a linear run that turns too far', async () => {
    const study = fixture('elastica')
    delete study.analyses[0].largeDeformation
    expect((await solve(study)).result.warnings).toContainEqual(expect.stringMatching(/too far for a linear analysis/))
  })
})
