import { add, cross, dot, scale, subtract, type Vec3 } from '../../../solver/core/vector'

/** An orthographic camera with z up. At zero angles it looks along +y, at the front of the part. */
export interface Camera {
  target: Vec3
  azimuth: number
  elevation: number
  /** The length that the shorter side of the canvas spans. */
  span: number
}

export interface Size {
  width: number
  height: number
}

export type Pixel = [x: number, y: number]

export interface Ray {
  origin: Vec3
  direction: Vec3
}

export type Direction = Pick<Camera, 'azimuth' | 'elevation'>

const QUARTER = Math.PI / 2

export const STANDARD_VIEWS = {
  front: { azimuth: 0, elevation: 0 },
  back: { azimuth: Math.PI, elevation: 0 },
  right: { azimuth: QUARTER, elevation: 0 },
  left: { azimuth: -QUARTER, elevation: 0 },
  top: { azimuth: 0, elevation: QUARTER },
  bottom: { azimuth: 0, elevation: -QUARTER },
  // Off the true diagonal, where the near and far edges of a box would hide each other.
  iso: { azimuth: 0.62, elevation: 0.5 },
} satisfies Record<string, Direction>

export type StandardView = keyof typeof STANDARD_VIEWS

/** `toward` points from the target at the viewer. */
export function cameraAxes({ azimuth, elevation }: Direction): { right: Vec3; up: Vec3; toward: Vec3 } {
  const right: Vec3 = [Math.cos(azimuth), Math.sin(azimuth), 0]
  const level = Math.cos(elevation)
  const toward: Vec3 = [level * Math.sin(azimuth), -level * Math.cos(azimuth), Math.sin(elevation)]
  return { right, up: cross(toward, right), toward }
}

export function directionFrom([x, y, z]: Vec3): Direction {
  return { azimuth: x === 0 && y === 0 ? 0 : Math.atan2(x, -y), elevation: Math.atan2(z, Math.hypot(x, y)) }
}

export const pixelLength = ({ span }: Camera, { width, height }: Size): number =>
  span / Math.max(1, Math.min(width, height))

export function project(camera: Camera, size: Size, point: Vec3): Pixel {
  const { right, up } = cameraAxes(camera)
  const offset = scale(subtract(point, camera.target), 1 / pixelLength(camera, size))
  return [size.width / 2 + dot(offset, right), size.height / 2 - dot(offset, up)]
}

/** Its origin lies level with the target, so what is nearer to the viewer is at a negative distance. */
export function rayThrough(camera: Camera, size: Size, [x, y]: Pixel): Ray {
  const { right, up, toward } = cameraAxes(camera)
  const offset = add(scale(right, x - size.width / 2), scale(up, size.height / 2 - y))
  return { origin: add(camera.target, scale(offset, pixelLength(camera, size))), direction: scale(toward, -1) }
}

export const pointAlong = ({ origin, direction }: Ray, distance: number): Vec3 =>
  add(origin, scale(direction, distance))

/** Undefined when the plane is seen edge on. */
export function meetPlane(ray: Ray, point: Vec3, normal: Vec3): Vec3 | undefined {
  const slope = dot(ray.direction, normal)
  return Math.abs(slope) < 1e-3 ? undefined : pointAlong(ray, dot(subtract(point, ray.origin), normal) / slope)
}

export function orbit(camera: Camera, [dx, dy]: Pixel): Camera {
  const radiansPerPixel = 0.008
  const elevation = Math.max(-QUARTER, Math.min(QUARTER, camera.elevation + dy * radiansPerPixel))
  return { ...camera, azimuth: camera.azimuth - dx * radiansPerPixel, elevation }
}

export function pan(camera: Camera, size: Size, [dx, dy]: Pixel): Camera {
  return { ...camera, target: rayThrough(camera, size, [size.width / 2 - dx, size.height / 2 - dy]).origin }
}

/** What lies under the pixel stays there. A factor below 1 moves closer. */
export function zoom(camera: Camera, size: Size, pixel: Pixel, factor: number): Camera {
  const fixed = rayThrough(camera, size, pixel).origin
  return { ...camera, span: camera.span * factor, target: add(fixed, scale(subtract(camera.target, fixed), factor)) }
}

export type Margins = Record<'left' | 'right' | 'top' | 'bottom', number>

/** Makes the points fill the canvas, but for margins in pixels. */
export function frame(points: Vec3[], direction: Direction, size: Size, margins: Margins): Camera {
  const [across, upward, depth] = Object.values(cameraAxes(direction)).map((axis) => {
    const heights = points.map((point) => dot(point, axis))
    const [low, high] = [Math.min, Math.max].map((pick) => heights.reduce((a, b) => pick(a, b), heights[0] ?? 0))
    return { extent: high - low, middle: scale(axis, (low + high) / 2) }
  })
  const width = Math.max(size.width / 2, size.width - margins.left - margins.right)
  const height = Math.max(size.height / 2, size.height - margins.top - margins.bottom)
  const span = Math.max(across.extent / width, upward.extent / height) * Math.min(size.width, size.height) || 1
  const target = add(add(across.middle, upward.middle), depth.middle)
  const centered = { azimuth: direction.azimuth, elevation: direction.elevation, target, span }
  return pan(centered, size, [(margins.left - margins.right) / 2, (margins.top - margins.bottom) / 2])
}
