import type { VectorOps } from '../../runtime/vector-ops'

/** The Heaviside projection (tanh βη + tanh β(x − η)) / (tanh βη + tanh β(1 − η)) of Wang, Lazarov and Sigmund (2011). */
export class Projection {
  private readonly offset: number
  private readonly span: number

  constructor(
    private readonly vectorOps: VectorOps,
    private readonly beta: number,
    private readonly threshold: number,
  ) {
    this.offset = Math.tanh(beta * threshold)
    this.span = this.offset + Math.tanh(beta * (1 - threshold))
  }

  /** `steps` receives each tanh β(x − η), which `backward` needs. */
  forward(input: Float64Array, steps: Float64Array, output: Float64Array): void {
    const { beta, threshold, offset, span } = this
    const numbers = [beta, threshold, offset, span]
    const count = input.length
    this.vectorOps.pass({
      kernel: 'projectDensity',
      count,
      nanoseconds: 8,
      writes: [steps, output],
      reads: [input],
      numbers,
    })
  }

  /** Turns ∂f/∂output into ∂f/∂input, in place. */
  backward(steps: Float64Array, gradient: Float64Array): void {
    this.vectorOps.each('projectGradient', [gradient], [steps], [this.beta / this.span])
  }
}
