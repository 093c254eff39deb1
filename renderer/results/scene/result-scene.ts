import { nodePosition, type GridMesh } from '../../../solver/core/grid'
import { add, scale, toVec3, vec3At, type Vec3 } from '../../../solver/core/vector'
import { boundsDiagonal } from '../../../solver/geometry/mesh/measure'
import { gridBounds } from '../../../solver/geometry/voxel/voxelize'
import { showNumber, shownUnit, showWithUnit, type ShownUnit } from '../../charts/shown-unit'
import { isCutAway, type Scene, type SceneItem, type SceneLabel, type Section } from '../../viewport/drawing/scene'
import { reachOf } from '../../viewport/geometry/bounds'
import { dice } from '../../viewport/geometry/dice'
import { toWorld } from '../../viewport/geometry/pose'
import { capOf } from '../../viewport/geometry/section-cap'
import { memo } from '../../viewport/memo'
import { mechanismScene, placementsOf, stacked } from '../../viewport/setup/mechanism-scene'
import { caseExtremes, DISPLACEMENT, type Case, type FieldKind, type PartState } from '../cases'
import { buildContour, colorScale, densityContour, extremesOf, positionOf, type ColorScale } from './contour'
import { courseOf, movesAt, poseAt, spreadSteps } from './motion'
import { displacementsAt, valueAtPoint, vertexDisplacements } from './sampling'
import type { Source } from './source'

/** How a field is coloured. Runs that stand side by side share one. */
export interface Coloring {
  field: FieldKind
  scale: ColorScale
  unit: ShownUnit
}

export interface Probe {
  part: string
  body?: string
  /** In the part's coordinates, undeformed. */
  at: Vec3
}

export interface Showing {
  shown?: Case
  step?: number
  coloring?: Coloring
  /** Zero or none draws the undeformed shape. */
  exaggeration?: number
  /** From -1 to 1 while a mode swings. */
  swing?: number
  section?: Section
  probes?: Probe[]
}

/** `top` replaces the largest value as the end of the scale. */
export function coloringOf(cases: Case[], field: FieldKind, { units }: Source, top?: number): Coloring | undefined {
  const extremes = cases.flatMap((each) => caseExtremes(each, field.name)).filter(({ least, most }) => least <= most)
  if (extremes.length === 0) return undefined
  const natural = colorScale(extremes, field.logarithmic)
  if (cases[0].relative) return { field, scale: natural, unit: { name: '', size: natural.high } }
  const high = top !== undefined && top > natural.low ? top : natural.high
  return { field, scale: { ...natural, high }, unit: shownUnit(field.quantity, units, Math.max(high, -natural.low)) }
}

/** Makes the largest displacement plain to see. What is large enough already is drawn true to scale. */
export function naturalExaggeration(shown: Case, { shapes }: Source): number {
  const largest = Math.max(0, ...caseExtremes(shown, DISPLACEMENT.name).map(({ most }) => most))
  const size = Math.max(...shapes.map(({ grid }) => boundsDiagonal(gridBounds(grid))))
  const factor = ((shown.motion ? 0.04 : 0.07) * size) / largest
  if (!Number.isFinite(factor) || largest === 0) return 1
  if (shown.relative) return factor
  const power = 10 ** Math.floor(Math.log10(factor))
  return factor < 3 ? 1 : power * ([5, 2].find((round) => round * power <= factor) ?? 1)
}

const bendableCap = memo(dice)
const plainContour = memo(densityContour)
const fieldContour = memo(
  (values: Float32Array, mesh: GridMesh, nodal: boolean, colors: ColorScale, opacity?: Uint8Array) =>
    buildContour({ mesh, values, nodal }, colors, opacity),
)

function partItems(state: PartState, { coloring, exaggeration, swing = 1, section }: Showing): SceneItem[] {
  const { shape, body, pose } = state
  const { surface, density, grid, part } = shape
  const values = coloring && state.field(coloring.field.name)
  const painted = values && fieldContour(values.values, values.mesh, values.nodal, coloring.scale, density)
  const moved = exaggeration ? state.displacement : undefined
  const key = `shape ${body ?? ''} ${part}`
  const item = (name: string, mesh: SceneItem['mesh'], color: SceneItem['color']): SceneItem => ({
    key: `${name} ${key}`,
    mesh,
    part,
    body,
    pose,
    color: painted ? 'part' : color,
    look: density ? 'fading' : 'solid',
    contour: painted ?? (density && plainContour(density, grid)),
    displacement: moved && vertexDisplacements(mesh, moved.mesh, moved.nodal),
    exaggeration: (exaggeration ?? 0) * swing,
  })
  const items = [{ ...item('surface', surface, density ? 'density' : shape.optimized ? 'design' : 'part'), section }]
  if (section && !density) {
    const cap = capOf(surface, section)
    const mesh = moved ? bendableCap(cap, grid) : cap
    items.push({ ...item('cap', mesh, 'cut'), section: undefined })
  }
  if (moved && !body) items.push({ key: `rest ${key}`, mesh: surface, color: 'faint', look: 'outline', pose, section })
  return items
}

function seenAt(state: PartState, at: Vec3, { exaggeration = 0, swing = 1 }: Showing): Vec3 {
  const { displacement, pose } = state
  const shift = displacement && vec3At(displacementsAt(at, displacement.mesh, displacement.nodal), 0)
  return toWorld(pose, shift ? add(at, scale(shift, exaggeration * swing)) : at)
}

export interface Peak {
  label: 'Max' | 'Min'
  value: number
  at: Vec3
  state: PartState
}

/** The value that matters most: the largest, but the least of a life or a safety factor. */
function peakOf(states: PartState[], { field }: Coloring): Peak | undefined {
  const lowest = /life|safety/i.test(field.name)
  const peaks = states.flatMap((state): Peak[] => {
    const values = state.field(field.name)
    if (!values) return []
    const { least, most, leastAt, mostAt } = extremesOf(values.values)
    const at = positionOf(values, lowest ? leastAt : mostAt)
    return least > most ? [] : [{ label: lowest ? 'Min' : 'Max', value: lowest ? least : most, at, state }]
  })
  return peaks.sort((a, b) => (lowest ? a.value - b.value : b.value - a.value))[0]
}

function valueLabels(states: PartState[], showing: Showing): SceneLabel[] {
  const { coloring, section, shown, probes = [] } = showing
  if (!coloring) return []
  const label = (key: string, state: PartState, at: Vec3, text: string): SceneLabel[] =>
    isCutAway(section, at, 0.01 * state.shape.grid.spacing[0])
      ? []
      : [
          {
            key,
            text,
            position: seenAt(state, at, showing),
            color: 'text',
            pinned: true,
            depth: state.shape.grid.dimension === 3 ? 1.5 * state.shape.grid.spacing[0] : undefined,
          },
        ]
  const labels = probes.flatMap(({ part, body, at }, i) => {
    const state = states.find((each) => each.shape.part === part && (!body || !each.body || each.body === body))
    const values = state?.field(coloring.field.name)
    const value = values ? valueAtPoint(values, at) : NaN
    return state
      ? label(`probe ${i}`, state, at, Number.isNaN(value) ? 'No value' : showWithUnit(value, coloring.unit))
      : []
  })
  // In an animation, the label would leap about.
  const peak = shown?.relative || shown?.motion ? undefined : peakOf(states, coloring)
  if (peak)
    labels.push(...label('peak', peak.state, peak.at, `${peak.label} ${showWithUnit(peak.value, coloring.unit)}`))
  return labels
}

/** All that is reached during the case, so that the view holds still while it plays. */
const caseReach = memo((shown: Case, source: Source, exaggeration: number): Vec3[] => {
  const { motion } = shown
  if (motion) {
    const steps = spreadSteps(motion)
    const reached = motion.bodies.flatMap((body) => {
      const surface = source.shapes.find(({ part }) => part === body.part)?.surface
      return surface ? steps.flatMap((step) => reachOf(surface, poseAt(body, step))) : []
    })
    return reachOf({ positions: reached.flat() })
  }
  const positions: number[] = []
  const sides = shown.animation === 'oscillate' ? [exaggeration, -exaggeration] : [exaggeration]
  for (const { displacement } of shown.sampled().flatMap(shown.states)) {
    if (!displacement) continue
    const { mesh, nodal } = displacement
    const { dimension } = mesh.grid
    for (let node = 0; node < mesh.nodeCount; node += Math.ceil(mesh.nodeCount / 1000)) {
      const shift = toVec3(nodal.subarray(node * dimension, (node + 1) * dimension))
      for (const side of sides) positions.push(...add(nodePosition(mesh, node), scale(shift, side)))
    }
  }
  return reachOf({ positions })
})

function statesOf(source: Source, { shown, step = 0 }: Showing): PartState[] {
  const plain = source.shapes.map((shape): PartState => ({ shape, field: () => undefined }))
  const states = shown ? shown.states(Math.min(step, shown.steps.length - 1)) : plain
  if (shown?.motion)
    return states.map((state) => ({
      ...state,
      pose: state.pose && stacked(source.study, state.body ?? '', state.pose),
    }))
  return states.flatMap((state) =>
    placementsOf(source.study, state.shape.part).map((placed) => ({ ...state, ...placed })),
  )
}

export interface ResultScene extends Scene {
  /** Such as "Max 903 MPa". */
  peak?: string
}

export function resultScene(source: Source, showing: Showing): ResultScene {
  const { shown, step = 0, coloring, exaggeration = 0 } = showing
  const states = statesOf(source, showing)
  const motion = shown?.motion
  const moves = motion ? movesAt(motion, Math.min(step, motion.times.length - 1)) : undefined
  const mechanism = source.study && mechanismScene(source.study, moves, motion && courseOf(motion))
  const peak = coloring && !shown?.relative ? peakOf(states, coloring) : undefined
  return {
    items: [...states.flatMap((state) => partItems(state, showing)), ...(mechanism?.items ?? [])],
    labels: valueLabels(states, showing),
    reach: [
      ...(motion ? [] : states.flatMap(({ shape, pose }) => reachOf(shape.surface, pose))),
      ...(mechanism?.reach ?? []),
      ...(shown && (motion || (exaggeration && !mechanism)) ? caseReach(shown, source, motion ? 0 : exaggeration) : []),
    ],
    peak: peak && coloring && `${peak.label} ${showNumber(peak.value, coloring.unit)}`,
  }
}
