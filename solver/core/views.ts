import type { Vec3 } from './vector'

/** What a number measures, which decides its unit in each unit system. */
export type Quantity =
  | 'number'
  | 'length'
  | 'area'
  | 'volume'
  | 'angle'
  | 'time'
  | 'frequency'
  | 'rate'
  | 'mass'
  | 'density'
  | 'inertia'
  | 'force'
  | 'moment'
  | 'energy'
  | 'stress'
  | 'velocity'
  | 'acceleration'
  | 'angularVelocity'
  | 'angularAcceleration'
  | 'stiffness'
  | 'rotationalStiffness'
  | 'damping'
  | 'rotationalDamping'

/** One value for each element of the part's analysed mesh. NaN marks an element that has none. */
export interface Field {
  name: string
  quantity: Quantity
  values: Float32Array
  /** For values that span decades, such as fatigue life. */
  logarithmic?: boolean
}

/** One state of a part: a load case, a mode, a load step or an instant. */
export interface Frame {
  label: string
  part: string
  /** A nodal vector on the part's analysed mesh. */
  displacement?: Float32Array
  fields: Field[]
}

export interface Column {
  name: string
  quantity: Quantity
  values: number[]
}

/** Written as CSV. With `chart`, it is also drawn, with the first column along the horizontal axis. */
export interface Table {
  name: string
  columns: Column[]
  chart?: 'linear' | 'logarithmic'
}

/** A point x of a body is at position + rotation · (x + Σₘ coordinateₘ · shapeₘ(x)). */
export interface BodyMotion {
  name: string
  /** The part that a flexible body is. x is then in the part's own coordinates. */
  part?: string
  /** The body's joint points, in the same coordinates as x, to draw a rigid body by. */
  skeleton: Vec3[]
  /** For each time: position x, y, z, then the rotation as a quaternion x, y, z, w. */
  poses: Float32Array
  flexible?: {
    /** The grid cells of the mesh that the shapes and stresses are on. */
    cells: Int32Array
    /** Nodal vectors. */
    shapes: Float32Array[]
    /** The element stress components of each shape, which add up in the same way. */
    stresses: Float32Array[]
    /** For each time, one coordinate a shape. */
    coordinates: Float32Array
  }
}

export interface Motion {
  times: number[]
  bodies: BodyMotion[]
  /** Charts that go with it while iterations arrive. A finished run has them in its view. */
  tables?: Table[]
}

/** All that the window and the file writers need of an analysis, so that neither knows one type from another. */
export interface AnalysisView {
  analysis: string
  frames: Frame[]
  /** `oscillate` swings each frame about zero, and `sequence` plays the frames in order. */
  animation?: 'oscillate' | 'sequence'
  tables: Table[]
  motion?: Motion
}
