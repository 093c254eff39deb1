import { cellVolume, cornerCount, cornerNode } from '../../../core/grid'
import type { Structure } from '../../structure'

export type MassOperator = (x: Float64Array, out: Float64Array) => void

/** The thesis's fourth scheme: each node's lumped mass follows the mass curve at the mean density of its elements. */
export function nodalMass({ mesh, share, density, part, interpolation }: Structure): MassOperator {
  const corners = cornerCount(mesh.grid)
  const shares = new Float64Array(mesh.nodeCount)
  const filled = new Float64Array(mesh.nodeCount)
  for (let element = 0; element < mesh.elementCount; element++)
    for (let corner = 0; corner < corners; corner++) {
      const node = cornerNode(mesh, element, corner)
      shares[node] += share[element]
      filled[node] += share[element] * density[element]
    }
  const corner = ((part.material.density ?? 0) * cellVolume(mesh.grid)) / corners
  const masses = shares.map((total, node) => corner * total * interpolation.mass.value(filled[node] / total))
  return (x, out) => {
    for (let i = 0; i < x.length; i++) out[i] = masses[Math.floor(i / part.dimension)] * x[i]
  }
}
