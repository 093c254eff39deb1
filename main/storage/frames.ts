import { deflateRawSync, inflateRawSync } from 'node:zlib'
import { cellCount } from '../../solver/core/grid'
import type { DensityFrame } from '../protocol/types'

/** `values` are deflated. */
export type PackedFrame = Omit<DensityFrame, 'type'>

const MAX_ITERATIONS = 150
const MAX_BYTES = 24e6

/** Setting zlib up takes longer than an iteration of so small a study. */
const WORTH_PACKING = 2048

function pack(values: Uint8Array): Uint8Array {
  const { length } = values
  // The copy sheds the unused rest of zlib's buffer.
  if (length >= WORTH_PACKING) return new Uint8Array(deflateRawSync(values, { level: 1 }))
  // One stored block (RFC 1951, 3.2.4).
  const block = new Uint8Array(5 + length)
  block.set([1, length, length >> 8, ~length, ~length >> 8])
  block.set(values, 5)
  return block
}

export const iterationsOf = (frames: PackedFrame[]): number[] => [...new Set(frames.map(({ iteration }) => iteration))]

/** The densities of a run: the newest, and earlier ones at a spacing that doubles whenever there are too many. */
export class FrameHistory {
  private spacing = 1

  constructor(public frames: PackedFrame[] = []) {}

  add({ iteration, part, grid, values }: DensityFrame): void {
    this.frames = this.frames.filter((frame) => frame.iteration < iteration || frame.part !== part)
    this.frames.push({ iteration, part, grid, values: pack(values) })
    for (;;) {
      this.frames = this.frames.filter((frame) => frame.iteration === iteration || frame.iteration % this.spacing === 0)
      const count = iterationsOf(this.frames).length
      const bytes = this.frames.reduce((total, frame) => total + frame.values.length, 0)
      if (count <= 2 || (count <= MAX_ITERATIONS && bytes <= MAX_BYTES)) return
      this.spacing *= 2
    }
  }
}

export function framesNear(frames: PackedFrame[], wanted: number): DensityFrame[] {
  const [nearest] = iterationsOf(frames).sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted))
  return frames
    .filter(({ iteration }) => iteration === nearest)
    .map((frame) => {
      const values = new Uint8Array(inflateRawSync(frame.values, { maxOutputLength: cellCount(frame.grid) }))
      return { ...frame, type: 'density', values }
    })
}
