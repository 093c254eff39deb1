import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { InputError } from '../../../solver/core/errors'
import { formatQuantity, parseQuantity, unitLabel } from '../../../solver/study/units'

describe('quantities', () => {
  it.each([
    ['5 kN', 'force', 'mm', 5000],
    ['0.25 in', 'length', 'mm', 6.35],
    ['4430 kg/m^3', 'density', 'mm', 4.43e-9],
    ['7.85 g/cm³', 'density', 'SI', 7850],
    ['113.8GPa', 'stress', 'mm', 113800],
    ['210000 N/mm2', 'stress', 'SI', 2.1e11],
    ['30 ksi', 'stress', 'mm', 206.8427],
    ['0.284 lb/in^3', 'density', 'in', 7.35583e-4],
    ['565 N·m', 'moment', 'mm', 565000],
    ['100 lbf-ft', 'moment', 'SI', 135.5818],
    ['3000 rpm', 'angularVelocity', 'SI', 314.1593],
    ['−3 g', 'acceleration', 'mm', -29419.95],
    ['3 g', 'mass', 'SI', 0.003],
    ['90°', 'angle', 'in', Math.PI / 2],
    ['25 %', 'number', 'mm', 0.25],
    ['20 µm', 'length', 'mm', 0.02],
    ['2 kg m^-3', 'density', 'SI', 2],
  ])('reads %s', (text, quantity, system, expected) => {
    expect(parseQuantity(text, quantity, system) / expected).toBeCloseTo(1, 5)
  })

  it.each([
    ['210 kg', 'stress', /not a unit of stress.*MPa/],
    ['50 Hz', 'angularVelocity', /angular velocity.*rad\/s/],
    ['5 mpa', 'stress', /Write MPa/],
    ['1,500 N', 'force', /ambiguous/],
    ['1 500 N', 'force', /ambiguous/],
    ['heavy', 'mass', /not a number/],
    ['1e999', 'mass', /too large/],
  ])('refuses %s', (text, quantity, message) => {
    expect(() => parseQuantity(text, quantity, 'mm')).toThrow(message)
  })

  it('reads back the labels that it shows', () => {
    for (const quantity of ['density', 'inertia', 'rotationalDamping', 'rate', 'energy', 'mass', 'acceleration'])
      for (const system of ['SI', 'mm', 'in'])
        expect(parseQuantity(`3 ${unitLabel(quantity, system)}`, quantity, system)).toBeCloseTo(3, 12)
    expect(formatQuantity(5.13e-4, 'mass', 'mm')).toBe('0.513 kg')
  })

  it('gives a finite number or an input error for any text', () => {
    const piece = fc.constantFrom('1', '.', 'e', '-', ' ', '/', '^', '9', 'mm', 'kN', '(', '·', '²', ',', 'g')
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        let outcome
        try {
          outcome = Number.isFinite(parseQuantity(pieces.join(''), 'force', 'mm'))
        } catch (error) {
          outcome = error instanceof InputError
        }
        return outcome
      }),
      { seed: 1, numRuns: 2000 },
    )
  })
})
