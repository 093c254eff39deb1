import { unravel } from '../core/grid'
import { findPieces } from '../fem/discretizations/grid/pieces'
import type { Structure } from '../fem/structure'

function forEachAround(
  { grid: { mesh } }: Structure,
  element: number,
  visit: (other: number, distance: number) => void,
): void {
  const [nx, ny, nz] = mesh.grid.counts
  const [ci, cj, ck] = unravel(mesh.cells[element], mesh.grid.counts)
  for (let k = Math.max(ck - 1, 0); k <= Math.min(ck + 1, nz - 1); k++)
    for (let j = Math.max(cj - 1, 0); j <= Math.min(cj + 1, ny - 1); j++)
      for (let i = Math.max(ci - 1, 0); i <= Math.min(ci + 1, nx - 1); i++) {
        const other = mesh.elementAt[i + nx * (j + ny * k)]
        if (other >= 0) visit(other, Math.sqrt((i - ci) ** 2 + (j - cj) ** 2 + (k - ck) ** 2))
      }
}

/** The shortest way through the design space between two pieces. Costs are whole numbers, so buckets order them. */
function shortestPath(
  structure: Structure,
  density: ArrayLike<number>,
  pieceOf: Int32Array,
  from: number,
  to: number,
): number[] {
  const cost = new Int32Array(pieceOf.length).fill(2 ** 31 - 1)
  const previous = new Int32Array(pieceOf.length).fill(-1)
  const buckets: number[][] = [[]]
  pieceOf.forEach((piece, element) => {
    if (piece !== from) return
    cost[element] = 0
    buckets[0].push(element)
  })
  for (let reached = 0; reached < buckets.length; reached++) {
    for (const element of buckets[reached] ?? []) {
      if (cost[element] < reached) continue
      if (pieceOf[element] === to) {
        const path = [element]
        while (previous[path[0]] >= 0) path.unshift(previous[path[0]])
        return path
      }
      forEachAround(structure, element, (other, distance) => {
        // Void and cut cells cost more, which keeps the bridge on what material there is, and off thin edges.
        const next =
          reached +
          Math.ceil(((7 - 6 * density[other]) * distance) / Math.max(structure.grid.volumeFraction[other], 0.1))
        if (next >= cost[other]) return
        cost[other] = next
        previous[other] = element
        ;(buckets[next] ??= []).push(other)
      })
    }
  }
  return []
}

/**
 * A bolt that carries little can be left floating, but the designer still needs it on the part. Gives the elements of
 * thin bridges that join each loose piece with kept material to the largest piece.
 */
export function findBridges(
  structure: Structure,
  solid: Uint8Array,
  density: ArrayLike<number> = structure.design.density,
  level = 0.5,
): number[] {
  const { mesh, volumeFraction } = structure.grid
  const cells = mesh.cells.filter((_, element) => density[element] >= level)
  const { count, labels } = findPieces(mesh.grid, cells)
  const pieceOf = new Int32Array(mesh.elementCount).fill(-1)
  const sizes = new Float64Array(count)
  const kept = new Float64Array(count)
  cells.forEach((cell, i) => {
    const element = mesh.elementAt[cell]
    pieceOf[element] = labels[i]
    sizes[labels[i]] += volumeFraction[element]
    kept[labels[i]] += solid[element] * volumeFraction[element]
  })
  const main = sizes.reduce((best, size, piece) => (size > sizes[best] ? piece : best), 0)
  const bridges = new Set<number>()
  kept.forEach((amount, piece) => {
    if (piece === main || amount < 0.5) return
    for (const element of shortestPath(structure, density, pieceOf, piece, main)) {
      forEachAround(structure, element, (other, distance) => distance < 1.5 && bridges.add(other))
    }
  })
  return [...bridges]
}
