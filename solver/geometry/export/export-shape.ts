import { dotProduct } from '../../core/arrays'
import type { Interrupt } from '../../core/errors'
import { cellVolume, type Grid } from '../../core/grid'
import { withBooleans, type Booleans, type Solid } from '../mesh/booleans'
import { meshVolume, shellVolumes, triangleCorners } from '../mesh/measure'
import { sectionLoops } from '../mesh/outline'
import { centroid } from '../mesh/polygon'
import { sweep } from '../mesh/primitives'
import { filterTriangles, labelShells } from '../mesh/topology'
import { treeOf } from '../mesh/triangle-tree'
import type { TriangleMesh } from '../types'
import { DensityField, PADDING, type Continuation } from '../voxel/density-field'
import { voxelize } from '../voxel/voxelize'
import { fitSkin, interpolate } from './fit-skin'
import { roundToSingle } from './single-precision'
import { offsetSkin, type Skin } from './skin'

export interface ExportRequest {
  /** With the keep-empty regions cut out. */
  designSpace: TriangleMesh
  grid: Grid
  /** The design space's volume fraction in each cell. */
  volumeFraction: Float32Array
  /** From 0 to 1 for each cell. Ignored where the fraction is 0. */
  density: Float32Array
  keepSolid: TriangleMesh[]
  keptContinuation?: Continuation
  /** The shape encloses at most this, and within 0.1% of it, if the density allows. It overrides `level`. */
  volume?: number
  /** The density at the surface; ½ by default. */
  level?: number
  /** From 0 for none to 10; 1 by default. */
  smoothing?: number
  interrupt: Interrupt
}

export interface ExportedShape {
  /** One closed piece in float32 coordinates, or no triangles if nothing is left. */
  surface: TriangleMesh
  volume: number
  level: number
  droppedPieces: number
  droppedVolume: number
}

const VOLUME_TOLERANCE = 1e-3
const MAX_SMOOTHING = 10
const LEVEL_MARGIN = 0.01
const MAX_LEVELS = 7
const MAX_OFFSETS = 8
/** In cells. A skin this near to its volume is moved there rather than traced again. */
const SMALL_OFFSET = 0.04
const LARGEST_OFFSET = 0.4
const SMALLEST_DETAIL = 0.01

/** Turns a density into a smooth, watertight solid that keeps the true faces of the design space. */
export function exportShape(request: ExportRequest): Promise<ExportedShape> {
  return withBooleans((booleans) => {
    const exporter = new Exporter(request, booleans)
    const { volume, level = 0.5 } = request
    return volume === undefined ? exporter.atLevel(level) : exporter.atVolume(volume)
  })
}

const clampLevel = (level: number): number => Math.max(LEVEL_MARGIN, Math.min(1 - LEVEL_MARGIN, level))

class Exporter {
  private readonly field: DensityField
  private readonly designSpace: Solid
  private readonly kept: Solid | undefined
  private readonly keptVolume: number = 0

  constructor(
    private readonly request: ExportRequest,
    private readonly booleans: Booleans,
  ) {
    const { grid, density, volumeFraction, keepSolid } = request
    this.designSpace = booleans.fromMesh(request.designSpace)
    let keptFraction: Float32Array | undefined
    if (keepSolid.length > 0) {
      this.kept = booleans.combine(
        'union',
        keepSolid.map((mesh) => booleans.fromMesh(mesh)),
      )
      const inside = booleans.toMesh(booleans.combine('intersect', [this.kept, this.designSpace]))
      this.keptVolume = meshVolume(inside)
      keptFraction = voxelize(inside, grid)
    }
    this.field = new DensityField(grid, density, volumeFraction, keptFraction, request.keptContinuation)
  }

  atLevel(level: number): ExportedShape {
    return this.cut(this.trace(clampLevel(level)).simplified(this.request.interrupt), clampLevel(level))
  }

  /** The level comes near the volume, and moving the skin by a sliver of a cell does the rest. */
  atVolume(limit: number): ExportedShape {
    const aim = limit * (1 - VOLUME_TOLERANCE / 2)
    const curve = this.field.volumeCurve()
    const steps = curve.length - 1
    const unit = cellVolume(this.request.grid)
    const levelFor = (cells: number): number => clampLevel(curve.findLastIndex((value) => value >= cells) / steps)
    let level = levelFor((aim - this.keptVolume) / unit)
    let [low, high] = [0, 1]
    let best: ExportedShape | undefined
    // The volume that the estimate counts and the solid lacks: chiefly the loose pieces.
    let loose = 0
    for (let attempt = 1; ; attempt++) {
      const skin = this.trace(level)
      const estimate = this.estimate(skin)
      const rate = this.growthRate(skin)
      const isLast = attempt === MAX_LEVELS || level === clampLevel(estimate - loose > aim ? 1 : 0)
      if (isLast || Math.abs(estimate - loose - aim) <= SMALL_OFFSET * rate) {
        const reach = isLast ? LARGEST_OFFSET : 3 * SMALL_OFFSET
        for (const shape of this.approach(skin, level, aim, estimate - loose - aim, loose, reach)) {
          if (shape.volume <= limit && shape.volume >= limit * (1 - VOLUME_TOLERANCE)) return shape
          if (!best || isBetter(shape, best, limit)) best = shape
          loose = shape.droppedVolume
        }
        if (isLast) return best!
        ;[low, high] = [0, 1]
      }
      const excess = estimate - loose - aim
      if (excess > 0) low = level
      else high = level
      level = levelFor(curve[Math.round(level * steps)] - excess / unit)
      if (!(level > low && level < high)) level = clampLevel((low + high) / 2)
    }
  }

  /** Offsets a skin to lose its excess volume, by no more than `reach` cells, and gives the solid after each step. */
  private *approach(
    traced: Skin,
    level: number,
    aim: number,
    firstExcess: number,
    loose: number,
    reach: number,
  ): Generator<ExportedShape> {
    const skin = traced.simplified(this.request.interrupt)
    const rate = this.growthRate(traced)
    let offset = 0
    const shed = (excess: number): boolean => {
      const next = Math.max(-reach, Math.min(reach, offset - excess / rate))
      if (rate === 0 || next === offset) return false
      offsetSkin(skin, next - offset)
      offset = next
      return true
    }
    // Estimates are cheaper than booleans, and one with little left to shed needs no other after it.
    for (let step = 0, excess = firstExcess; shed(excess) && step < 3; step++) {
      if (step > 0 && Math.abs(excess) < 3 * VOLUME_TOLERANCE * aim) break
      excess = this.estimate(skin) - loose - aim
    }
    for (let step = 0; step < MAX_OFFSETS; step++) {
      const shape = this.cut(skin, level)
      yield shape
      const excess = shape.volume - aim
      if ((reach < LARGEST_OFFSET && Math.abs(offset - excess / rate) > reach) || !shed(excess)) return
    }
  }

  private trace(level: number): Skin {
    return fitSkin(this.field, level, Math.min(this.request.smoothing ?? 1, MAX_SMOOTHING), this.request.interrupt)
  }

  private estimate(skin: Skin): number {
    return this.keptVolume + cellVolume(this.request.grid) * dotProduct(skin.volumeFractions(), this.field.free)
  }

  /** The volume gained by moving a skin outward by one cell. */
  private growthRate(skin: Skin): number {
    const weights = interpolate(this.field.free, this.field.grid, skin.positions)
    return cellVolume(this.request.grid) * dotProduct(skin.normals().areas, weights)
  }

  private cut(skin: Skin, level: number): ExportedShape {
    const { booleans, kept } = this
    const { grid, interrupt } = this.request
    interrupt()
    const mesh = booleans.scoped(() => {
      const { positions, triangles } = skin.toMesh(booleans)
      const placed = positions.map((value, at) => {
        const axis = at % 3
        return grid.origin[axis] + (axis < grid.dimension ? value - PADDING : value) * grid.spacing[axis]
      })
      const free = booleans.fromRoughMesh({ positions: placed, triangles })
      const solid = booleans.combine('intersect', [
        kept ? booleans.combine('union', [free, kept]) : free,
        this.designSpace,
      ])
      if (grid.dimension === 3) return booleans.toRoughMesh(solid)
      // Extruded afresh, so that the walls are upright and the front matches the back.
      const section = booleans.toMesh(solid)
      const loops = sectionLoops({ positions: section.positions, triangles: section.triangles })
      return { ...sweep(loops, booleans.triangulate(loops), [0, 0, grid.spacing[2]]), faces: undefined }
    })
    interrupt()
    const { piece, ...dropped } = largestPiece(mesh)
    const surface = roundToSingle(piece, SMALLEST_DETAIL * grid.spacing[0])
    return { surface, volume: meshVolume(surface), level, ...dropped }
  }
}

/** Any solid is better than none, and one within the limit is better than one above it. */
function isBetter(shape: ExportedShape, other: ExportedShape, limit: number): boolean {
  const miss = ({ volume }: ExportedShape): number =>
    volume === 0 ? Infinity : volume <= limit ? limit - volume : volume
  return miss(shape) < miss(other)
}

function largestPiece(mesh: TriangleMesh): { piece: TriangleMesh; droppedPieces: number; droppedVolume: number } {
  const shells = labelShells(mesh)
  const { labels } = shells
  const volumes = shellVolumes(mesh, shells)
  const largest = volumes.reduce((best, volume, shell) => (volume > volumes[best] ? shell : best), 0)
  const droppedPieces = Math.max(0, volumes.filter((volume) => volume > 0).length - 1)
  if (droppedPieces === 0) return { piece: mesh, droppedPieces, droppedVolume: 0 }
  // A cavity of the largest piece lies inside it, and inside no other shell.
  const isKept = Array.from(volumes, (volume, shell) => {
    if (volume >= 0) return shell === largest
    const point = centroid(triangleCorners(mesh, labels.indexOf(shell)))
    const tree = treeOf(mesh)
    const inOthers = tree.winding(point, (triangle) => labels[triangle] !== largest && volumes[labels[triangle]] > 0)
    return inOthers === 0 && tree.winding(point, (triangle) => labels[triangle] === largest) > 0
  })
  const droppedVolume = volumes.reduce((sum, volume, shell) => (isKept[shell] ? sum : sum + volume), 0)
  return { piece: filterTriangles(mesh, (triangle) => isKept[labels[triangle]]), droppedPieces, droppedVolume }
}
