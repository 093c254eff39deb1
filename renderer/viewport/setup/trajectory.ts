import { add, norm, scale, type Vec3 } from '../../../solver/core/vector'
import { fromExpression } from '../../../solver/multibody/autodiff/functions'
import { parseEquation } from '../../../solver/study/expression'
import { VARIABLES } from '../../../solver/study/schema/mechanism'

/** The curve in the plane on which an equation holds at time 0, for `count` steps to each side of a point near it. */
export function traceTrajectory(equation: string, start: Vec3, step: number, count: number): Vec3[] {
  const expression = parseEquation(equation, VARIABLES.trajectory)
  // With numbers for all its variables, an expression folds to a number.
  const residual = ([x, y]: Vec3): number => Number(fromExpression(expression, { t: 0, x, y, z: 0 }))
  const gradient = (point: Vec3): Vec3 => {
    const slope = (along: Vec3): number =>
      (residual(add(point, scale(along, 1e-4 * step))) - residual(add(point, scale(along, -1e-4 * step)))) /
      (2e-4 * step)
    return [slope([1, 0, 0]), slope([0, 1, 0]), 0]
  }
  const settle = (point: Vec3): Vec3 => {
    for (let round = 0; round < 3; round++) {
      const normal = gradient(point)
      point = add(point, scale(normal, -residual(point) / norm(normal) ** 2))
    }
    return point
  }
  const branch = (side: number): Vec3[] => {
    const points: Vec3[] = []
    for (let point = settle(start); points.length <= count && point.every(Number.isFinite);) {
      points.push(point)
      const [x, y] = gradient(point)
      point = settle(add(point, scale([y, -x, 0], (side * step) / Math.hypot(x, y))))
    }
    return points
  }
  return [...branch(-1).slice(1).reverse(), ...branch(1)]
}
