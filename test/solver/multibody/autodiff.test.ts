import { expect, test } from 'vitest'
import { differentiator, jacobian, virtualWork } from '../../../solver/multibody/autodiff/derivatives'
import { fromExpression } from '../../../solver/multibody/autodiff/functions'
import { Program } from '../../../solver/multibody/autodiff/program'
import { parameter, variable } from '../../../solver/multibody/autodiff/scalar'
import { StageProgram } from '../../../solver/multibody/autodiff/stage-program'
import { linearTable, smoothTable } from '../../../solver/multibody/autodiff/tables'
import { ComplexLu } from '../../../solver/multibody/integration/complex-lu'
import { findEnvelope } from '../../../solver/multibody/reduction/envelope'
import { parseExpression } from '../../../solver/study/expression'
import { seeded } from '../../support/studies'

const NO_PARAMETERS = { nodes: [], values: new Float64Array(), revision: 0 }

test.each([
  ...'sin cos tan asin acos atan sinh cosh tanh exp ln sqrt abs'.split(' ').map((name) => `${name}(x * k) * x`),
  'atan2(x, k - x) / (x + k)',
  'x ^ 2.5 + k ^ x',
  'min(x, k) * max(x * x, k) * sign(-x)',
  'step(x, 0, 1, k, 3)',
])('every kind of derivative of %s agrees with differences', (text) => {
  const expression = parseExpression(text, ['x', 'k'])
  const at = (x, k) => fromExpression(expression, { x, k }) as number
  const [x, k] = [variable(), parameter()]
  const formula = fromExpression(expression, { x, k })
  const rate = differentiator([[x, 1]])
  const outputs = [
    formula,
    rate(formula),
    virtualWork([[formula, 1]])(x),
    jacobian([formula], [x])[0].get(0),
    rate(rate(formula)),
  ]
  const program = new Program([x], { nodes: [k], values: Float64Array.of(0.7), revision: 0 }, outputs)
  const [value, forward, backward, sparse, second] = program.run(Float64Array.of(0.4))
  const [pulled] = program.pullBack([1, 0, 0, 0, 0])
  const stages = new StageProgram(program.tape)
  const places = [0.3, 0.4, 0.5]
  const [values, derivatives] = [5, 1].map((length) => places.map(() => new Float64Array(length)))
  stages.run(
    places.map((place) => Float64Array.of(place)),
    values,
  )
  stages.pullBack(
    places.map((_, stage) => Float64Array.of(stage + 1, 0, 0, 0, 0)),
    derivatives,
  )
  stages.gather()
  const h = 1e-4
  expect(value).toBeCloseTo(at(0.4, 0.7), 13)
  for (const derivative of [forward, backward, sparse, pulled])
    expect(derivative).toBeCloseTo((at(0.4 + h, 0.7) - at(0.4 - h, 0.7)) / (2 * h), 5)
  expect(second).toBeCloseTo((at(0.4 + h, 0.7) - 2 * value + at(0.4 - h, 0.7)) / h ** 2, 4)
  places.forEach((place, stage) => {
    expect(values[stage][0]).toBeCloseTo(at(place, 0.7), 13)
    expect(derivatives[stage][0] / (stage + 1)).toBeCloseTo((at(place + h, 0.7) - at(place - h, 0.7)) / (2 * h), 5)
  })
  const weighted = (k) => places.reduce((total, place, stage) => total + ((stage + 1) / 6) * at(place, k), 0)
  expect(stages.takeGathered()[0] / 6).toBeCloseTo((weighted(0.7 + h) - weighted(0.7 - h)) / (2 * h), 5)
})

test('a table of forces is linear, and holds its ends', () => {
  const rows = [
    [1, 10],
    [2, 30],
    [4, 0],
  ]
  expect([0, 1.5, 3, 9].map((time) => linearTable(rows, time))).toEqual([10, 20, 15, 0])
})

test('a table of motion has the acceleration of what it samples, and rests between equal values', () => {
  const time = variable()
  const rate = differentiator([[time, 1]])
  const rows = Array.from({ length: 41 }, (_, i) => [i / 10, Math.sin(i / 10)])
  const program = new Program([time], NO_PARAMETERS, [rate(rate(smoothTable(rows, time, 4)))])
  expect(program.run(Float64Array.of(1.63))[0]).toBeCloseTo(-Math.sin(1.63), 2)
  const bump = [
    [0, 0],
    [1, 0],
    [1.1, 5],
    [1.2, 0],
    [3, 0],
  ]
  expect([0.9, 1.3].map((t) => smoothTable(bump, t, 3))).toEqual([0, 0])
  expect(smoothTable(bump, 1.05, 3)).toBeCloseTo(2.5, 12)
})

test('the complex factorization solves a matrix with an empty diagonal, and its adjoint', () => {
  const [size, random] = [12, seeded(3)]
  const fill = () =>
    Float64Array.from({ length: size * size }, (_, i) => (i % (size + 1) === 0 || random() < 0.4 ? 0 : random() - 0.5))
  const [real, imaginary] = [fill(), fill()]
  const lu = new ComplexLu(size)
  lu.real.set(real)
  lu.imaginary.set(imaginary)
  lu.rowScales.fill(1)
  expect(lu.factor(new Float64Array(size).fill(1))).toBe(-1)
  for (const adjoint of [false, true]) {
    const [x, y] = [0, 1].map(() => Float64Array.from({ length: size }, random))
    const [u, v] = [0, 1].map(() => new Float64Array(size))
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const [a, b] = adjoint
          ? [real[j * size + i], -imaginary[j * size + i]]
          : [real[i * size + j], imaginary[i * size + j]]
        u[i] += a * x[j] - b * y[j]
        v[i] += a * y[j] + b * x[j]
      }
    }
    lu[adjoint ? 'solveAdjoint' : 'solve'](u, v)
    x.forEach((_, i) => expect(Math.hypot(u[i] - x[i], v[i] - y[i])).toBeLessThan(1e-10))
  }
})

test('the envelope is the true peak over time at every place', () => {
  const random = seeded(5)
  const [shapes, places, samples] = [4, 50, 300]
  const ofShapes = Array.from({ length: shapes }, () => Float64Array.from({ length: 2 * places }, () => random() - 0.5))
  const coordinates = Float64Array.from(
    { length: shapes * samples },
    (_, i) => Math.sin(0.013 * i * (1 + (i % shapes))) + 0.2 * random(),
  )
  const { values, samples: when } = findEnvelope(
    {
      ofShapes,
      metric: [
        [1, 0],
        [0, 2],
      ],
    },
    coordinates,
    0,
  )
  values.forEach((value, place) => {
    const component = (sample, c) =>
      ofShapes.reduce((total, shape, k) => total + shape[2 * place + c] * coordinates[sample * shapes + k], 0)
    const sizes = Array.from({ length: samples }, (_, sample) =>
      Math.hypot(component(sample, 0), 2 * component(sample, 1)),
    )
    expect(value).toBeCloseTo(Math.max(...sizes), 12)
    expect(sizes[when[place]]).toBeCloseTo(value, 12)
  })
})
