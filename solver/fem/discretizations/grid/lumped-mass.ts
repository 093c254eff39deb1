import type { Operator } from '../../../algebra/eigen/search-space'
import { cellVolume, cornerCount, cornerNode } from '../../../core/grid'
import type { Curve } from '../../materials/interpolation'
import type { GridShape } from './grid-shape'

export function lumpedMass(
  { mesh, volumeFraction }: GridShape,
  solidDensity: number,
  density: Float64Array,
  curve: Curve,
): Operator {
  const corners = cornerCount(mesh.grid)
  const volumeFractions = new Float64Array(mesh.nodeCount)
  const filled = new Float64Array(mesh.nodeCount)
  for (let element = 0; element < mesh.elementCount; element++)
    for (let corner = 0; corner < corners; corner++) {
      const node = cornerNode(mesh, element, corner)
      volumeFractions[node] += volumeFraction[element]
      filled[node] += volumeFraction[element] * density[element]
    }
  const corner = (solidDensity * cellVolume(mesh.grid)) / corners
  const masses = volumeFractions.map((total, node) => corner * total * curve.value(filled[node] / total))
  return (x, out) => {
    for (let i = 0; i < x.length; i++) out[i] = masses[Math.floor(i / mesh.grid.dimension)] * x[i]
  }
}
