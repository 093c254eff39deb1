import { inverse, Matrix } from 'ml-matrix'
import { expect, test } from 'vitest'
import { series } from '../../../solver/multibody/mechanism/observer'
import {
  bar,
  hinge,
  motionStudy,
  PLASTIC,
  relativeError,
  rigidBody,
  simulate,
  sliderCrank,
} from '../../support/mechanisms'
import { box, prepared } from '../../support/studies'

/**
 * A pendulum with every node free and no floating frame: St Venant-Kirchhoff quads in global coordinates, with the
 * mean of four elements pinned, by velocity Verlet. It shares no code with the solver.
 */
function unreducedPendulum({ youngsModulus, poissonsRatio, density }, [nx, ny], h, thickness, duration, steps) {
  const node = (i, j) => i + (nx + 1) * j
  const count = node(nx, ny) + 1
  const elements = Array.from({ length: nx * ny }, (_, e) =>
    [0, 1, 2, 3].map((c) => node((e % nx) + (c & 1), Math.floor(e / nx) + (c >> 1))),
  )
  const mass = Matrix.zeros(count + 1, count + 1)
  for (const nodes of elements) {
    for (const [a, first] of nodes.entries()) {
      for (const [b, second] of nodes.entries())
        mass.set(first, second, mass.get(first, second) + (density * thickness * h * h * [4, 2, 2, 1][a ^ b]) / 36)
    }
  }
  const weight = mass.sum('row').map((total) => -9.81 * total)
  const meanAround = (i) => (values) =>
    [-1, 0, 1].reduce(
      (sum, a) =>
        sum +
        [-1, 0, 1].reduce((row, b) => row + (values(node(i + a, ny / 2 + b)) * (2 - a * a) * (2 - b * b)) / 16, 0),
      0,
    )
  for (let n = 0; n < count; n++) {
    const fraction = meanAround(ny / 2)((other) => Number(other === n))
    mass.set(n, count, fraction).set(count, n, fraction)
  }
  const yielding = inverse(mass).to2DArray()
  const position = [0, 1].map((axis) =>
    Array.from({ length: count }, (_, n) => h * ((axis ? Math.floor(n / (nx + 1)) : n % (nx + 1)) - ny / 2)),
  )
  const velocity = position.map((values) => values.map(() => 0))
  const gauss = [0, 1, 2, 3].map((g) => {
    const [s, t] = [g & 1, g >> 1].map((side) => 0.5 + (side - 0.5) / Math.sqrt(3))
    return [
      [t - 1, 1 - t, -t, t],
      [s - 1, -s, 1 - s, s],
    ].map((row) => row.map((sensitivity) => sensitivity / h))
  })
  const [modulus, volume] = [youngsModulus / (1 - poissonsRatio ** 2), (h * h * thickness) / 4]
  let meanCompliance = 0
  const path = []
  for (let step = 0; step < steps; step++) {
    if (step % (steps / 100) === 0) path.push(position.map((values) => meanAround(nx - ny / 2)((n) => values[n])))
    const forces = [weight.map(() => 0), [...weight]]
    for (const nodes of elements) {
      for (const sensitivities of gauss) {
        const [[a, b], [c, d]] = position.map((x) =>
          sensitivities.map(
            (row) => row[0] * x[nodes[0]] + row[1] * x[nodes[1]] + row[2] * x[nodes[2]] + row[3] * x[nodes[3]],
          ),
        )
        const [xx, yy, xy] = [(a * a + c * c - 1) / 2, (b * b + d * d - 1) / 2, a * b + c * d]
        const [sx, sy, shear] = [
          modulus * (xx + poissonsRatio * yy),
          modulus * (yy + poissonsRatio * xx),
          (modulus * (1 - poissonsRatio) * xy) / 2,
        ]
        meanCompliance += (volume * (sx * xx + sy * yy + shear * xy)) / steps
        for (let k = 0; k < 4; k++) {
          const [u, v] = [
            sx * sensitivities[0][k] + shear * sensitivities[1][k],
            shear * sensitivities[0][k] + sy * sensitivities[1][k],
          ]
          forces[0][nodes[k]] -= volume * (a * u + b * v)
          forces[1][nodes[k]] -= volume * (c * u + d * v)
        }
      }
    }
    for (const axis of [0, 1]) {
      for (let n = 0; n < count; n++) {
        let acceleration = 0
        for (let other = 0; other < count; other++) acceleration += yielding[n][other] * forces[axis][other]
        velocity[axis][n] += (acceleration * duration * (step === 0 ? 0.5 : 1)) / steps
        position[axis][n] += (velocity[axis][n] * duration) / steps
      }
    }
  }
  return { meanCompliance, path }
}

test('an undamped pendulum keeps its energy, and moves as the unreduced, fully nonlinear model does', async () => {
  const part = bar('bar', 0.2, 0.04, 0.01)
  part.material.youngsModulus = 8e6
  const mechanism = {
    gravity: [0, -9.81],
    bodies: [{ name: 'bar', part: 'bar', dampingRatio: 0, modes: 8 }],
    joints: [hinge('ground', 'bar', [0, 0], { radius: 0.0125 })],
  }
  const probes = { tip: { body: 'bar', at: [0.2, 0] } }
  const result = await simulate(motionStudy(mechanism, { duration: 0.25, outputs: 100 }, { parts: [part], probes }))
  const full = unreducedPendulum(part.material, [24, 4], 0.01, 0.02, 0.25, 6000)
  const [x, y] = ['x', 'y'].map((axis) => result.series('Probe positions', `tip ${axis}`))
  const gaps = full.path.map(
    (tip, i) => Math.hypot(x[i] - tip[0], y[i] - tip[1]) / result.probes.tip.pathDeviation.peak,
  )
  expect(relativeError(result.bodies.bar.meanCompliance, full.meanCompliance)).toBeLessThan(0.01)
  expect(Math.max(...gaps.slice(0, 40))).toBeLessThan(0.03)
  // As it speeds up, tension stiffens the full model alone, and the two ring out of phase. The gap falls as 1/√E.
  expect(Math.max(...gaps)).toBeLessThan(0.15)
  expect(result.energyError).toBeLessThan(1e-5)
  expect(Math.max(...result.series('Energy', 'Imbalance').map(Math.abs))).toBeLessThan(
    0.01 * Math.max(...result.series('Energy', 'Strain')),
  )
})

test('a very stiff body moves as a rigid one of the same mass, and its compliance falls as 1/E', async () => {
  const drive = { initialSpeed: 60 }
  const stiffened = (factor) => {
    const study = sliderCrank({ drive })
    study.parts[0].material.youngsModulus *= factor
    return simulate(study)
  }
  const rigid = { ...sliderCrank({ drive }), parts: [] }
  rigid.analyses[0].tolerance = 1e-8
  const mass = PLASTIC.density * 0.24 * 0.04 * 0.02
  rigid.mechanism.bodies[1] = rigidBody('rod', [0.16, 0], mass, (mass * (0.24 ** 2 + 0.04 ** 2)) / 12)
  const [stiff, stiffer, exact] = [await stiffened(1e2), await stiffened(1e4), await simulate(rigid)]
  const gap = ({ probes }) => probes.slider.position[0] - exact.probes.slider.position[0]
  // The integrator's tolerance, times the mechanism's size.
  expect(Math.abs(gap(stiffer))).toBeLessThan(1e-6 * 0.2)
  expect(Math.abs(gap(await stiffened(1)))).toBeGreaterThan(1e-5)
  expect(relativeError(stiffer.connections[1].peakForce, exact.connections[1].peakForce)).toBeLessThan(2e-3)
  expect(relativeError(stiff.bodies.rod.meanCompliance, 100 * stiffer.bodies.rod.meanCompliance)).toBeLessThan(2e-3)
})

test('reference conditions change what deflection means, but not the strain', async () => {
  const free = await simulate(sliderCrank())
  const given = (reference) => simulate(sliderCrank({ rod: { reference } }))
  const same = await given([
    { type: 'pinned', at: [0.06, 0] },
    { type: 'sliding', at: [0.26, 0], axis: [1, 0] },
  ])
  const clamped = await given([{ type: 'clamped', at: [0.26, 0] }])
  expect(relativeError(same.bodies.rod.peakDeflection, free.bodies.rod.peakDeflection)).toBeLessThan(1e-6)
  expect(relativeError(clamped.bodies.rod.meanCompliance, free.bodies.rod.meanCompliance)).toBeLessThan(0.005)
  expect(clamped.bodies.rod.peakDeflection).toBeGreaterThan(2 * free.bodies.rod.peakDeflection)
  await expect(given([0.06, 0.26].map((x) => ({ type: 'pinned', at: [x, 0] })))).rejects.toThrow(
    /reference: would also stop/,
  )
})

test('a planar mechanism modelled in 3D agrees with the planar one within 3%', async () => {
  const [flat, spatial] = [await simulate(sliderCrank()), await simulate(sliderCrank({ spatial: true }))]
  for (const key of ['meanCompliance', 'peakDeflection', 'maxVonMises']) {
    expect(relativeError(spatial.bodies.rod[key], flat.bodies.rod[key])).toBeLessThan(0.03)
  }
  expect(relativeError(spatial.probes.slider.pathDeviation.peak, flat.probes.slider.pathDeviation.peak)).toBeLessThan(
    0.03,
  )
  expect(relativeError(spatial.connections[1].peakForce, flat.connections[1].peakForce)).toBeLessThan(1e-3)
})

test('a free flexible body that tumbles keeps its energy and angular momentum', async () => {
  const part = {
    name: 'brick',
    designSpace: box([0, 0, 0], [0.1, 0.06, 0.02]),
    elementSize: 0.01,
    material: { ...PLASTIC, youngsModulus: 2e6 },
  }
  const body = {
    name: 'brick',
    part: 'brick',
    angle: 0.5,
    axis: [1, 2, 3],
    dampingRatio: 0,
    modes: 4,
    initialSpin: [10, 50, 15],
  }
  await prepared(motionStudy({ bodies: [body] }, { duration: 0.2 }, { parts: [part] }), ({ analyses: [analysis] }) => {
    const run = analysis.run()
    const { kinetic, strain } = run.observer.energies(run)
    const momentum = series(run.observer.angularMomentum, run.states)
    const size = Math.hypot(...momentum.map(([first]) => first))
    for (const values of momentum) expect(Math.max(...values) - Math.min(...values)).toBeLessThan(1e-6 * size)
    const drift = Math.max(...kinetic.map((value, i) => Math.abs(value + strain[i] - kinetic[0])))
    expect(drift).toBeLessThan(1e-5 * kinetic[0])
    expect(drift).toBeLessThan(0.01 * Math.max(...strain))
  })
})

test('a spinning bar is stretched as theory says', async () => {
  const mechanism = {
    bodies: [{ name: 'bar', part: 'bar', origin: [-0.2, 0], modes: 0, dampingRatio: 1 }],
    joints: [hinge('ground', 'bar', [0, 0], { speed: 20, radius: 0.0125 })],
  }
  const { bodies } = await simulate(
    motionStudy(
      mechanism,
      { duration: 0.1, window: [0.05, 0.1], outputs: 10 },
      { parts: [bar('bar', 0.4, 0.02, 0.005)] },
    ),
  )
  expect(relativeError(bodies.bar.maxVonMises, (PLASTIC.density * 20 ** 2 * 0.21 ** 2) / 2)).toBeLessThan(0.01)
  expect(
    relativeError(bodies.bar.peakDeflection, (PLASTIC.density * 20 ** 2 * 0.21 ** 3) / (3 * PLASTIC.youngsModulus)),
  ).toBeLessThan(0.01)
})

test('a joint that misses its body is named', async () => {
  await expect(simulate(sliderCrank({ rod: { origin: [0.1, 0] } }))).rejects.toThrow(
    /joints\[1\]: Joint 2 \(crank–rod\) lies at \(-0.04, 0\)/,
  )
})
