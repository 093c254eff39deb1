import type { Theme } from '../../app/app-store'
import type { Camera, Size } from './camera'
import { placeLabels } from './labels'
import { colorOf } from './palette'
import type { Scene } from './scene'
import { Stage } from './stage'

const PIXEL_RATIO = 2
const MAX_TRIES = 500

function drawLabels(context: CanvasRenderingContext2D, scene: Scene, camera: Camera, size: Size, theme: Theme): void {
  context.font = `550 11.5px ${getComputedStyle(document.body).fontFamily}`
  context.textBaseline = 'middle'
  for (const { label, x, y, box } of placeLabels(scene, camera, size)) {
    context.fillStyle = context.strokeStyle = theme === 'light' ? '#ffffff' : '#282c34'
    context.beginPath()
    context.roundRect(box.left, box.top, context.measureText(label.text).width + 10, box.height, 4)
    context.fill()
    context.fillStyle = colorOf(label.color, theme)
    context.fillText(label.text, box.left + 5, box.top + box.height / 2 + 1)
    if (!label.pinned) continue
    context.beginPath()
    context.arc(x, y, 3.5, 0, 2 * Math.PI)
    context.fill()
    context.stroke()
  }
}

export type Photograph = (scene: Scene, camera: Camera, size: Size) => Promise<HTMLCanvasElement>

/** Lends `work` a stage of its own, which draws scenes with their labels on a clear ground, at twice their size. */
export async function withStudio<Value>(
  theme: Theme,
  work: (photograph: Photograph) => Promise<Value>,
): Promise<Value> {
  const canvas = document.createElement('canvas')
  const stage = new Stage(canvas)
  try {
    return await work(async (scene, camera, size) => {
      for (let tries = 0; !stage.draw({ scene, camera, size, theme }, PIXEL_RATIO); tries++) {
        if (tries === MAX_TRIES) throw new Error('The graphics card did not draw the picture. Try again.')
        await new Promise((resolve) => setTimeout(resolve, 20))
      }
      const picture = Object.assign(document.createElement('canvas'), { width: canvas.width, height: canvas.height })
      const context = picture.getContext('2d') as CanvasRenderingContext2D
      context.drawImage(canvas, 0, 0)
      context.scale(PIXEL_RATIO, PIXEL_RATIO)
      drawLabels(context, scene, camera, size, theme)
      return picture
    })
  } finally {
    stage.dispose()
  }
}
