import type { Address, Arena } from '../../runtime/heap'
import { restrictTerm, type Attachments } from './attachments'
import { FIRST_GROUP, type Layout } from './layout'
import { Level, type CoarseData, type CoarseLevel, type Hierarchy } from './level'
import type { Sweeper } from './sweeper'

const MOMENT_BYTES = 432
/** Coarse cells tie neighboring struts together, and too stiffly. Going back to the cheapest level makes up for much of that. */
const REVISITS = 2

interface ChebyshevStep {
  momentum: number
  step: number
}

/**
 * The steps of Chebyshev's iteration on the eigenvalues from about a tenth to 1. D holds the matrix's absolute row sums, so no
 * eigenvalue of D⁻¹A is above 1, and none has to be estimated.
 */
function chebyshevSteps(degree: number): ChebyshevStep[] {
  const lowest = 0.15 / degree ** 0.5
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
  private readonly steps: ChebyshevStep[]
  /** Vectors for `revisit`, on the level that does it. */
  private readonly extra?: Record<'residual' | 'zero' | 'kept', Float32Array>

  constructor(
    hierarchy: Hierarchy,
    layout: Layout,
    private readonly coarser: CoarseLevel,
  ) {
    super(hierarchy, layout, coarser.depth - 1)
    const isLast = !(coarser instanceof SmoothedLevel)
    // The first stencil level is large enough to be bound by memory, so its neighbors do most of its smoothing.
    this.steps = chebyshevSteps(this.depth === 0 || isLast ? 2 : this.depth === 1 ? 1 : 3)
    if (isLast && this.depth > 1)
      this.extra = { residual: this.createVector(), zero: this.createVector(), kept: this.createVector() }
    this.cellRows = layout.cellRows(hierarchy.arena)
    this.children = coarser.layout.children(layout, hierarchy.arena)
    this.parents = layout.parents(coarser.layout, hierarchy.arena)
  }

  cycle(): void {
    const { load } = this
    this.smoothFromZero(load)
    this.findResidual(load, this.spare)
    this.correct(this.spare)
    for (let visit = 0; this.extra && visit < REVISITS; visit++) this.revisit()
    this.smooth(load, false)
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
    this.hierarchy.compute.interrupt()
    coarser.update({ stiffness, mass, springs: data.springs, term: restrictTerm(data.term, coarser.layout) }, scratch)
  }

  private smoothFromZero(load: Float32Array): void {
    const { attachments, inverse, solution } = this
    attachments.remember(0, load)
    this.runOnGroups('startSmoothing', 3, this.steps[0].step, inverse.byteOffset, load.byteOffset, solution.byteOffset)
    attachments.mendChange(solution)
    this.smooth(load, true)
  }

  private smooth(load: Float32Array, fromZero: boolean): void {
    for (let i = fromZero ? 1 : 0; i < this.steps.length; i++) {
      const { momentum, step } = this.steps[i]
      const { solution: x, spare: out, attachments } = this
      const hasEarlier = i > (fromZero ? 1 : 0)
      const [recall, earlier] = hasEarlier ? [-momentum, out] : [0, x]
      attachments.remember(1 + momentum, x, recall, earlier)
      const others = [load, this.inverse, earlier].map((vector) => vector.byteOffset)
      this.sweeper.run('smooth', x.byteOffset, out.byteOffset, ...others, 1 + momentum, recall, step)
      attachments.mendChange(out, step, x)
      this.solution = out
      this.spare = x
    }
  }

  private findResidual(load: Float32Array, out: Float32Array): void {
    const { solution } = this
    this.sweeper.run('residual', solution.byteOffset, out.byteOffset, load.byteOffset, this.inverse.byteOffset)
    this.attachments[this.depth === 0 ? 'softenResidual' : 'completeResidual'](out, solution)
  }

  private correct(residual: Float32Array): void {
    const { coarser, attachments, solution, inverse } = this
    const isFinest = this.depth === 0
    coarser.runOnGroups('restrict', 30, this.children, residual.byteOffset, coarser.load.byteOffset)
    coarser.cycle()
    if (isFinest) attachments.remember(1, solution)
    this.runOnGroups('prolong', 6, this.parents, coarser.solution.byteOffset, inverse.byteOffset, solution.byteOffset)
    if (isFinest) attachments.mendChange(solution)
  }

  /**
   * Smooths, and corrects from the factored level again. That level has left nothing of the old residual, so it is given
   * only what the smoothing added. The rest would be round-off, which the softest modes blow up.
   */
  private revisit(): void {
    const { residual, zero, kept } = this.extra!
    const total = this.solution
    this.findResidual(this.load, residual)
    this.solution = kept
    this.smoothFromZero(residual)
    this.findResidual(zero, residual)
    this.runOnGroups('addSingles', 3, this.solution.byteOffset, total.byteOffset)
    this.extra!.kept = this.solution
    this.solution = total
    this.correct(residual)
  }
}
