import { jacobian, virtualWork } from '../autodiff/derivatives'
import { Program } from '../autodiff/program'
import { minus, type Node, type Scalar } from '../autodiff/scalar'
import { StageProgram } from '../autodiff/stage-program'
import type { Parameters } from '../autodiff/tape'
import type { IntegralLayout, ReducedBody } from '../reduction/integrals'
import { Equations, type Constraint } from './equations'
import { addBushing, addLoad, addSpring } from './forces'
import { addJoint, addTrajectory } from './joints'
import type { Linkage } from './linkage'

/** The entries that are not zero in the residual's sensitivities to position, velocity, and acceleration or multiplier. */
export interface SparseJacobian {
  rows: Int32Array
  columns: Int32Array
  /** 2 for a sensitivity to position, 1 by velocity, 0 by acceleration or multiplier: the power of the step that it gets. */
  powers: Uint8Array
  program: Program
}

/**
 * The equations of motion M(q) q̈ + K q + Cqᵀ λ = Q(q, q̇, t) and C(q, t) = 0, as one residual.
 * A state is one array: positions, velocities, accelerations, multipliers, and last the time.
 */
export class MechanismSystem {
  readonly equations: Equations
  readonly constraints: Constraint[]
  readonly coordinateCount: number
  /** Accelerations and multipliers. There are as many equations. */
  readonly unknownCount: number
  readonly stateSize: number
  readonly variables: Node[]
  readonly residual: Program
  /** The residual again, for the stages of a step. */
  readonly stageResiduals: StageProgram
  readonly constraintRates: Program
  /** Of each coordinate. See `Equations.coordinate`. */
  readonly sizes: Float64Array
  /** The stiffness of each shape, by coordinate. */
  readonly stiffness: Float64Array
  typicalMass: number
  private readonly parameters: Parameters
  private readonly balance: Scalar[]
  private derivatives?: SparseJacobian

  constructor(
    readonly linkage: Linkage,
    layouts: (IntegralLayout | undefined)[],
    readonly duration: number,
  ) {
    const equations = (this.equations = new Equations(linkage, layouts, duration))
    for (const joint of linkage.connections('joints')) addJoint(equations, joint)
    for (const trajectory of linkage.connections('trajectories')) addTrajectory(equations, trajectory)
    for (const spring of linkage.connections('springs')) addSpring(equations, spring)
    for (const bushing of linkage.connections('bushings')) addBushing(equations, bushing)
    for (const load of linkage.connections('loads')) addLoad(equations, load)

    const { coordinates, constraints } = equations
    this.constraints = constraints
    this.coordinateCount = coordinates.length
    this.unknownCount = coordinates.length + constraints.length
    this.variables = [
      ...(['value', 'rate', 'acceleration'] as const).flatMap((order) => coordinates.map((each) => each[order])),
      ...constraints.map(({ multiplier }) => multiplier),
      equations.time,
    ]
    this.stateSize = this.variables.length
    const nodes = equations.parameters.flat()
    this.parameters = { nodes, values: new Float64Array(nodes.length), revision: 0 }
    const own = new Map(equations.dynamics.flatMap(({ forces }) => forces))
    const applied = virtualWork(equations.forces)
    this.balance = [
      ...coordinates.map((coordinate) => minus(own.get(coordinate) ?? 0, applied(coordinate.value))),
      ...constraints.map(({ value }) => value),
    ]
    this.residual = this.compile(this.balance)
    this.stageResiduals = new StageProgram(this.residual.tape)
    this.constraintRates = this.compile(constraints.map(({ value }) => equations.rate(value)))
    this.sizes = Float64Array.from(coordinates, ({ size }) => size)
    this.stiffness = new Float64Array(equations.shapeCount)
    this.typicalMass = 1
  }

  compile(outputs: readonly Scalar[]): Program {
    return new Program(this.variables, this.parameters, outputs)
  }

  get jacobian(): SparseJacobian {
    if (this.derivatives) return this.derivatives
    const count = this.coordinateCount
    const entries = jacobian(this.balance, this.variables.slice(0, -1)).flatMap((gradient, row) =>
      [...gradient].map(([input, derivative]) => ({
        row,
        input,
        derivative,
        order: Math.min(2, Math.floor(input / count)),
      })),
    )
    return (this.derivatives = {
      rows: Int32Array.from(entries, ({ row }) => row),
      columns: Int32Array.from(entries, ({ input, order }) => input - order * count),
      powers: Uint8Array.from(entries, ({ order }) => 2 - order),
      program: this.compile(entries.map(({ derivative }) => derivative)),
    })
  }

  /** The part of a list over all parameters that belongs to each link. */
  split(values: Float64Array): Float64Array[] {
    let end = 0
    return this.equations.parameters.map(({ length }) => values.subarray(end, (end += length)))
  }

  /** Takes the numbers of each flexible link. */
  setBodies(bodies: (ReducedBody | undefined)[]): void {
    const targets = this.split(this.parameters.values)
    const masses = this.equations.frames.map(({ link, layout, modal }, i) => {
      const values = bodies[i]?.values
      if (!values) return link.spec.mass ?? 1
      targets[i].set(values)
      modal.forEach(({ index }, k) => (this.stiffness[index] = values[layout.stiffness(k, k)]))
      return values[layout.mass]
    })
    this.typicalMass = masses.reduce((product, mass) => product * mass ** (1 / masses.length), 1)
    this.parameters.revision++
  }
}
