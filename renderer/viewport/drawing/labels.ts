import { dot, subtract } from '../../../solver/core/vector'
import { project, rayThrough, type Camera, type Size } from './camera'
import { pick } from './picking'
import type { Scene, SceneLabel } from './scene'

export interface PlacedLabel {
  label: SceneLabel
  x: number
  y: number
  box: { left: number; top: number; width: number; height: number }
}

const HEIGHT = 18
const LETTER_WIDTH = 6.8

/** Those that are in view, each moved up or down until it covers no other. */
export function placeLabels({ labels, items }: Scene, camera: Camera, size: Size): PlacedLabel[] {
  const placed: PlacedLabel[] = []
  const solids = items.filter(({ look }) => look === 'solid')
  for (const given of labels) {
    const { position, depth, text } = given
    const [x, y] = project(camera, size, position)
    if (!(x >= 0 && y >= 0 && x <= size.width && y <= size.height)) continue
    const ray = rayThrough(camera, size, [x, y])
    const isBehind =
      depth !== undefined &&
      dot(subtract(position, pick(solids, ray, camera)?.point ?? position), ray.direction) > depth
    const label = isBehind ? { ...given, text: `${text}, behind` } : given
    const width = 10 + LETTER_WIDTH * label.text.length
    const left = Math.round(
      Math.max(
        2,
        Math.min(label.pinned ? (x > 0.65 * size.width ? x - width : x + 7) : x - width / 2, size.width - width - 2),
      ),
    )
    const tops = [0, 1, -1, 2, -2].map((row) =>
      Math.round(y - (label.pinned ? HEIGHT + 5 : HEIGHT / 2) + row * (HEIGHT + 3)),
    )
    const isFree = (top: number): boolean =>
      placed.every(
        ({ box }) => Math.abs(box.top - top) > HEIGHT || box.left > left + width || left > box.left + box.width,
      )
    placed.push({ label, x, y, box: { left, top: tops.find(isFree) ?? tops[0], width, height: HEIGHT } })
  }
  return placed
}
