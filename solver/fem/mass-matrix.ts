import type { Operator } from '../algebra/eigen/search-space'
import { addLowRankProduct } from '../algebra/sparse-vectors'
import type { Connections } from './boundary/connections'
import type { ElementMass, MassKind } from './materials/material-field'

/** The consistent mass of a structure's present design, with the masses on its connections. */
export class MassMatrix {
  private readonly elements: ElementMass

  constructor(
    private readonly connections: Connections,
    kind: MassKind,
  ) {
    this.elements = connections.structure.material.mass(kind)
  }

  /** The mass density of each element. */
  get weights(): Float64Array {
    return this.elements.weights()
  }

  readonly apply: Operator = (x, out) => {
    this.connections.structure.material.operators.applyMass(this.weights, x, out)
    addLowRankProduct(this.connections.mass, x, out)
  }

  times(x: Float64Array): Float64Array {
    const out = new Float64Array(x.length)
    this.apply(x, out)
    return out
  }

  /** gradient += factor · ∂(aᵀMb)/∂ρ */
  addGradient(gradient: Float64Array, factor: number, a: Float64Array, b: Float64Array): void {
    this.elements.addGradient(gradient, factor, a, b)
  }
}
