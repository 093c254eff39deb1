import { TargetCamera } from '@babylonjs/core/Cameras/targetCamera'
import { Constants } from '@babylonjs/core/Engines/constants'
import { Engine } from '@babylonjs/core/Engines/engine'
import { Color4 } from '@babylonjs/core/Maths/math.color'
import { Vector3 } from '@babylonjs/core/Maths/math.vector'
import { Scene as BabylonScene } from '@babylonjs/core/scene'
import { add, norm, scale, subtract } from '../../../solver/core/vector'
import { boundsDiagonal } from '../../../solver/geometry/mesh/measure'
import type { Theme } from '../../app/app-store'
import { boundsOf, centerOf } from '../geometry/bounds'
import { cameraAxes, pixelLength, type Camera, type Size } from './camera'
import { DrawnItem } from './drawn-item'
import type { Scene } from './scene'

export interface Shot {
  scene: Scene
  camera: Camera
  size: Size
  theme: Theme
}

/** A 24-bit depth buffer cannot tell smaller steps apart. */
const MIN_DEPTH_STEP = 1e-6

/** Draws scenes on a transparent canvas, only when asked. Throws where WebGL 2 is missing. */
export class Stage {
  private readonly engine: Engine
  private readonly scene: BabylonScene
  private readonly camera: TargetCamera
  private drawn = new Map<string, DrawnItem>()

  constructor(canvas: HTMLCanvasElement, onRestored?: () => void) {
    this.engine = new Engine(canvas, true, {
      stencil: false,
      audioEngine: false,
      loseContextOnDispose: true,
      doNotHandleTouchAction: true,
    })
    if (this.engine.webGLVersion < 2) throw new Error('WebGL 2 is not available.')
    this.engine.onContextRestoredObservable.add(() => onRestored?.())
    this.scene = new BabylonScene(this.engine)
    this.scene.useRightHandedSystem = true
    this.scene.clearColor = new Color4(0, 0, 0, 0)
    this.scene.detachControl()
    this.camera = new TargetCamera('camera', Vector3.Zero(), this.scene)
    this.camera.mode = Constants.ORTHOGRAPHIC_CAMERA
  }

  /** False when shaders are still being compiled, and nothing was drawn. */
  draw(shot: Shot, pixelRatio: number): boolean {
    const { scene, size, theme } = shot
    this.engine.setSize(Math.round(size.width * pixelRatio), Math.round(size.height * pixelRatio))
    const pixelDepth = this.aim(shot)
    const drawn = new Map<string, DrawnItem>()
    for (const item of scene.items) {
      const before = this.drawn.get(item.key)
      const current = before?.fits(item) ? before : new DrawnItem(this.scene, item)
      current.update(item, theme, pixelDepth)
      drawn.set(item.key, current)
    }
    const ready = this.scene.isReady(false)
    // Only now, so that shaders which the old and the new items share stay compiled.
    for (const [key, before] of this.drawn) if (drawn.get(key) !== before) before.dispose()
    this.drawn = drawn
    if (!ready) return false
    this.engine.beginFrame()
    this.scene.render()
    this.engine.endFrame()
    return true
  }

  dispose(): void {
    this.engine.dispose()
  }

  /** Returns the step in depth that one pixel's length makes. */
  private aim({ camera: pose, size, scene }: Shot): number {
    const bounds = boundsOf(scene.reach.flat())
    const { up, toward } = cameraAxes(pose)
    const reach = bounds ? 3 * boundsDiagonal(bounds) + norm(subtract(centerOf(bounds), pose.target)) || 1 : 1
    const pixel = pixelLength(pose, size)
    const { camera } = this
    camera.position = Vector3.FromArray(add(pose.target, scale(toward, reach)))
    camera.upVector = Vector3.FromArray(up)
    camera.setTarget(Vector3.FromArray(pose.target))
    camera.minZ = 0
    camera.maxZ = 2 * reach
    camera.orthoRight = (pixel * size.width) / 2
    camera.orthoLeft = -camera.orthoRight
    camera.orthoTop = (pixel * size.height) / 2
    camera.orthoBottom = -camera.orthoTop
    return Math.max(pixel / reach, MIN_DEPTH_STEP)
  }
}
