import { cornerCount, cornerNode, type GridMesh } from '../../core/grid'

/** Which nodes each element couples. Unknown c of node n is number `n * unknownsPerNode + c`. */
export interface ElementGraph {
  unknownsPerNode: number
  nodeCount: number
  elementCount: number
  nodeCountOf(element: number): number
  nodeOf(element: number, index: number): number
}

export function gridGraph(mesh: GridMesh, unknownsPerNode: number): ElementGraph {
  const corners = cornerCount(mesh.grid)
  return {
    unknownsPerNode,
    nodeCount: mesh.nodeCount,
    elementCount: mesh.elementCount,
    nodeCountOf: () => corners,
    nodeOf: (element, corner) => cornerNode(mesh, element, corner),
  }
}
