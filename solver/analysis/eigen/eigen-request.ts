import { modeStorage, type EigenRequest } from '../../algebra/eigen/lobpcg'
import { unknownsOf } from '../../fem/discretizations/discretization'
import type { SupportedSystem } from '../supported-system'

/** Gives requests for some number of modes, each of which starts from the last modes, however many those were. */
export function eigenRequests({ model, structure }: SupportedSystem, name: string): (count: number) => EigenRequest {
  const last = model.state.declarePerRealization(name, () => ({ shapes: new Float64Array() }))
  return (count) => {
    const state = last()
    const length = modeStorage(count, unknownsOf(structure.discretization))
    if (state.shapes.length !== length) {
      const resized = new Float64Array(length)
      resized.set(state.shapes.subarray(0, length))
      state.shapes = resized
    }
    const { vectorOps, compute } = structure
    return { vectorOps, count, start: state.shapes, tolerance: model.tolerance, interrupt: compute.interrupt }
  }
}
