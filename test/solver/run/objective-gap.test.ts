import { expect, it } from 'vitest'
import { objectiveGap } from '../../../solver/run/verify/objective-gap'

const warnings = (side, seen, verified) =>
  objectiveGap({ side, label: 'Displacement', quantity: 'length' }, seen, verified, 'mm')

it('warns of an objective that is twice as bad on the exported shape, whichever way is bad', () => {
  expect(warnings('upper', 1, 2.5)).toEqual([expect.stringMatching(/^Displacement is 2.5 mm .* saw 1 mm/)])
  expect(warnings('lower', 1, 0.4)).toHaveLength(1)
  expect(warnings('upper', -1, -0.4)).toHaveLength(1)
  for (const [side, verified] of [
    ['upper', 1.9],
    ['upper', 0.1],
    ['lower', 0.6],
    ['lower', 5],
  ])
    expect(warnings(side, 1, verified)).toEqual([])
})
