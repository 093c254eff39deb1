import { InputError } from '../core/errors'
import { elementCenter, unravel } from '../core/grid'
import { norm, subtract, vec3At } from '../core/vector'
import type { Patch } from '../fem/boundary/patch'
import type { Structure } from '../fem/structure'
import { voxelize } from '../geometry/voxel/voxelize'

/** In elements: one layer under a face on the grid, and a closed collar around a bore that is not. */
const SKIN_DEPTH = 1.45

export function markSkin({ grid: { mesh } }: Structure, patch: Patch, solid: Uint8Array): void {
  const { counts, spacing } = mesh.grid
  const reach = SKIN_DEPTH * spacing[0]
  for (let sample = 0; sample < patch.count; sample++) {
    const position = vec3At(patch.positions, sample)
    const [ci, cj, ck] = unravel(mesh.cells[patch.elements[sample]], counts)
    solid[patch.elements[sample]] = 1
    for (let k = Math.max(ck - 1, 0); k <= Math.min(ck + 1, counts[2] - 1); k++)
      for (let j = Math.max(cj - 1, 0); j <= Math.min(cj + 1, counts[1] - 1); j++)
        for (let i = Math.max(ci - 1, 0); i <= Math.min(ci + 1, counts[0] - 1); i++) {
          const element = mesh.elementAt[i + counts[0] * (j + counts[1] * k)]
          if (element < 0 || solid[element]) continue
          if (norm(subtract(elementCenter(mesh, element), position)) <= reach) solid[element] = 1
        }
  }
}

/** 1 for each element that the optimizer may not remove. `skins` adds the material under supports and loads. */
export function findKeptSolid(structure: Structure, skins: boolean): Uint8Array {
  const { part } = structure
  const { mesh, volumeFraction } = structure.grid
  const solid = new Uint8Array(mesh.elementCount)
  part.keepSolid.forEach((shape, index) => {
    const kept = voxelize(shape, mesh.grid)
    if (!structure.exported && !mesh.cells.some((cell) => kept[cell] > 0)) {
      const reason = `lies outside the design space. ${part.extent}: move the region, or check the units.`
      throw new InputError(reason, [...part.path, 'keepSolid', index])
    }
    mesh.cells.forEach((cell, element) => (solid[element] |= Number(kept[cell] >= 0.5 * volumeFraction[element])))
  })
  if (skins) for (const patch of structure.faces.loaded) markSkin(structure, patch, solid)
  return solid
}
