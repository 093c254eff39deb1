import { elementCenter, unravel } from '../../core/grid'
import { norm, subtract } from '../../core/vector'
import { elementNear } from '../../fem/discretizations/grid/locate'
import type { Structure } from '../../fem/structure'
import { reentrantEdgePoints } from '../../geometry/features/reentrant-edges'

/** The elements within `radius` of each point on an inner corner of the design space, where none is kept solid. */
export function findNotches(
  { grid: { mesh, surface } }: Structure,
  kept: Uint8Array,
  radius: number,
  angle?: number,
): number[][] {
  const { counts, spacing } = mesh.grid
  const span = Math.ceil(radius / spacing[0]) + 1
  return reentrantEdgePoints(surface, spacing[0], angle).flatMap((point) => {
    const nearest = elementNear(mesh, point, 1)
    if (nearest < 0) return []
    if (mesh.grid.dimension === 2) point[2] = 0
    const [ci, cj, ck] = unravel(mesh.cells[nearest], counts)
    const around: number[] = []
    for (let k = Math.max(ck - span, 0); k <= Math.min(ck + span, counts[2] - 1); k++)
      for (let j = Math.max(cj - span, 0); j <= Math.min(cj + span, counts[1] - 1); j++)
        for (let i = Math.max(ci - span, 0); i <= Math.min(ci + span, counts[0] - 1); i++) {
          const element = mesh.elementAt[i + counts[0] * (j + counts[1] * k)]
          if (element >= 0 && norm(subtract(elementCenter(mesh, element), point)) <= radius) around.push(element)
        }
    return around.some((element) => kept[element]) ? [] : [around]
  })
}
