import { addScaled } from '../../../core/arrays'
import { add, scale, vec3At, type Vec3 } from '../../../core/vector'
import type { Patch } from '../../boundary/patch'
import type { CellMesh } from './cell-mesh'
import type { ElementBasis } from './numbering'
import type { Placed } from './placement'
import { combinations } from './serendipity'
import { facingOf } from './stress-points'

/**
 * A tie is this much stiffer than its element. Polynomials can vanish on a plane of the cell, but on other faces a
 * stiffer tie would lock the element. What it gives is part of the error, and falls with the cell's size.
 */
const PENALTY = { exact: 1e4, cut: 200 }
/** As many as a quadratic has terms along a line. */
const BINS = 3

/** Springs from an element to some nodes on its surface. Row r of `basis` is the stretch of spring r. */
export interface Tie extends ElementBasis {
  host: number
  stiffness: number[]
}

interface Cluster {
  samples: number[]
  penalty: number
}

/** Parts one element's samples into small stretches of surface. */
function clustersOf(mesh: CellMesh, { patch, points }: Placed, samples: number[]): Cluster[] {
  const cell = mesh.cells[patch.elements[samples[0]]]
  const locals = samples.map((i) => cell.toLocal(points[i]))
  const low = [0, 1, 2].map((axis) => locals.reduce((least, local) => Math.min(least, local[axis]), Infinity))
  const spans = low.map((least, axis) => locals.reduce((most, local) => Math.max(most, local[axis] - least), 0))
  const isFlat = spans.slice(0, mesh.dimension).some((span) => span < 1e-3)
  const bins = new Map<number, number[]>()
  samples.forEach((i, k) => {
    const binOf = (axis: number): number => Math.floor((BINS * (locals[k][axis] - low[axis])) / (spans[axis] + 3e-3))
    const key = binOf(0) + BINS * (binOf(1) + BINS * (binOf(2) + BINS * facingOf(vec3At(patch.normals, i))))
    if (!bins.get(key)?.push(i)) bins.set(key, [i])
  })
  return [...bins.values()].map((own) => ({
    samples: own,
    penalty: isFlat || patch.kind !== 'faces' ? PENALTY.exact : PENALTY.cut,
  }))
}

/**
 * A cell's nodes do not lie on the surface. So a held surface gets nodes of its own, each tied to the mean displacement
 * around it. Supports and couplings then treat them as any others.
 */
export class Ties {
  readonly list: Tie[] = []
  /** Of the nodes that follow the mesh's own. */
  readonly positions: Vec3[] = []
  readonly hosts: number[] = []

  constructor(private readonly mesh: CellMesh) {}

  /** Gives the node of each sample. */
  add(placed: Placed): Int32Array {
    const { patch } = placed
    const nodes = new Int32Array(patch.count)
    const byElement = new Map<number, number[]>()
    patch.elements.forEach((element, i) => byElement.get(element)?.push(i) ?? byElement.set(element, [i]))
    const { count } = this.mesh.element
    for (const [host, samples] of byElement) {
      const clusters = clustersOf(this.mesh, placed, samples)
      for (let first = 0; first < clusters.length; first += count)
        this.tie(host, placed, clusters.slice(first, first + count), nodes)
    }
    return nodes
  }

  private tie(host: number, { patch, points }: Placed, clusters: Cluster[], nodeOfSample: Int32Array): void {
    const { mesh } = this
    const { count } = mesh.element
    const own = mesh.bases[host]
    const tie: Tie = {
      host,
      nodes: [...own.nodes],
      basis: new Float64Array(count * (own.nodes.length + clusters.length)),
      stiffness: [],
    }
    clusters.forEach(({ samples, penalty }, row) => {
      const measure = samples.reduce((total, i) => total + patch.weights[i], 0)
      const mean = new Float64Array(count)
      let center: Vec3 = [0, 0, 0]
      for (const i of samples) {
        addScaled(mean, patch.weights[i] / measure, mesh.monomialsAt(host, points[i]))
        center = add(center, scale(points[i], patch.weights[i] / measure))
        nodeOfSample[i] = mesh.positions.length + this.positions.length
      }
      combinations(own.basis, mean).forEach((weight, k) => (tie.basis[count * k + row] = weight))
      tie.basis[count * tie.nodes.length + row] = -1
      tie.nodes.push(mesh.positions.length + this.positions.length)
      tie.stiffness.push(penalty * this.lengthOf(patch.kind, measure, host))
      this.positions.push(center)
      this.hosts.push(host)
    })
    this.list.push(tie)
  }

  /** The stiffness of a cell's depth of material under a stretch of surface, at Young's modulus 1. */
  private lengthOf(kind: Patch['kind'], measure: number, host: number): number {
    const { boundary, cells, dimension } = this.mesh
    const side = cells[host].size * boundary.elementSize
    if (kind === 'faces') return measure / side
    return kind === 'edges' ? measure : dimension === 3 ? side : boundary.grid.spacing[2]
  }
}
