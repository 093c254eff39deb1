import type { Address, Arena } from '../../kernels/heap'
import { restrictTerm, type Attachments } from './attachments'
import { FIRST_GROUP, type Layout } from './layout'
import { Level, type CoarseData, type CoarseLevel, type Hierarchy } from './level'
import type { Sweeper } from './sweeper'

const MOMENT_BYTES = 432
const env = (name: string, depth: number, fallback: string): number => {
  const v = (process.env[name] ?? fallback).split(',')
  return +v[Math.min(depth, v.length - 1)]
}

/**
 * The steps of Chebyshev's iteration on the eigenvalues from `lowest` to 1. D holds the matrix's absolute row sums, so no
 * eigenvalue of D⁻¹A is above 1, and none has to be estimated.
 */
function chebyshevSteps(degree: number, lowest: number): { momentum: number; step: number }[] {
  const [center, radius] = [(1 + lowest) / 2, (1 - lowest) / 2]
  const steps = [{ momentum: 0, step: 1 / center }]
  for (let ratio = radius / center; steps.length < degree;) {
    const next = 1 / ((2 * center) / radius - ratio)
    steps.push({ momentum: next * ratio, step: (2 * next) / radius })
    ratio = next
  }
  return steps
}

/** A level that smooths, and leaves the rest to a coarser one. */
export abstract class SmoothedLevel extends Level {
  protected abstract readonly sweeper: Sweeper
  /** D⁻¹. It is zero for empty lanes and fixed unknowns, which keeps them at zero. */
  protected readonly inverse = this.createVector()
  protected spare = this.createVector()
  protected attachments!: Attachments
  protected readonly cellRows: Address
  private readonly children: Address
  private readonly parents: Address
  private readonly steps = chebyshevSteps(env('DEG', this.depth, '2,3'), env('LOW', this.depth, '0.1,0.05'))
  private readonly visits = env('VIS', this.depth, '1')

  constructor(
    hierarchy: Hierarchy,
    layout: Layout,
    private readonly coarser: CoarseLevel,
  ) {
    super(hierarchy, layout, coarser.depth - 1)
    this.cellRows = layout.cellRows(hierarchy.arena)
    this.children = coarser.layout.children(layout, hierarchy.arena)
    this.parents = layout.parents(coarser.layout, hierarchy.arena)
  }

  cycle(): void {
    const { attachments, inverse, load, solution } = this
    attachments.remember(0, load)
    this.runOnGroups('startSmoothing', 3, this.steps[0].step, inverse.byteOffset, load.byteOffset, solution.byteOffset)
    attachments.mendChange(solution)
    this.smooth(true)
    for (let visit = 0; visit < this.visits; visit++) {
      this.correct()
      this.smooth(false)
    }
  }

  protected updateCoarser(data: CoarseData, scratch: Arena): void {
    const { coarser } = this
    const { capacity } = coarser.layout
    const coarsen = (fine: Address): Address => {
      const moments = scratch.reserve(MOMENT_BYTES * capacity)
      scratch.heap.doubles(moments, (MOMENT_BYTES * FIRST_GROUP) / 8).fill(0)
      coarser.runOnGroups('coarsen', 100, this.children, Number(this.depth === 0), fine, moments)
      return moments
    }
    const [stiffness, mass] = [coarsen(data.stiffness), data.mass && coarsen(data.mass)]
    this.hierarchy.team.interrupt()
    coarser.update({ stiffness, mass, springs: data.springs, term: restrictTerm(data.term, coarser.layout) }, scratch)
  }

  private smooth(fromZero: boolean): void {
    for (let i = fromZero ? 1 : 0; i < this.steps.length; i++) {
      const { momentum, step } = this.steps[i]
      const { solution: x, spare: out, attachments } = this
      const hasEarlier = i > (fromZero ? 1 : 0)
      const [recall, earlier] = hasEarlier ? [-momentum, out] : [0, x]
      attachments.remember(1 + momentum, x, recall, earlier)
      const vectors = [x, out, this.load, this.inverse, earlier].map((vector) => vector.byteOffset)
      this.sweeper.run('smooth', vectors[0], vectors[1], vectors[2], vectors[3], vectors[4], 1 + momentum, recall, step)
      attachments.mendChange(out, step, x)
      this.solution = out
      this.spare = x
    }
  }

  private correct(): void {
    const { coarser, attachments, solution, spare: residual, inverse } = this
    const isFinest = this.depth === 0
    this.sweeper.run('residual', solution.byteOffset, residual.byteOffset, this.load.byteOffset, inverse.byteOffset)
    attachments[isFinest ? 'softenResidual' : 'completeResidual'](residual, solution)
    coarser.runOnGroups('restrict', 30, this.children, residual.byteOffset, coarser.load.byteOffset)
    coarser.cycle()
    if (isFinest) attachments.remember(1, solution)
    this.runOnGroups('prolong', 6, this.parents, coarser.solution.byteOffset, inverse.byteOffset, solution.byteOffset)
    if (isFinest) attachments.mendChange(solution)
  }
}
