/** The smooth step (tanh βη + tanh β(x − η)) / (tanh βη + tanh β(1 − η)) of Wang, Lazarov and Sigmund (2011). */
export class Projection {
  private readonly offset: number
  private readonly span: number

  constructor(
    private readonly sharpness: number,
    private readonly threshold: number,
  ) {
    this.offset = Math.tanh(sharpness * threshold)
    this.span = this.offset + Math.tanh(sharpness * (1 - threshold))
  }

  /** `steps` receives each tanh β(x − η), which `backward` needs. */
  forward(input: Float64Array, steps: Float64Array, output: Float64Array): void {
    const { sharpness, threshold, offset, span } = this
    for (let e = 0; e < input.length; e++) {
      steps[e] = 1 - 2 / (Math.exp(2 * sharpness * (input[e] - threshold)) + 1)
      output[e] = (offset + steps[e]) / span
    }
  }

  /** Turns ∂f/∂output into ∂f/∂input, in place. */
  backward(steps: Float64Array, gradient: Float64Array): void {
    const factor = this.sharpness / this.span
    for (let e = 0; e < gradient.length; e++) gradient[e] *= factor * (1 - steps[e] * steps[e])
  }
}
