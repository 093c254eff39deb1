import { inner, minus, plus, sumOf, times, type Scalar } from './scalar'

/** Three components. A `Vec3` of numbers is one too. */
export type Vector = readonly Scalar[]
/** Three rows. */
export type Tensor = readonly Vector[]

export const XYZ = [0, 1, 2] as const
export const ZERO: Vector = [0, 0, 0]

export const vectorSum = (...vectors: Vector[]): Vector => XYZ.map((i) => plus(...vectors.map((vector) => vector[i])))
export const difference = (a: Vector, b: Vector): Vector => XYZ.map((i) => minus(a[i], b[i]))
export const scaled = (vector: Vector, factor: Scalar): Vector => vector.map((component) => times(component, factor))
export const applied = (tensor: Tensor, vector: Vector): Vector => tensor.map((row) => inner(row, vector))
export const transposed = (tensor: Tensor): Tensor => XYZ.map((i) => tensor.map((row) => row[i]))

export const crossed = (a: Vector, b: Vector): Vector =>
  XYZ.map((i) =>
    sumOf([
      [1, a[(i + 1) % 3], b[(i + 2) % 3]],
      [-1, a[(i + 2) % 3], b[(i + 1) % 3]],
    ]),
  )
