import type { DesignMap } from './map'

/** The smooth step (tanh βη + tanh β(x − η)) / (tanh βη + tanh β(1 − η)) of Wang, Lazarov and Sigmund (2011). */
export class Projection implements DesignMap {
  private readonly offset: number
  private readonly span: number
  private steps = new Float64Array()

  constructor(
    private readonly sharpness: number,
    private readonly threshold: number,
  ) {
    this.offset = Math.tanh(sharpness * threshold)
    this.span = this.offset + Math.tanh(sharpness * (1 - threshold))
  }

  forward(input: Float64Array): Float64Array {
    const { sharpness, threshold, offset, span } = this
    const steps = (this.steps = new Float64Array(input.length))
    const output = new Float64Array(input.length)
    for (let e = 0; e < input.length; e++) {
      steps[e] = 1 - 2 / (Math.exp(2 * sharpness * (input[e] - threshold)) + 1)
      output[e] = (offset + steps[e]) / span
    }
    return output
  }

  backward(gradient: Float64Array): Float64Array {
    const { steps } = this
    const factor = this.sharpness / this.span
    const output = new Float64Array(gradient.length)
    for (let e = 0; e < gradient.length; e++) output[e] = gradient[e] * factor * (1 - steps[e] * steps[e])
    return output
  }
}
