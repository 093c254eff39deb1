import type { StudyPath } from '../../../solver/core/errors'
import type { Grid } from '../../../solver/core/grid'
import type { Vec3 } from '../../../solver/core/vector'
import type { Pose } from '../geometry/pose'
import type { ColorName } from './palette'

/** Triangles that are ready to draw. Vertices are doubled along creases. */
export interface DisplayMesh {
  positions: Float32Array
  normals: Float32Array
  triangles: Uint32Array
  /** Pairs of vertices, drawn as lines. */
  edges: Uint32Array
}

/** A field as a 3D texture. Each texel holds its place on the colour map times its weight, and that weight. */
export interface Contour {
  origin: Vec3
  /** The box that the texels fill. */
  extent: Vec3
  counts: Vec3
  texels: Uint8Array
  /** Has the item's colour throughout. */
  plain?: boolean
}

/** Hides what lies above `offset` along an axis, or below it when flipped. */
export interface Section {
  axis: number
  offset: number
  flipped: boolean
}

/**
 * A `ghost` is see-through and an `outline` has only its edges. A `patch` is painted on a surface that is drawn too.
 * A `fading` item takes its contour's weight as its opacity. Patches and symbols show faintly through what hides them.
 */
export type Look = 'solid' | 'fading' | 'ghost' | 'outline' | 'patch' | 'highlight' | 'symbol'

export interface SceneItem {
  /** Items keep their place on the graphics card for as long as their key and mesh stay the same. */
  key: string
  mesh: DisplayMesh
  color: ColorName
  look: Look
  pose?: Pose
  /** Three numbers a vertex, drawn times `exaggeration`. */
  displacement?: Float32Array
  exaggeration?: number
  contour?: Contour
  /** Draws the lines between this grid's cells. */
  grid?: Grid
  section?: Section
  /** The part or body whose surface this is. */
  part?: string
  body?: string
  /** What a click on it selects. */
  path?: StudyPath
}

export interface SceneLabel {
  key: string
  position: Vec3
  text: string
  color: ColorName
  /** Marks the position with a dot and stands beside it. */
  pinned?: boolean
  /** If it lies further than this behind the surface that is seen, it says so. */
  depth?: number
  path?: StudyPath
}

/** All that a canvas shows, as plain data. */
export interface Scene {
  items: SceneItem[]
  labels: SceneLabel[]
  /** The points that fitting the view takes in. */
  reach: Vec3[]
}

export const EMPTY_SCENE: Scene = { items: [], labels: [], reach: [] }

/** `slack` keeps a point of the cut face itself, which round-off may have put on either side. */
export const isCutAway = (section: Section | undefined, point: Vec3, slack = 0): boolean =>
  section !== undefined && (point[section.axis] - section.offset) * (section.flipped ? -1 : 1) > slack
