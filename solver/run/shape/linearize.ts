import { SolveError } from '../../core/errors'
import type { CellDiscretization } from '../../fem/discretizations/finite-cell/cell-discretization'
import type { Structure } from '../../fem/structure'
import type { Limit } from '../../optimize/measure'
import type { ShapeProblem } from '../../optimize/shape/step'
import type { Bounds } from '../../optimize/progress'
import { gradientsOf, type Term } from '../../optimize/responses/response'
import { linearize, rescaleSigned, rowFor, rowsWithin, type Row } from '../../optimize/rows'
import { SCHEDULE } from '../../optimize/schedule'
import type { BoundaryField } from '../../optimize/shape/boundary-field'
import { joinArrays, peakIndex, scaleInPlace } from '../../core/arrays'
import { measuresOf } from '../findings'
import type { Problem } from '../prepare'
import { withLevel, type MeshPlan } from './meshes'

export interface Linearized {
  /** Of the objective, and then of each limit. */
  values: number[]
  problem: ShapeProblem
}

/** A gradient by the densities of the exported shape's grid, as one by the moves of its surface points. */
function onSurface(
  { grid, material }: Structure,
  { shape }: CellDiscretization,
  byDensity: Float64Array,
): Float64Array {
  const { shownIn } = shape.points
  return material.operators.shape!.areas.map((area, point) => {
    const element = shownIn[point]
    return element < 0 ? 0 : (area * byDensity[element]) / (grid.volumeFraction[element] * grid.elementVolume)
  })
}

/** At each point of a part's surface, the largest ratio of a stress to what some row allows. Undefined if none watches it. */
function utilizationOf(structure: Structure, rows: Row[]): Float64Array | undefined {
  let largest: Float64Array | undefined
  for (const { measure, functions } of rows) {
    const peaks = functions.length > 0 ? (measure.response.peaks?.() ?? []) : []
    const top = Math.max(...peaks.map(({ values }) => values[peakIndex(values)]))
    const factor = (1 + Math.max(...functions.map(({ value }) => value))) / top
    for (const { values } of peaks.filter(({ loading }) => loading.structure === structure))
      largest = values.map((value, point) => Math.max(factor * value || 0, largest?.[point] ?? 0))
  }
  return largest
}

/** The goal and its gradients by the boundaries' moves, on finite cells that are refined as given. */
export function linearizeShapes(
  exported: Problem,
  fields: BoundaryField[],
  plans: MeshPlan[],
  aims: Bounds[],
): Promise<Linearized> {
  const { structures, services } = exported.model
  return withLevel(exported, plans, async (level) => {
    const { meshes } = level
    const measures: Limit[] = await level.bindMoving(measuresOf(exported.goal))
    const surfaces = meshes.map(({ shape: { points, boundary, average } }) => ({
      positions: points.positions
        .subarray(0, 3 * points.surfaceCount)
        .map((x, at) => boundary.grid.origin[at % 3] + x * boundary.elementSize),
      normals: average.smoothNormals,
    }))
    const pullBacks = fields.map((field, i) => field.pullBackFrom(surfaces[i]))
    const differentiate = (term: Term, factor: number): Float64Array => {
      const gradients = gradientsOf(term)
      const own = level.model.structures.map((structure, i) => {
        const byDensity = gradients.get(structures[i])
        const byPoint = byDensity ? onSurface(structure, meshes[i], byDensity) : gradients.get(structure)
        return byPoint ? pullBacks[i](byPoint) : new Float64Array(fields[i].variableCount)
      })
      const gradient = joinArrays(own)
      scaleInPlace(gradient, factor)
      return gradient
    }
    const values = measures.map(({ response, label }) => {
      response.adapt?.({ progress: 1, notchRadius: 0 })
      const value = response.value()
      if (Number.isNaN(value)) throw new SolveError(`${label} could not be computed for a shape.`)
      return value
    })
    // Only adjoints are left to solve, and they give no figure.
    level.model.tolerance = SCHEDULE.solverTolerance.stationary
    const [objective, ...limits] = measures
    const first = rowFor(objective, exported.goal!.objective.side, values[0])
    // The bounds on the moves keep the manufacturing rules.
    const rows = limits.flatMap((limit, i) => (limit.spec ? rowsWithin(limit, aims[i]) : []))
    for (const row of [first, ...rows]) {
      const { signed, volumeOf } = row.measure.response
      linearize(row, differentiate, (value) => !!signed || !!volumeOf || value > -SCHEDULE.shape.inactive)
      if (row.functions.length > 0) rescaleSigned(services.compute.vectorOps, row)
    }
    const utilizations = level.model.structures.map((structure, i) => {
      const atPoints = utilizationOf(structure, [first, ...rows])
      return atPoints && fields[i].largestNear(surfaces[i].positions, atPoints, SCHEDULE.shape.stressRatio.reach)
    })
    const constraints = rows.flatMap(({ functions }) => functions)
    return { values, problem: { objectives: first.functions, constraints, utilizations } }
  })
}
