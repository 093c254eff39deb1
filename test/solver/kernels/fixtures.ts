import { buildGridMesh, elementNodes, unravel, type GridMesh } from '../../../solver/core/grid'

export function randomSource(seed: number) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32
}

export function randomVector(length: number, seed: number, low = -1, high = 1) {
  const random = randomSource(seed)
  return Float64Array.from({ length }, () => low + (high - low) * random())
}

/** Two counts make a 2D mesh. */
export function boxMesh(size: number[], keep: (i: number, j: number, k: number) => boolean = () => true): GridMesh {
  const dimension = size.length as 2 | 3
  const counts: [number, number, number] = [size[0], size[1], size[2] ?? 1]
  const all = Int32Array.from({ length: counts[0] * counts[1] * counts[2] }, (_, cell) => cell)
  const cells = all.filter((cell) => keep(...unravel(cell, counts)))
  return buildGridMesh(
    { dimension, origin: [0, 0, 0], spacing: [0.5, 0.5, dimension === 3 ? 0.5 : 0.2], counts },
    cells,
  )
}

export function elementUnknowns(mesh: GridMesh, element: number) {
  const { dimension } = mesh.grid
  return elementNodes(mesh, element).flatMap((node) => [0, 1, 2].slice(0, dimension).map((c) => node * dimension + c))
}

/** Σₑ matrixOf(e) xₑ, the slow and plain way. */
export function assembledProduct(mesh: GridMesh, matrixOf: (element: number) => ArrayLike<number>, x: Float64Array) {
  const out = new Float64Array(x.length)
  for (let element = 0; element < mesh.elementCount; element++) {
    const [unknowns, matrix] = [elementUnknowns(mesh, element), matrixOf(element)]
    const size = unknowns.length
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) out[unknowns[i]] += matrix[i * size + j] * x[unknowns[j]]
  }
  return out
}

export function relativeDifference(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  let [difference, size] = [0, 0]
  for (let i = 0; i < expected.length; i++) {
    difference += (actual[i] - expected[i]) ** 2
    size += expected[i] ** 2
  }
  return Math.sqrt(difference / size)
}
