import type { Grid } from '../../core/grid'
import type { Structure } from '../../fem/structure'
import { createConvolution } from '../../kernels/convolution'
import type { Convolution } from '../../kernels/types'

export type Weighting = 'cone' | 'mean'

/** The sum of a convolution's weights far from any boundary. */
export function kernelTotal({ dimension, spacing }: Grid, radius: number, weighting: Weighting): number {
  const span = Math.ceil(radius / spacing[0])
  const depth = dimension === 3 ? span : 0
  let total = 0
  for (let k = -depth; k <= depth; k++)
    for (let j = -span; j <= span; j++)
      for (let i = -span; i <= span; i++) {
        const weight = radius - spacing[0] * Math.hypot(i, j, k)
        if (weight > 0) total += weighting === 'cone' ? weight : 1
      }
  return total
}

/** A weighted mean over a neighbourhood, Σⱼ wₑⱼ sⱼ xⱼ / Σⱼ wₑⱼ sⱼ. Each neighbour counts by its volume fraction s. */
export class DensityFilter {
  private readonly convolution: Convolution
  private readonly volumeFraction: Float64Array
  private readonly totals: Float64Array

  constructor(
    private readonly structure: Structure,
    readonly radius: number,
    private readonly weighting: Weighting = 'cone',
  ) {
    this.convolution = structure.resources.own(
      createConvolution(structure.compute, structure.grid.mesh, radius, weighting),
    )
    this.volumeFraction = structure.grid.volumeFraction
    this.totals = structure.discretization.allocate(this.volumeFraction.length)
    this.convolution.apply(this.volumeFraction, this.totals)
  }

  /**
   * Counts the outside of the design space as void, except near the marked elements. Otherwise a member that lies along the
   * boundary would count twice its thickness.
   */
  padWithVoid(marked: Uint8Array): void {
    const full = kernelTotal(this.structure.grid.mesh.grid, this.radius, this.weighting)
    const near = this.forward(Float64Array.from(marked))
    this.totals.forEach((total, e) => (this.totals[e] = full + Math.min(1, 20 * near[e]) * (total - full)))
  }

  /** `output` may be the input. */
  forward(input: Float64Array, output: Float64Array = new Float64Array(input.length)): Float64Array {
    const { volumeFraction, totals } = this
    const { vectorOps } = this.structure
    vectorOps.multiply(output, volumeFraction, input)
    this.convolution.apply(output, output)
    vectorOps.divide(output, output, totals)
    return output
  }

  /** Turns ∂f/∂output into ∂f/∂input, in place. */
  backward(gradient: Float64Array): void {
    const { volumeFraction, totals } = this
    const { vectorOps } = this.structure
    vectorOps.divide(gradient, gradient, totals)
    this.convolution.apply(gradient, gradient)
    vectorOps.multiply(gradient, gradient, volumeFraction)
  }

  /** Sigmund's sensitivity filter, in place: the mean of x · ∂f/∂x, over x. It is a heuristic, and the gradient of nothing. */
  smoothSensitivity(gradient: Float64Array, density: Float64Array): void {
    const { volumeFraction } = this
    for (let e = 0; e < gradient.length; e++) gradient[e] *= density[e] / volumeFraction[e]
    this.forward(gradient, gradient)
    for (let e = 0; e < gradient.length; e++) gradient[e] *= volumeFraction[e] / Math.max(density[e], 1e-3)
  }
}
