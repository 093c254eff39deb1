import { perRevision, type AnalysisContext, type AnalysisReport } from '../analysis/analysis'
import type { StressSource } from '../analysis/stress/stress-history'
import { addScaled } from '../core/arrays'
import type { Warn } from '../core/errors'
import type { Motion } from '../core/views'
import type { Model } from '../fem/model'
import type { MultibodySpec } from '../study/schema/mechanism'
import { adjointGradient, type Seed } from './integration/adjoint'
import {
  DEFAULT_OUTPUTS,
  DEFAULT_TOLERANCE,
  outputTimes,
  Simulation,
  timeOf,
  type Trajectory,
} from './integration/simulation'
import { Linkage, type Anchor, type Link } from './mechanism/linkage'
import { Observer } from './mechanism/observer'
import { MechanismSystem } from './mechanism/system'
import {
  Deformation,
  stressFields,
  stressSources,
  timeWeights,
  type DeformingAnalysis,
  type GradientOf,
  type Sensitivities,
} from './reduction/deformation'
import { FlexibleBody } from './reduction/flexible-body'
import type { SiteLoads } from './reduction/inertia-relief'
import { forEachRigidIntegral, type ReducedBody } from './reduction/integrals'
import { givenConditions } from './reduction/reference-conditions'
import { liveMotion, reportMotion, type MultibodyResult } from './report/motion-report'
import type { MotionSolution, Run } from './solution'

const DEFAULT_DAMPING = 0.02
const DEFAULT_MODES = { 2: 10, 3: 6 }

/** Keeps a mechanism's compiled equations for as long as its bodies keep their numbers of shapes. */
class CompiledMechanism {
  private known?: { key: string; simulation: Simulation; observer: Observer }

  constructor(
    private readonly linkage: Linkage,
    private readonly duration: number,
    private readonly warn: Warn,
  ) {}

  load(bodies: (ReducedBody | undefined)[]): { simulation: Simulation; observer: Observer } {
    const layouts = bodies.map((body) => body?.layout)
    const key = layouts.map((layout) => layout?.shapeCount).join()
    if (this.known?.key !== key) {
      const system = new MechanismSystem(this.linkage, layouts, this.duration)
      this.known = { key, simulation: new Simulation(system, this.warn), observer: new Observer(system) }
    }
    this.known.simulation.system.setBodies(bodies)
    return this.known
  }
}

/** Analyses of one model share its bodies, and so their reductions. */
const sharedBodies = new WeakMap<Model, (FlexibleBody | undefined)[]>()

function flexibleBody(model: Model, link: Link): FlexibleBody | undefined {
  const { spec, path, sites, center } = link
  if (spec.part === undefined) return undefined
  const structure = model.structure(spec.part)
  const { modes = DEFAULT_MODES[structure.part.dimension], dampingRatio = DEFAULT_DAMPING } = spec
  const reference = (size: number): ReturnType<typeof givenConditions> => givenConditions(link, size)
  return new FlexibleBody(model, structure, {
    key: `body/${spec.name}`,
    path,
    sites,
    center,
    reference,
    modes,
    dampingRatio,
    spins: true,
  })
}

/** A mechanism in motion, with its flexible bodies as they are now designed. */
export class MultibodyAnalysis implements DeformingAnalysis, MotionSolution {
  readonly name: string
  readonly model: Model
  readonly linkage: Linkage

  readonly parts: (FlexibleBody | undefined)[]

  readonly bodies: FlexibleBody[]
  readonly run: () => Run
  /** The same mechanism with the same masses, but rigid, at the times of each state of `run`. */
  readonly twin: () => Run
  private readonly rigidEngine: CompiledMechanism
  private readonly deformations: () => Map<FlexibleBody, Deformation>
  private readonly window: number[]
  private readonly outputs: number[]

  constructor(
    readonly spec: MultibodySpec,
    { model }: AnalysisContext,
  ) {
    const { duration } = spec
    this.name = spec.name
    this.model = model
    this.linkage = new Linkage(model.study)
    this.parts = sharedBodies.get(model) ?? this.linkage.links.map((link) => flexibleBody(model, link))
    sharedBodies.set(model, this.parts)
    this.bodies = spec.rigid ? [] : this.parts.filter((body) => body !== undefined)
    this.window = spec.window ?? [0, duration]
    this.outputs = outputTimes(duration, spec.outputs ?? DEFAULT_OUTPUTS, this.window)
    // Loading the rigid bodies now tells at once of a mechanism that cannot be assembled or started.
    this.rigidEngine = new CompiledMechanism(this.linkage, duration, () => {})
    this.rigidEngine.load(this.parts.map((body) => body?.rigid()))
    const engine = new CompiledMechanism(this.linkage, duration, model.services.warn)
    this.run = perRevision(model, () =>
      this.simulate(
        engine,
        this.parts.map((body) => (spec.rigid ? body?.rigid() : body?.reduction())),
      ),
    )
    this.twin = perRevision(model, () => this.rigidRun(this.run().states.map(timeOf)))
    this.deformations = perRevision(model, () => new Map(this.bodies.map((body) => [body, this.deform(body)])))
  }

  private simulate(engine: CompiledMechanism, bodies: (ReducedBody | undefined)[], times?: number[]): Run {
    const { simulation, observer } = engine.load(bodies)
    const { tolerance = DEFAULT_TOLERANCE } = this.spec
    const { interrupt } = this.model.services.compute
    const trajectory = times
      ? simulation.attempt(times, tolerance, interrupt)
      : simulation.follow(this.outputs, tolerance, interrupt)
    if (trajectory.failure) throw trajectory.failure
    const margin = 1e-6 * this.spec.duration
    const first = trajectory.states.findIndex((state) => timeOf(state) >= this.window[0] - margin)
    const inWindow = trajectory.states.slice(first).filter((state) => timeOf(state) <= this.window[1] + margin)
    return { ...trajectory, simulation, observer, first, inWindow }
  }

  rigidRun(times?: number[]): Run {
    return this.simulate(
      this.rigidEngine,
      this.parts.map((body) => body?.rigid()),
      times,
    )
  }

  /** Why the mechanism could not make its motion with rigid bodies, if it could not. */
  rigidFailure(): Trajectory['failure'] {
    const { simulation } = this.rigidEngine.load(this.parts.map((body) => body?.rigid()))
    return simulation.follow(this.outputs, DEFAULT_TOLERANCE, this.model.services.compute.interrupt).failure
  }

  /** The indices of a body's modal coordinates in a state. */
  shapeIndices(body: FlexibleBody): number[] {
    return this.run().simulation.system.equations.frames[this.parts.indexOf(body)].modal.map(({ index }) => index)
  }

  private deform(body: FlexibleBody): Deformation {
    const { inWindow, observer } = this.run()
    const indices = this.shapeIndices(body)
    const times = inWindow.map(timeOf)
    const coordinates = new Float64Array(times.length * indices.length)
    inWindow.forEach((state, sample) =>
      indices.forEach((index, k) => (coordinates[sample * indices.length + k] = state[index])),
    )
    const accelerations = (sample: number): Float64Array =>
      observer.accelerations(this.parts.indexOf(body)).run(inWindow[sample])
    return new Deformation(
      body,
      { times, weights: timeWeights(times), coordinates, accelerations },
      this.model.tolerance,
    )
  }

  deformation(body: FlexibleBody): Deformation {
    return this.deformations().get(body) as Deformation
  }

  /** What its joints, springs and loads exert on a body during a run's window. */
  siteLoads(body: FlexibleBody, { inWindow, observer }: Run): SiteLoads {
    const program = observer.siteLoads(this.parts.indexOf(body))
    const times = inWindow.map(timeOf)
    const wrenches = new Float64Array(times.length * program.outputs.length)
    inWindow.forEach((state, sample) => wrenches.set(program.run(state), sample * program.outputs.length))
    return { times, weights: timeWeights(times), wrenches }
  }

  private adjoint(run: Run, seed: Seed): Float64Array[] {
    return adjointGradient(run.simulation.system, run, seed, this.model.services.compute.interrupt)
  }

  addGradient(gradientOf: GradientOf, sensitivities: Map<FlexibleBody, Sensitivities>): void {
    const run = this.run()
    const seeded = [...sensitivities].map(([body, { coordinates }]) => ({
      coordinates,
      indices: this.shapeIndices(body),
    }))
    const byLink = this.adjoint(run, (state, target) => {
      const sample = state - run.first
      if (sample < 0 || sample >= run.inWindow.length) return
      for (const { coordinates, indices } of seeded) {
        indices.forEach((index, k) => (target[index] += coordinates[sample * indices.length + k]))
      }
    })
    for (const body of this.bodies) {
      const integrals = byLink[this.parts.indexOf(body)]
      const direct = sensitivities.get(body)?.integrals
      if (direct) addScaled(integrals, 1, direct)
      body.addGradient(gradientOf(body.structure), integrals)
    }
  }

  /** From the rigid path to the true one, at each state of `run`. */
  deviations(anchor: Anchor): Float64Array[] {
    const [run, twin] = [this.run(), this.twin()]
    return run.states.map((state, i) => {
      const rigid = twin.observer.position(anchor).run(twin.states[twin.stops[i]])
      return run.observer
        .position(anchor)
        .run(state)
        .map((value, axis) => value - rigid[axis])
    })
  }

  /** Adds the gradient of Σ weight · deviation, with a weight vector for some states of `run`. */
  addDeviationGradient(gradientOf: GradientOf, anchor: Anchor, weights: Map<number, Float64Array>): void {
    const [run, twin] = [this.run(), this.twin()]
    const pulled = (each: Run, seeds: Map<number, Float64Array>): Float64Array[] =>
      this.adjoint(each, (state, target) => {
        const weight = seeds.get(state)
        if (!weight) return
        const position = each.observer.position(anchor)
        position.run(each.states[state])
        addScaled(target.subarray(0, each.simulation.system.coordinateCount), 1, position.pullBack(weight))
      })
    const flexible = pulled(run, weights)
    // Where forces drive the mechanism, its rigid path changes with the bodies' masses too.
    const rigid = pulled(twin, new Map([...weights].map(([state, weight]) => [twin.stops[state], weight])))
    for (const body of this.bodies) {
      const link = this.parts.indexOf(body)
      forEachRigidIntegral(body.reduction().layout, (own, twins) => (flexible[link][own] -= rigid[link][twins]))
      body.addGradient(gradientOf(body.structure), flexible[link])
    }
  }

  stressSources(): StressSource[] {
    return stressSources(this)
  }

  vonMisesFields(): ReturnType<typeof stressFields> {
    return stressFields(this)
  }

  motion(): Motion {
    return liveMotion(this)
  }

  report(): AnalysisReport<MultibodyResult> {
    return reportMotion(this)
  }
}
