import { dotProduct, maxMagnitude } from '../../core/arrays'
import { InputError, type Warn } from '../../core/errors'
import { toVec3 } from '../../core/vector'
import { formatNumber } from '../../study/units'
import { jacobian } from '../autodiff/derivatives'
import type { Program } from '../autodiff/program'
import { times, type Scalar } from '../autodiff/scalar'
import { applied } from '../autodiff/vectors'
import type { StartingSpeed } from './equations'
import type { Source } from './linkage'
import { RowBasis } from './row-basis'
import type { MechanismSystem } from './system'

/** A condition whose row adds less than this to the others repeats them. Rows are about 1 long. */
export const DEPENDENT = 1e-6
/** As fractions of the mechanism's size. */
const ASSEMBLED = 1e-13
export const CONSISTENT = 1e-5
const LONGEST_MOVE = 0.2
const ASSEMBLY_ITERATIONS = 200

/** Formulas with their sensitivities to the positions or by the velocities, in terms of coordinates of like size. */
class Linearized {
  private readonly program: Program
  private readonly places: [row: number, column: number][]
  private readonly count: number

  constructor(
    private readonly system: MechanismSystem,
    values: Scalar[],
    order: 'value' | 'rate',
  ) {
    const gradients = jacobian(
      values,
      system.equations.coordinates.map((coordinate) => coordinate[order]),
    )
    this.places = gradients.flatMap((gradient, row) =>
      [...gradient.keys()].map((column): [number, number] => [row, column]),
    )
    this.program = system.compile([...values, ...gradients.flatMap((gradient) => [...gradient.values()])])
    this.count = values.length
  }

  /** Values are divided by the mechanism's size. With `rigid`, the shapes are held still. */
  at(state: Float64Array, rigid: boolean): { values: Float64Array; rows: Float64Array[] } {
    const { sizes, linkage, equations } = this.system
    const outputs = this.program.run(state)
    const rows = Array.from({ length: this.count }, () => new Float64Array(sizes.length))
    this.places.forEach(([row, column], i) => {
      if (!rigid || column >= equations.shapeCount)
        rows[row][column] = (outputs[this.count + i] * sizes[column]) / linkage.size
    })
    return { values: outputs.slice(0, this.count).map((value) => value / linkage.size), rows }
  }
}

export interface Selection {
  /** 1 for each constraint that is enforced. The others repeat them. */
  active: Uint8Array
  basis: RowBasis
  /** The enforced constraint that comes nearest to repeating the others. */
  weakest?: { index: number; remainder: number }
}

export const capitalized = (text: string): string => text[0].toUpperCase() + text.slice(1)

/** What the joints alone decide: assembly, which constraints repeat others, and the velocities at the start. */
export class Kinematics {
  private readonly positions: Linearized
  private readonly velocities: Linearized
  private readonly speeds: StartingSpeed[]
  private readonly formulas: Program

  constructor(private readonly system: MechanismSystem) {
    const { equations, constraints } = system
    const wishes = [...equations.startingSpeeds, ...this.bodySpeeds()]
    this.speeds = [
      ...constraints.map(({ source, value }) => ({ source, speed: equations.rate(value), value: 0 })),
      ...wishes.filter(({ value }) => value !== undefined),
      ...wishes.filter(({ value }) => value === undefined),
    ]
    this.positions = new Linearized(
      system,
      constraints.map(({ value }) => value),
      'value',
    )
    this.velocities = new Linearized(
      system,
      this.speeds.map(({ speed }) => speed),
      'rate',
    )
    const withRates = equations.formulas.flatMap(({ value }) => [value, equations.rate(value)])
    this.formulas = system.compile(withRates)
  }

  private bodySpeeds(): StartingSpeed[] {
    const { equations, linkage } = this.system
    return equations.frames.flatMap((frame) => {
      const { link: source } = frame
      const { initialVelocity = [], initialSpin, centerOfMass = [0, 0] } = source.spec
      const position = frame.place(toVec3(centerOfMass))
      const spin = applied(frame.rotation, frame.spin)
      const spins = typeof initialSpin === 'number' ? [0, 0, initialSpin] : (initialSpin ?? [])
      return [
        ...initialVelocity.map((value, i) => ({ source, value, speed: equations.rate(position[i]) })),
        ...spins.map((value, i) => ({ source, value: linkage.size * value, speed: times(linkage.size, spin[i]) })),
      ]
    })
  }

  /** Throws if a formula of the user's has no value in this state. */
  requireFormulas(state: Float64Array): void {
    const fault = this.formulas.run(state).findIndex((value, i) => i % 2 === 0 && !Number.isFinite(value))
    if (fault < 0) return
    const { source } = this.system.equations.formulas[fault >> 1]
    const reason = `has a formula with no value at t = ${formatNumber(state[state.length - 1])} s.`
    throw new InputError(
      `${capitalized(source.label)} ${reason} Check its roots, logarithms and divisions.`,
      source.path,
    )
  }

  /** Takes joints before drivers, and among them the most independent first, with a liking for `before`. */
  private choose(rows: Float64Array[], values: ArrayLike<number>, before?: Uint8Array): Selection {
    const { constraints, coordinateCount } = this.system
    const selection: Selection = { active: new Uint8Array(constraints.length), basis: new RowBasis(coordinateCount) }
    for (const role of ['internal', 'joint', 'driver']) {
      for (const least of [0.2, 0.02, 1e-3, DEPENDENT]) {
        for (const liked of [1, 0]) {
          constraints.forEach((constraint, index) => {
            if (constraint.role !== role || selection.active[index] || (before?.[index] ?? 1) !== liked) return
            const remainder = selection.basis.add(rows[index], -values[index], least)
            if (!(remainder > least)) return
            selection.active[index] = 1
            if (remainder < (selection.weakest?.remainder ?? Infinity)) selection.weakest = { index, remainder }
          })
        }
      }
    }
    return selection
  }

  select(state: Float64Array, before?: Uint8Array, rigid = false): Selection {
    const { values, rows } = this.positions.at(state, rigid)
    return this.choose(rows, values, before)
  }

  /** Moves the bodies by as little as it takes to meet every joint, by damped Gauss-Newton steps. */
  private assemble(state: Float64Array, warn: Warn): void {
    const { sizes, constraints, linkage } = this.system
    let gaps: Float64Array | undefined
    for (let iteration = 0; iteration < ASSEMBLY_ITERATIONS; iteration++) {
      this.requireFormulas(state)
      const { values, rows } = this.positions.at(state, true)
      gaps ??= values
      const { basis, active } = this.choose(rows, values)
      const far = maxMagnitude(state.subarray(0, sizes.length)) / linkage.size
      if (values.every((value, i) => !active[i] || Math.abs(value) <= ASSEMBLED * (1 + far))) break
      const fraction = Math.min(1, LONGEST_MOVE / maxMagnitude(basis.solution))
      basis.solution.forEach((move, i) => (state[i] += fraction * move * sizes[i]))
    }
    const widest = (values: Float64Array): Source =>
      constraints[values.map(Math.abs).indexOf(maxMagnitude(values))]?.source ?? constraints[0].source
    const { values } = this.positions.at(state, true)
    const moved = maxMagnitude(gaps ?? []) > CONSISTENT
    if (!(maxMagnitude(values) <= CONSISTENT)) {
      const { label, path } = widest(moved && gaps ? gaps : values)
      const reason = `The mechanism cannot be assembled at t = 0 s: the other joints keep ${label} from closing.`
      throw new InputError(`${reason} Check its points, and the lengths of the links.`, path)
    }
    if (moved && gaps) warn(`The bodies were moved to assemble the mechanism, since ${widest(gaps).label} was not met.`)
  }

  private setVelocities(state: Float64Array): void {
    const { sizes, coordinateCount, constraints, linkage } = this.system
    const { values, rows } = this.velocities.at(state, true)
    const targets = this.speeds.map(({ value = 0 }, i) => value / linkage.size - values[i])
    const { basis } = this.choose(rows, values)
    for (let i = constraints.length; i < rows.length; i++) basis.add(rows[i], targets[i], 1e3 * DEPENDENT)
    const allowed = 1e-3 * maxMagnitude(targets)
    this.speeds.forEach(({ source, value }, i) => {
      if (value === undefined || Math.abs(dotProduct(rows[i], basis.solution) - targets[i]) <= allowed) return
      const reason =
        i < constraints.length
          ? `The mechanism is over-constrained at t = 0 s: the other joints keep ${source.label} from moving as it must. ` +
            'Remove a driver or a joint, or start away from a dead centre.'
          : `${capitalized(source.label)} cannot have its initial speed at t = 0 s: the joints, drivers and other ` +
            'initial speeds decide it. Remove it.'
      throw new InputError(reason, source.path)
    })
    basis.solution.forEach((speed, i) => (state[coordinateCount + i] = speed * sizes[i]))
  }

  /** The assembled, undeformed state at time 0, with its velocities. It does not depend on mass or stiffness. */
  start(warn: Warn): Float64Array {
    const state = new Float64Array(this.system.stateSize)
    this.system.equations.coordinates.forEach(({ start }, i) => (state[i] = start))
    this.assemble(state, warn)
    this.setVelocities(state)
    return state
  }
}
