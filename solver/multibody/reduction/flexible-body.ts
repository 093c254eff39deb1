import { addMapped, combine, componentProducts } from '../../algebra/dense/block'
import type { Operator } from '../../algebra/eigen/search-space'
import { perRevision } from '../../analysis/analysis'
import { addScaled, dotProduct, sum } from '../../core/arrays'
import { InputError, SolveError, type StudyPath } from '../../core/errors'
import { add, scale, type Vec3 } from '../../core/vector'
import { AXES } from '../../fem/boundary/rigid-motion'
import { REPORT_TOLERANCE, type Model } from '../../fem/model'
import type { WarmStarts } from '../../fem/state'
import type { Structure } from '../../fem/structure'
import { boundsDiagonal, meshBounds } from '../../geometry/mesh/measure'
import type { Site } from '../mechanism/linkage'
import { attach, Attachment } from './attachment'
import { StaticFlexibility } from './flexibility'
import { IntegralLayout, type ReducedBody } from './integrals'
import { addUniform, componentSums, square } from './nodal-fields'
import { chooseConditions, interfaceLoads, type Condition, type GivenCondition } from './reference-conditions'
import { RitzSpace } from './ritz'

export interface BodyDescription {
  /** Unique to it: the prefix for its warm starts. */
  key: string
  path: StudyPath
  sites: Site[]
  /** The frame's origin, in the part's coordinates. */
  center: Vec3
  reference(size: number): GivenCondition[]
  modes: number
  dampingRatio: number
  /** Whether centrifugal force acts on it. */
  spins: boolean
}

export interface Reduction extends ReducedBody {
  /** Nodal vectors, lowest frequency first, each with the body's mass as its modal mass. The next design overwrites them. */
  shapes: Float64Array[]
  /** In rad/s, with the body held by its reference conditions. */
  frequencies: number[]
}

/** Gives a nodal vector of zeros, for the time being. */
type Create = () => Float64Array

/** Below this density, material takes no part in the search for modes, where its own would crowd out the body's. */
const LOW_DENSITY = 0.1
/** Rayleigh-Ritz squares the error of the vectors, so they need less than other solves. */
const STATIC_SLACK = 10
const MODE_TOLERANCE = 0.03
const MAX_SWEEPS = 40

/**
 * A part as a few shapes: its static answers to each joint force and to each kind of inertia load, and its lowest
 * modes. This spans what Craig-Bampton does, and is exact for any slow motion.
 */
export class FlexibleBody {
  readonly flexibility: StaticFlexibility
  readonly size: number
  readonly reduction: () => Reduction
  /** With no shapes, so that nothing is solved. */
  readonly rigid: () => ReducedBody
  readonly massOperator: () => Operator
  private readonly attachments: (Attachment | undefined)[]
  private readonly warmStarts: WarmStarts
  private readonly unitLoads: Condition[]
  private readonly shapeStorage: Float64Array[] = []

  constructor(
    private readonly model: Model,
    readonly structure: Structure,
    readonly description: BodyDescription,
  ) {
    const { part, discretization, material, design } = structure
    const pieces = discretization.connectivity().points.length
    const { center, path } = description
    part.requireDensity('a moving body')
    if (pieces > 1) {
      const reason = `"${part.name}" has ${pieces} separate pieces, but a moving body is one. Join them.`
      throw new InputError(reason, [...part.path, 'designSpace'])
    }
    structure.hasInertiaLoads = true
    const bounds = meshBounds(part.designSpace)
    this.size = boundsDiagonal(bounds)
    const sites = [...description.sites]
    this.attachments = sites.map((site) => attach(structure, site))
    if (!sites.some(({ forces }) => forces)) {
      // A body that nothing holds is measured from its mean motion.
      const at = scale(add(bounds.min, bounds.max), 0.5)
      if (part.dimension === 2) at[2] = 0
      sites.push({ label: '', path, pad: { at }, forces: true, moments: true, clamped: true, holds: true })
      this.attachments.push(
        new Attachment(
          discretization,
          structure.discretization.integrals.volumeWeights(() => true)!,
          at,
        ),
      )
    }
    const conditions = chooseConditions(sites, part.dimension, this.size, description.reference(this.size))
    if (!conditions) {
      const reason = 'would also stop the body from deforming. Give one clamp, or one pin and a slider.'
      throw new InputError(reason, [...path, 'reference'])
    }
    const held = conditions.map((each) => ({ ...each, attachment: this.attachments[each.site]! }))
    this.flexibility = new StaticFlexibility(model, structure, center, held, this.size)
    this.unitLoads = interfaceLoads(sites, part.dimension, conditions)
    this.warmStarts = model.warmStarts(description.key, structure)
    this.massOperator = perRevision(model, (): Operator => {
      const { density, interpolation } = design
      if (interpolation.bodyMass === 'lumped')
        return material.operators.design.lumpedMass(part.material.density ?? 0, density, interpolation.mass)
      return (x, out) => material.operators.applyMass(material.mass('steady').weights(), x, out)
    })
    this.rigid = perRevision(model, () => this.withVectors((create) => this.integrate([], create())))
    this.reduction = perRevision(model, () => this.withVectors((create) => this.reduce(create)))
  }

  private withVectors<Result>(work: (create: Create) => Result): Result {
    return this.structure.vectorOps.lend((create) => work(() => create(this.flexibility.positions.length)))
  }

  /** The linear maps of position that spinning gives as accelerations. */
  private stretches(): ((x: Vec3) => Vec3)[] {
    if (!this.description.spins) return []
    if (this.structure.part.dimension === 2) return [(x) => x]
    const stretch = (i: number, j: number) => (x: Vec3) => add(scale(AXES[i], x[j]), scale(AXES[j], x[i]))
    return [0, 1, 2].flatMap((i) => [stretch(i, i), stretch(i, (i + 1) % 3)])
  }

  private extend(space: RitzSpace, vector: Float64Array): void {
    const { structure } = this
    this.withVectors((create) => {
      const [elastic, inertia] = [create(), create()]
      structure.material.applyStiffness(vector, elastic)
      this.massOperator()(vector, inertia)
      space.add(vector, elastic, inertia)
    })
  }

  private staticShapes(create: Create): RitzSpace {
    const { model, structure, flexibility } = this
    const { vectorOps } = structure
    const space = new RitzSpace(vectorOps)
    const [forces, acceleration] = [create(), create()]
    const answer = (): void => {
      const start = flexibility.direct ? create() : this.warmStarts.of(`static/${space.vectors.length}`)
      this.extend(space, flexibility.solve(forces, start, STATIC_SLACK * model.tolerance))
    }
    const answerInertia = (field: Float64Array): void => {
      this.massOperator()(field, forces)
      answer()
    }
    for (const { site, wrench } of this.unitLoads) {
      vectorOps.fill(forces, 0)
      this.attachments[site]?.addLoad(wrench, 1, forces)
      answer()
    }
    flexibility.rigidModes.forEach(answerInertia)
    for (const map of this.stretches())
      answerInertia(flexibility.linearField([0, 0, 0], map, vectorOps.fill(acceleration, 0)))
    return space
  }

  /** The inertia forces of a shape, without those of low-density material. */
  private searchMass(): Operator {
    const { material, design } = this.structure
    if (design.interpolation.bodyMass) return this.massOperator()
    const weights = material
      .mass('steady')
      .weights()
      .map((mass, e) => mass * Math.min(1, design.density[e] / LOW_DENSITY) ** 3)
    return (x, out) => material.operators.applyMass(weights, x, out)
  }

  /** Subspace iteration from the last design's modes: one sweep while the design moves, and to the end for a report. */
  private addModes(space: RitzSpace, modes: Float64Array[], create: Create): ReturnType<RitzSpace['modes']> {
    const { model, structure, flexibility } = this
    const cold = modes.some((mode) => mode.every((value) => value === 0))
    let seed = 1
    if (cold)
      for (const mode of modes) mode.forEach((_, i) => (mode[i] = (seed = (seed * 16807) % 2147483647) / 2 ** 30 - 1))
    const settled = model.tolerance > REPORT_TOLERANCE ? (cold ? 0.1 : Infinity) : 10 * Math.sqrt(model.tolerance)
    const applyMass = this.searchMass()
    const staticCount = space.vectors.length
    const { vectorOps } = structure
    const [forces, answers] = [create(), modes.map(create)]
    let before: number[] = []
    for (let sweep = 1; ; sweep++) {
      modes.forEach((mode, i) => {
        applyMass(mode, forces)
        vectorOps.copy(answers[i], mode)
        this.extend(space, flexibility.solve(forces, answers[i], Math.min(MODE_TOLERANCE, settled)))
      })
      const found = space.modes()
      const lowest = found.eigenvalues.slice(0, modes.length)
      const change = Math.max(0, ...lowest.map((value, i) => Math.abs(1 - (before[i] ?? 0) / value)))
      if (change <= settled || sweep === MAX_SWEEPS) return found
      combine(vectorOps, space.vectors, found.columns.slice(0, modes.length), modes)
      space.truncate(staticCount)
      before = lowest
    }
  }

  private reduce(create: Create): Reduction {
    const { structure, description } = this
    const { length } = this.flexibility.positions
    const modes = Array.from({ length: description.modes }, (_, i) => this.warmStarts.of(`mode/${i}`))
    const space = this.staticShapes(create)
    const { eigenvalues, columns } = this.addModes(space, modes, create)
    const rigid = this.rigid()
    const mass = rigid.values[rigid.layout.mass]
    if (!(mass > 0)) throw new SolveError(`Nothing is left of "${structure.part.name}". Allow more material.`)
    const shapes = columns.map((_, k) => (this.shapeStorage[k] ??= structure.discretization.allocate(length)))
    combine(
      structure.vectorOps,
      space.vectors,
      columns.map((column) => column.map((weight) => weight * Math.sqrt(mass))),
      shapes,
    )
    modes.forEach((mode, i) => shapes[i] && structure.vectorOps.copy(mode, shapes[i]))
    const { layout, values } = this.integrate(shapes, create())
    const frequencies = eigenvalues.map(Math.sqrt)
    shapes.forEach((shape, k) => {
      values[layout.stiffness(k, k)] = mass * eigenvalues[k]
      values[layout.damping(k, k)] = 2 * description.dampingRatio * mass * frequencies[k]
      description.sites.forEach((_, site) =>
        this.attachments[site]
          ?.motion(shape)
          .forEach((value, component) => (values[layout.site(site, component, k)] = value)),
      )
    })
    return { layout, values, shapes, frequencies }
  }

  /** Overwrites `weighted`. */
  private integrate(shapes: Float64Array[], weighted: Float64Array): ReducedBody {
    const { dimension } = this.structure.part
    const layout = new IntegralLayout(dimension, shapes.length, this.description.sites.length)
    const values = new Float64Array(layout.size)
    const fields = [this.flexibility.positions, ...shapes]
    this.massOperator()(this.flexibility.rigidModes[0], weighted)
    values[layout.mass] = sum(weighted)
    fields.forEach((field, k) => {
      this.massOperator()(field, weighted)
      values.set(componentSums(weighted, dimension), layout.first(0, k))
      componentProducts(this.structure.vectorOps, weighted, fields.slice(0, k + 1), dimension).forEach(
        (products, l) => {
          values.set(products, layout.second(0, 0, k, l))
          values.set(
            square(dimension, (i, j) => products[j * dimension + i]),
            layout.second(0, 0, l, k),
          )
        },
      )
    })
    return { layout, values }
  }

  /** Damping is 2ζ times the geometric mean of stiffness and mass, so a sensitivity to it is one by those. */
  private withoutDamping(given: Float64Array): Float64Array {
    const { layout, frequencies } = this.reduction()
    const sensitivities = given.slice()
    frequencies.forEach((first, k) =>
      frequencies.forEach((second, l) => {
        const sensitivity = (2 * this.description.dampingRatio * given[layout.damping(k, l)]) / (first + second)
        sensitivities[layout.stiffness(k, l)] += sensitivity
        for (let i = 0; i < layout.dimension; i++)
          sensitivities[layout.second(i, i, k + 1, l + 1)] += sensitivity * first * second
      }),
    )
    return sensitivities
  }

  /**
   * Turns sensitivities to the reduced body's numbers into sensitivities to density. The shapes are held as they are: they span
   * both the motion and its adjoint, so their own change is of second order.
   */
  addGradient(gradient: Float64Array, given: Float64Array): void {
    const sensitivities = this.withoutDamping(given)
    this.withVectors((create) => this.addProducts(gradient, sensitivities, create()))
  }

  /** Each shape takes one product, with a `partner` that sums all that it is paired with. */
  private addProducts(gradient: Float64Array, sensitivities: Float64Array, partner: Float64Array): void {
    const { structure } = this
    const { layout, shapes } = this.reduction()
    const { dimension } = layout
    shapes.forEach((shape, k) => {
      const earlier = shapes.slice(0, k + 1)
      const weights = earlier.map(
        (_, l) => sensitivities[layout.stiffness(k, l)] + (l < k ? sensitivities[layout.stiffness(l, k)] : 0),
      )
      combine(structure.vectorOps, earlier, [weights], [partner])
      structure.material.addStiffnessGradient(gradient, 1, shape, partner)
    })
    if (sensitivities.subarray(0, layout.stiffness(0, 0)).every((sensitivity) => sensitivity === 0)) return
    const fields = [this.flexibility.positions, ...shapes]
    fields.forEach((field, k) => {
      const earlier = fields.slice(0, k + 1)
      const matrices = earlier.map((_, l) =>
        square(
          dimension,
          (i, j) => sensitivities[layout.second(i, j, k, l)] + (l < k ? sensitivities[layout.second(j, i, l, k)] : 0),
        ),
      )
      addUniform(structure.vectorOps.fill(partner, 0), sensitivities.subarray(layout.first(0, k)), dimension)
      addMapped(structure.vectorOps, partner, matrices, earlier, dimension)
      structure.material.mass('steady').addGradient(gradient, 1, field, partner)
    })
    const [slide] = this.flexibility.rigidModes
    structure.material.mass('steady').addGradient(gradient, sensitivities[layout.mass], slide, slide)
  }

  /**
   * Adds the part of an adjoint that the shapes cannot hold, such as the answer to a load on one hot spot. It is
   * static, and acts against the given deformation and acceleration. Overwrites `load`.
   */
  addResidualGradient(
    gradient: Float64Array,
    load: Float64Array,
    deformation: Float64Array,
    acceleration: Float64Array,
  ): void {
    const { structure, model } = this
    const { shapes, layout, values } = this.reduction()
    const held = shapes.map((shape, k) => dotProduct(shape, load) / values[layout.stiffness(k, k)])
    const adjoint = this.flexibility.solve(load, structure.nodalVector(), STATIC_SLACK * model.tolerance)
    shapes.forEach((shape, k) => addScaled(adjoint, -held[k], shape))
    structure.material.addStiffnessGradient(gradient, -1, adjoint, deformation)
    structure.material.mass('steady').addGradient(gradient, -1, adjoint, acceleration)
  }
}
