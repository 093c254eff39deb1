import { differentiator } from '../autodiff/derivatives'
import type { Program } from '../autodiff/program'
import { plus, sumOf, type Scalar } from '../autodiff/scalar'
import { applied, crossed, difference, scaled, transposed, vectorSum, ZERO, type Vector } from '../autodiff/vectors'
import { TABLEAU } from '../integration/radau'
import type { Trajectory } from '../integration/simulation'
import type { Reaction } from './equations'
import type { Anchor } from './linkage'
import type { MechanismSystem } from './system'

export interface Energies {
  kinetic: number[]
  strain: number[]
  /** Of springs and of weight. */
  potential: number[]
  /** Since the start: by drivers, loads and actuators, and into dampers. */
  work: number[]
  dissipated: number[]
}

/** Reads forces, energies and positions off the states of one system. Each formula is compiled when first asked for. */
export class Observer {
  private readonly programs = new Map<string, Program>()

  constructor(readonly system: MechanismSystem) {}

  private program(key: string, outputs: () => readonly Scalar[]): Program {
    const program = this.programs.get(key) ?? this.system.compile(outputs())
    this.programs.set(key, program)
    return program
  }

  position(anchor: Anchor): Program {
    return this.program(JSON.stringify(anchor), () => this.system.equations.marker(anchor).position)
  }

  /** Six numbers for each of `equations.reactions`. */
  get reactions(): Program {
    return this.program('reactions', () =>
      this.system.equations.reactions.flatMap(({ force, moment }) => [...force, ...moment]),
    )
  }

  get angularMomentum(): Program {
    return this.program('momentum', () =>
      vectorSum(...this.system.equations.dynamics.map((body) => body.angularMomentum)),
    )
  }

  /** As `Samples.accelerations`. */
  accelerations(link: number): Program {
    const { dynamics, frames } = this.system.equations
    return this.program(`accelerations ${link}`, () => [
      ...dynamics[link].frameAcceleration,
      ...frames[link].modal.map(({ acceleration }) => acceleration),
    ])
  }

  /** What a connection exerts on one of its ends, about that end's point. */
  private wrenchOn({ anchors, force, moment }: Reaction, side: number): [Vector, Vector] {
    if (side === anchors.length - 1) return [force, moment]
    const [first, second] = anchors.map((anchor) => this.system.equations.marker(anchor).position)
    return [scaled(force, -1), difference(crossed(force, difference(second, first)), moment)]
  }

  /** A force and a moment for each of a link's sites, in its own axes. */
  siteLoads(link: number): Program {
    const { reactions, frames } = this.system.equations
    return this.program(`loads ${link}`, () =>
      frames[link].link.sites.flatMap((_, site) => {
        const acts = (anchor: Anchor): boolean => 'link' in anchor && anchor.link === link && anchor.site === site
        const wrenches = reactions.flatMap((each) =>
          each.anchors.flatMap((anchor, side) => (acts(anchor) ? [this.wrenchOn(each, side)] : [])),
        )
        return [0, 1].flatMap((i) =>
          applied(transposed(frames[link].rotation), vectorSum(ZERO, ...wrenches.map((wrench) => wrench[i]))),
        )
      }),
    )
  }

  /** At each state. Work and dissipation are summed with the integrator's own weights. */
  energies({ states, steps }: Trajectory): Energies {
    const { dynamics, springEnergies, powers, dissipations, constraints, time } = this.system.equations
    const stored = this.program('energies', () => [
      plus(...dynamics.map(({ kineticEnergy }) => kineticEnergy)),
      plus(...dynamics.map(({ strainEnergy }) => strainEnergy)),
      plus(...dynamics.map(({ weightEnergy }) => weightEnergy), ...springEnergies),
    ])
    const flows = this.program('powers', () => {
      const byTime = differentiator([[time, 1]])
      const driving = sumOf(constraints.map(({ value, multiplier }) => [1, multiplier, byTime(value)]))
      return [plus(driving, ...powers), plus(...dynamics.map(({ dissipation }) => dissipation), ...dissipations)]
    })
    const [kinetic, strain, potential] = series(stored, states)
    const [work, dissipated] = [[0], [0]]
    steps.forEach(({ size, stages }, i) => {
      const rates = series(flows, stages)
      const [gained, lost] = rates.map(
        (rate) => size * rate.reduce((total, value, stage) => total + TABLEAU[2][stage] * value, 0),
      )
      work.push(work[i] + gained)
      dissipated.push(dissipated[i] + lost)
    })
    return { kinetic, strain, potential, work, dissipated }
  }
}

/** Each of a program's outputs over the states. */
export function series(program: Program, states: Float64Array[]): number[][] {
  const columns = Array.from(program.outputs, (): number[] => [])
  for (const state of states) program.run(state).forEach((value, i) => columns[i].push(value))
  return columns
}
