import type { Grid } from '../../core/grid'
import type { Vec3 } from '../../core/vector'
import type { DesignMap } from '../maps/map'

/** Lists that share out the cells of a grid: line i is `members` from `starts[i]` up to `starts[i + 1]`. */
export interface Lines {
  starts: Int32Array
  members: Int32Array
}

/**
 * Straight rows of cells, each running against `direction`, as a tool or mould from that side meets them. A slanted
 * direction gives sheared rows. `memberAt` names each cell's member, or gives -1 to leave the cell out.
 */
export function linesAgainst({ counts }: Grid, direction: Vec3, memberAt: (cell: number) => number): Lines {
  const main = direction.reduce((best, value, axis) => (Math.abs(value) > Math.abs(direction[best]) ? axis : best), 0)
  const [u, v] = [0, 1, 2].filter((axis) => axis !== main)
  const strides = [1, counts[0], counts[0] * counts[1]]
  const shiftsAlong = (axis: number): number[] =>
    Array.from({ length: counts[main] }, (_, layer) => Math.round((layer * direction[axis]) / direction[main]))
  const [shiftsU, shiftsV] = [shiftsAlong(u), shiftsAlong(v)]
  const [lastU, lastV] = [shiftsU[counts[main] - 1], shiftsV[counts[main] - 1]]
  const starts = [0]
  const members: number[] = []
  for (let baseV = -Math.max(lastV, 0); baseV < counts[v] - Math.min(lastV, 0); baseV++) {
    for (let baseU = -Math.max(lastU, 0); baseU < counts[u] - Math.min(lastU, 0); baseU++) {
      for (let step = 0; step < counts[main]; step++) {
        const layer = direction[main] > 0 ? counts[main] - 1 - step : step
        const i = baseU + shiftsU[layer]
        const j = baseV + shiftsV[layer]
        if (i < 0 || j < 0 || i >= counts[u] || j >= counts[v]) continue
        const member = memberAt(layer * strides[main] + i * strides[u] + j * strides[v])
        if (member >= 0) members.push(member)
      }
      if (members.length > starts[starts.length - 1]) starts.push(members.length)
    }
  }
  return { starts: Int32Array.from(starts), members: Int32Array.from(members) }
}

export function forEachLine({ starts, members }: Lines, visit: (line: Int32Array) => void): void {
  for (let i = 0; i + 1 < starts.length; i++) visit(members.subarray(starts[i], starts[i + 1]))
}

/** Every member takes the mean of its line. The map is symmetric, so it is its own transpose. */
export function meanOverLines(lines: Lines): DesignMap {
  const average = (values: Float64Array): Float64Array => {
    const output = new Float64Array(values.length)
    forEachLine(lines, (line) => {
      const mean = line.reduce((total, element) => total + values[element], 0) / line.length
      for (const element of line) output[element] = mean
    })
    return output
  }
  return { forward: average, backward: average }
}
