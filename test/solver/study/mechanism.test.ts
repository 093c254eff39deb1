import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { InputError } from '../../../solver/core/errors'
import { fromExpression } from '../../../solver/multibody/autodiff/functions'
import { parseEquation, parseExpression } from '../../../solver/study/expression'
import { parseStudy } from '../../../solver/study/parse'
import { sliderCrank } from '../../support/mechanisms'

const valueOf = (text, x = 3) => fromExpression(parseExpression(text, ['x']), { x })

describe('formulas', () => {
  test.each([
    ['1 + 2 * x ^ 2', 19],
    ['-x^2', -9],
    ['(-x)^2', 9],
    ['2^-x^2', 2 ** -9],
    ['2 ** x ** 2', 512],
    ['12 / x / 2 - 1 - 1', 0],
    ['sin (30 * deg) + cos(π)', -0.5],
    ['−1.5e2 · x', -450],
    ['step(x, 2, 10, 4, 20) + step(x, 0, 0, 1, 100)', 115],
    ['max(x, min(7, 5))', 5],
  ])('%s is %d', (text, value) => expect(valueOf(text)).toBeCloseTo(value, 12))

  test('an equation is its left side less its right', () =>
    expect(fromExpression(parseEquation('y = 2 * x', ['x', 'y']), { x: 3, y: 10 })).toBe(4))

  test.each([
    ['2 x', /not one formula/],
    ['x(2)', /lacks an operator/],
    ['1,5 * x', /decimal point/],
    ['sinn(x)', /Did you mean "sin"/],
    ['constructor(x)', /unknown function/],
    ['x.y', /not one formula/],
    ['z', /unknown name "z"/],
    ['min(x)', /takes 2/],
    ['x > 1', /has ">"/],
    ['(x', /not a whole formula/],
    ['', /not one formula/],
    [`${'('.repeat(40)}x${')'.repeat(40)}`, /deep/],
    ['x+'.repeat(600), /characters/],
  ])('%s is refused', (text, message) => expect(() => valueOf(text)).toThrow(message))

  test('any text gives a number or an input error', () => {
    const token = fc.constantFrom(...'x 2 .5 e + - * / ^ ( ) , sin max pi this true'.split(' '), ' ')
    const texts = fc.oneof(
      fc.string(),
      fc.array(token, { maxLength: 12 }).map((tokens) => tokens.join('')),
    )
    fc.assert(
      fc.property(texts, (text) => {
        try {
          return typeof valueOf(text) === 'number'
        } catch (error) {
          return error instanceof InputError
        }
      }),
      { seed: 1, numRuns: 2000 },
    )
  })
})

describe('a mechanism in a study', () => {
  const changed = (change) => {
    const study = sliderCrank()
    change(study.mechanism, study)
    return parseStudy(study)
  }

  test('a signal is a quantity, a formula or a table', () => {
    const force = ['2 kN', '2 * t']
    const loads = [
      {
        body: 'slider',
        force,
        moment: {
          table: [
            [0, 0],
            ['5 ms', '300 N*mm'],
          ],
        },
      },
    ]
    const [load] = changed((mechanism) => (mechanism.loads = loads)).mechanism.loads
    expect(load).toMatchObject({
      force: [2000, '2 * t'],
      moment: {
        table: [
          [0, 0],
          [0.005, 0.3],
        ],
      },
    })
  })

  test.each([
    [(m) => (m.joints[1].bodies[1] = 'rodd'), /joints\[1\].bodies\[1\].*Did you mean "rod"/],
    [(m) => (m.joints[1].at = [0, 0, 0]), /joints\[1\].at: has 3 coordinates/],
    [(m) => (m.joints[0].initialSpeed = 1), /both speed and initialSpeed/],
    [(m) => (m.joints[1].pinRadius = 0.02), /less than radius/],
    [(m) => (m.joints[1].type = 'spherical'), /needs three coordinates/],
    [(m) => delete m.bodies[0].inertia, /bodies\[0\].inertia: is missing/],
    [(m) => (m.bodies[1].mass = 1), /both mass and part/],
    [(m) => m.bodies.push({ name: 'twin', part: 'rod' }), /a part of its own/],
    [(m) => (m.loads = [{ body: 'slider', force: ['2 kg', 0] }]), /force\[0\].*not a unit of force/],
    [(m) => (m.loads = [{ body: 'rod', force: [1, 0] }]), /loads\[0\].at: is missing/],
    [(m) => (m.trajectories = [{ body: 'rod', at: [0, 0], equation: 'y = q' }]), /equation.*unknown name "q"/],
    [(_, study) => (study.analyses[0].window = [0, 1]), /window: must lie between/],
    [(_, study) => (study.probes.slider.body = 'piston'), /probes.slider.body/],
  ])('a mistake is named: %#', (change, message) => expect(() => changed(change)).toThrow(message))
})
