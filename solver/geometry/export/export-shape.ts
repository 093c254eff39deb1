import { dotProduct } from '../../core/arrays'
import { cellVolume } from '../../core/grid'
import { withBooleans, type Booleans } from '../mesh/booleans'
import { meshVolume } from '../mesh/measure'
import { DensityField, type Continuation } from '../voxel/density-field'
import { voxelize } from '../voxel/voxelize'
import { Cutter, type CutRequest, type CutSolid } from './cutter'
import { fitSkin, interpolate } from './fit-skin'
import { offsetSkin, type Skin } from './skin'

export interface ExportRequest extends CutRequest {
  /** The design space's volume fraction in each cell. */
  volumeFraction: Float32Array
  /** From 0 to 1 for each cell. Ignored where the fraction is 0. */
  density: Float32Array
  keptContinuation?: Continuation
  /** The shape encloses at most this, and within 0.1% of it, if the density allows. It overrides `level`. */
  volume?: number
  /** The density at the surface; ½ by default. */
  level?: number
  /** From 0 for none to 10; 1 by default. */
  smoothing?: number
}

export interface ExportedShape extends CutSolid {
  level: number
}

const VOLUME_TOLERANCE = 1e-3
const MAX_SMOOTHING = 10
const LEVEL_MARGIN = 0.01
const MAX_LEVELS = 7
const MAX_OFFSETS = 8
/** In cells. A skin this near to its volume is moved there rather than traced again. */
const SMALL_OFFSET = 0.04
const LARGEST_OFFSET = 0.4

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
  private readonly cutter: Cutter
  private readonly keptVolume: number

  constructor(
    private readonly request: ExportRequest,
    booleans: Booleans,
  ) {
    const { grid, density, volumeFraction } = request
    this.cutter = new Cutter(request, booleans)
    const kept = this.cutter.keptSolid()
    const keptFraction = kept && voxelize(kept, grid)
    this.keptVolume = kept ? meshVolume(kept) : 0
    this.field = new DensityField(grid, density, volumeFraction, keptFraction, request.keptContinuation)
  }

  atLevel(level: number): ExportedShape {
    return this.cut(this.trace(clampLevel(level)).simplified(this.request), clampLevel(level))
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
    const skin = traced.simplified(this.request)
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
    return { ...this.cutter.cut(skin), level }
  }
}

/** Any solid is better than none, and one within the limit is better than one above it. */
function isBetter(shape: ExportedShape, other: ExportedShape, limit: number): boolean {
  const miss = ({ volume }: ExportedShape): number =>
    volume === 0 ? Infinity : volume <= limit ? limit - volume : volume
  return miss(shape) < miss(other)
}
