/** One step on the way from design variables to density. Neither method changes its argument. */
export interface DesignMap {
  forward(input: Float64Array): Float64Array
  /** Turns ∂f/∂output into ∂f/∂input, at the last `forward`. */
  backward(gradient: Float64Array): Float64Array
}
