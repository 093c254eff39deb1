import { bar, hinge, sliderCrank } from './mechanisms'

/** Crank and rod are both flexible and nothing is driven, so the design changes the motion itself. */
export function freeRunning() {
  const study = sliderCrank({ drive: { initialSpeed: 120, radius: 0.0125, torque: 0.5 }, rod: { modes: 10 } })
  study.parts.push(bar('crank', 0.06, 0.04, 0.01))
  study.mechanism.bodies[0] = { name: 'crank', part: 'crank', dampingRatio: 0.1 }
  study.mechanism.gravity = [0, -9.81]
  study.analyses[0] = { ...study.analyses[0], duration: 0.03, window: [0.01, 0.03], outputs: 150, tolerance: 1e-4 }
  return study
}

/** The rod swings out of the plane on a ball joint. */
export function swinging() {
  const study = sliderCrank({ spatial: true, elementSize: 0.02 })
  study.parts = [bar('rod', 0.2, 0.04, 0.02, 0.04)]
  study.mechanism.joints = [
    hinge('ground', 'crank', [0, 0, 0], { axis: [0, 1, 1], speed: 60 }),
    { type: 'spherical', bodies: ['crank', 'rod'], at: [0.06, 0, 0], radius: 0.02 },
    { type: 'fixed', bodies: ['rod', 'slider'], at: [0.26, 0, 0], radius: 0.02 },
  ]
  study.analyses[0] = { ...study.analyses[0], duration: 0.03, window: [0.01, 0.03], tolerance: 1e-4 }
  return study
}

export function recorded(spatial) {
  const axes = spatial ? 'xyz' : 'xy'
  const joint = (name, x) => ({
    at: [x, 0, 0].slice(0, axes.length),
    radius: 0.02,
    force: Object.fromEntries([...axes].map((axis) => [axis, name + axis])),
  })
  const loads = [joint('a', 0), { ...joint('b', 0.2), moment: { z: 'bm' } }]
  const part = bar('rod', 0.2, 0.04, spatial ? 0.02 : 0.01, spatial ? 0.04 : undefined)
  part.material.fatigue = {
    curve: [
      [1e3, 1e7],
      [1e6, 1e6],
    ],
  }
  const analyses = [
    { name: 'motion', type: 'loadHistory', file: 'test/fixtures/studies/joint-forces.csv', loads },
    { name: 'life', type: 'fatigue', analysis: 'motion', meanStress: 'none' },
  ]
  return { format: 1, units: 'SI', parts: [part], analyses }
}

export const minimizing = (study, minimize, method = {}) => ({
  ...study,
  optimization: { minimize, constraints: [{ response: 'volumeFraction', max: 0.6 }], method },
})
