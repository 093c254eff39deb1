export interface QuadraturePoint {
  at: number
  weight: number
}

const rules: QuadraturePoint[][] = []

/** Gauss-Legendre points from 0 to 1. They integrate polynomials of degree 2 · count − 1 exactly. */
export function gaussRule(count: number): QuadraturePoint[] {
  return (rules[count] ??= Array.from({ length: count }, (_, i) => {
    let [x, slope] = [-Math.cos((Math.PI * (i + 0.75)) / (count + 0.5)), 1]
    for (let step = 0; step < 8; step++) {
      let [value, before] = [x, 1]
      for (let n = 2; n <= count; n++) [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value]
      slope = (count * (x * value - before)) / (x * x - 1)
      x -= value / slope
    }
    return { at: (x + 1) / 2, weight: 1 / ((1 - x * x) * slope * slope) }
  }))
}

/** A collapsed Gauss rule on the triangle a + u (b − a) + v (c − a). The weights add up to 1. */
export function triangleRule(alongU: number, alongV = alongU): { u: number; v: number; weight: number }[] {
  return gaussRule(alongU).flatMap(({ at: u, weight }) =>
    gaussRule(alongV).map((second) => ({ u, v: (1 - u) * second.at, weight: 2 * (1 - u) * weight * second.weight })),
  )
}
