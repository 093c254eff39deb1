import { describe, expect, test } from 'vitest'
import { describeMobility, previewMotion } from '../../../solver/multibody/preview'
import { parseStudy } from '../../../solver/study/parse'
import { hinge, motionStudy, relativeError, rigidBody, simulate, sliderCrank } from '../../support/mechanisms'

const probed = (mechanism, duration, body, at) =>
  motionStudy(mechanism, { duration, outputs: 40 }, { probes: { point: { body, at } } })
const near = (position, exact, tolerance = 1e-5) =>
  expect(Math.hypot(...exact.map((x, i) => position[i] - x))).toBeLessThan(tolerance)
const slide = (keys = {}) => ({ type: 'prismatic', bodies: ['ground', 'block'], at: [0, 0], axis: [1, 0], ...keys })

/** A crank of 1 at 90°, a coupler, and a rocker that is hinged at (2, 0). */
function fourBar(corner, drive = { speed: 2 } as object) {
  return {
    bodies: [rigidBody('crank', [0, 0.5]), rigidBody('coupler', [1, 1]), rigidBody('rocker', [2, 0.5])],
    joints: [
      hinge('ground', 'crank', [0, 0], { name: 'motor', ...drive }),
      hinge('crank', 'coupler', [0, 1]),
      hinge('coupler', 'rocker', corner),
      hinge('ground', 'rocker', [2, 0], { name: 'rest' }),
    ],
  }
}

describe('motions with a known answer', () => {
  test('a pendulum from the horizontal has the period of the elliptic integral, and the force at its pivot', async () => {
    const [inertia, weight] = [0.01 + 2 * 0.25, 2 * 9.81]
    const quarter = 1.8540746773 * Math.sqrt(inertia / (weight * 0.5))
    const mechanism = {
      gravity: [0, -9.81],
      bodies: [rigidBody('bob', [0.5, 0], 2)],
      joints: [hinge('ground', 'bob', [0, 0])],
    }
    const { probes, connections, series, energyError } = await simulate(probed(mechanism, 21 * quarter, 'bob', [1, 0]))
    near(probes.point.position, [0, -1], 1e-4)
    expect(relativeError(connections[0].peakForce, weight + weight / inertia)).toBeLessThan(2e-3)
    expect(energyError).toBeLessThan(1e-5)
    const [x, y] = ['x', 'y'].map((axis) => series('Probe positions', `point ${axis}`))
    x.forEach((_, i) => expect(Math.abs(Math.hypot(x[i], y[i]) - 1)).toBeLessThan(1e-9))
  })

  // x″ + 2x′ + 101x = 101, from rest.
  const settling = (t) => 1 - Math.exp(-t) * (Math.cos(10 * t) + 0.1 * Math.sin(10 * t))
  test.each([
    [
      'a spring-damper-actuator',
      {
        springs: [
          {
            bodies: ['ground', 'block'],
            ends: [
              [-5, 0],
              [0, 0],
            ],
            stiffness: 101,
            damping: 2,
            force: 101,
          },
        ],
      },
    ],
    ['a joint with a spring', { joints: [slide({ stiffness: 101, damping: 2, force: 101 })] }],
    ['a load that depends on position and speed', { loads: [{ body: 'block', force: ['101 * (1 - x) - 2 * vx', 0] }] }],
    [
      'a bushing',
      { gravity: [101, 0], bushings: [{ bodies: ['ground', 'block'], at: [0, 0], stiffness: 101, damping: 2 }] },
    ],
  ])('%s gives a damped oscillation', async (_, keys) => {
    const { probes, energyError } = await simulate(
      probed({ bodies: [rigidBody('block', [0, 0])], ...keys }, 0.9, 'block', [0, 0]),
    )
    near(probes.point.position, [settling(0.9), 0])
    expect(energyError).toBeLessThan(1e-5)
  })

  test.each([2, 3])('a torsion spring counts whole turns in %dD', async (dimension) => {
    const point = (x) => [x, 0, 0].slice(0, dimension)
    const keys = { stiffness: 101, damping: 2, torque: 1010, ...(dimension === 3 && { axis: [0, 0, 1] }) }
    const mechanism = {
      bodies: [rigidBody('wheel', point(0), 1, 1)],
      joints: [hinge('ground', 'wheel', point(0), keys)],
    }
    const { probes, series } = await simulate(probed(mechanism, 0.9, 'wheel', point(1)))
    near(probes.point.position, [Math.cos(10 * settling(0.9)), Math.sin(10 * settling(0.9))], 1e-4)
    expect(series('Joint force components', 'joint 1 (ground–wheel) Mz')[0]).toBeCloseTo(1010, 6)
  })

  test('a thrust in body axes turns with the body', async () => {
    const bodies = [{ ...rigidBody('rocket', [0, 0]), initialSpin: 2 }]
    const { probes } = await simulate(
      probed({ bodies, loads: [{ body: 'rocket', force: [4, 0], axes: 'body' }] }, 1.5, 'rocket', [0, 0]),
    )
    near(probes.point.position, [1 - Math.cos(3), 3 - Math.sin(3)])
  })

  test('a pulse in a table is not stepped over', async () => {
    const force = {
      table: [
        [0.501, 0],
        [0.502, 1000],
        [0.503, 0],
      ],
    }
    const { probes } = await simulate(
      probed({ bodies: [rigidBody('block', [0, 0])], joints: [slide({ force })] }, 1, 'block', [0, 0]),
    )
    near(probes.point.position, [0.498, 0])
  })

  test('a bead on a rail falls as on a slope, and the rail pushes along its normal', async () => {
    const trajectories = [{ name: 'rail', body: 'bead', at: [0, 0], equation: '400 * y = -300 * x' }]
    const { probes, series } = await simulate(
      probed({ gravity: [0, -10], bodies: [rigidBody('bead', [0, 0])], trajectories }, 1, 'bead', [0, 0]),
    )
    near(probes.point.position, [3 * 0.8, -3 * 0.6])
    near(
      ['Fx', 'Fy'].map((name) => series('Joint force components', `rail ${name}`)[20]),
      [8 * 0.6, 8 * 0.8],
    )
  })

  test('a cylindrical joint screws a body along a slanted axis, and a fixed joint carries another', async () => {
    const bodies = [rigidBody('nut', [0, 0, 0]), rigidBody('flag', [0, 0, 1])]
    const joints = [
      {
        type: 'cylindrical',
        bodies: ['ground', 'nut'],
        at: [0, 0, 0],
        axis: [3, 4, 0],
        angle: '4.5 * pi * t^2',
        travel: {
          table: [
            [0, 0],
            [1, 5],
          ],
        },
      },
      { type: 'fixed', bodies: ['nut', 'flag'], at: [0, 0, 0.5] },
    ]
    const { probes, energyError } = await simulate(probed({ bodies, joints }, 1, 'flag', [0, 0, 1]))
    near(probes.point.position, [3 + 0.8, 4 - 0.6, 0], 1e-8)
    expect(energyError).toBeLessThan(1e-4)
  })

  test('a heavy top on a ball joint precesses steadily', async () => {
    const inertia = [
      [0.02, 0, 0],
      [0, 0.01, 0],
      [0, 0, 0.01],
    ]
    const precession = (10 * 0.1) / (0.02 * 50)
    const bodies = [{ ...rigidBody('top', [0.1, 0, 0], 1, inertia), initialSpin: [50, 0, precession] }]
    const joints = [{ type: 'spherical', bodies: ['ground', 'top'], at: [0, 0, 0] }]
    const { probes } = await simulate(probed({ gravity: [0, 0, -10], bodies, joints }, 1, 'top', [1, 0, 0]))
    near(probes.point.position, [Math.cos(precession), Math.sin(precession), 0], 1e-4)
  })

  test('a bushing has its own stiffness along, about and across its axis', async () => {
    const bushing = { bodies: ['ground', 'block'], at: [0, 0, 0], axis: [1, 0, 0], stiffness: 1e4, axialStiffness: 2e3 }
    const bushings = [
      { ...bushing, torsionalStiffness: 100, conicalStiffness: 400, damping: 100, rotationalDamping: 3 },
    ]
    const loads = [{ body: 'block', force: [2, 3, 0], moment: [0.02, 0.04, 0] }]
    const { probes, connections } = await simulate(
      probed({ bodies: [rigidBody('block', [0, 0, 0])], bushings, loads }, 1, 'block', [0, 0, 1]),
    )
    near(probes.point.position, [2 / 2e3 + 0.04 / 400, 3 / 1e4 - 0.02 / 100, 1], 1e-6)
    expect(connections[0].peakMoment).toBeGreaterThan(Math.hypot(0.02, 0.04) * 0.999)
  })
})

describe('assembly, redundancy and locks', () => {
  test('points that are given apart are brought together', async () => {
    const mechanism = fourBar([2, 1.5], { angle: 0 })
    mechanism.joints[3] = hinge('ground', 'rocker', [2, 0], { secondAt: [2, 0.5] })
    const { probes, warnings } = await simulate(probed(mechanism, 0.1, 'coupler', [2, 1.5]))
    const [x, y] = probes.point.position
    near([Math.hypot(x, y - 1), Math.hypot(x - 2, y)], [Math.hypot(2, 0.5), 1], 1e-9)
    expect(warnings.join()).toMatch(/moved to assemble/)
  })

  test('a double parallelogram turns through its flat positions', async () => {
    const mechanism = fourBar([2, 1])
    mechanism.bodies.push(rigidBody('third', [1, 1]))
    mechanism.joints.push(hinge('ground', 'third', [1, 0.5]), hinge('third', 'coupler', [1, 1.5]))
    const study = probed(mechanism, 4, 'coupler', [2, 1])
    const { probes, warnings } = await simulate(study)
    near(probes.point.position, [2 - Math.sin(8), Math.cos(8)], 1e-8)
    expect(warnings.join()).toMatch(/repeat conditions/)
    expect(describeMobility(parseStudy(study))).toMatchObject({
      degreesOfFreedom: 1,
      driven: 1,
      redundant: [expect.anything()],
    })
  })

  test('a parallelogram keeps its branch when an output falls on its flat position', async () => {
    const { probes } = await simulate(probed(fourBar([2, 1]), Math.PI, 'coupler', [2, 1]))
    near(probes.point.position, [2, 1], 1e-8)
  })

  test('a planar four-bar with hinges in 3D moves as it does in the plane', async () => {
    const planar = { ...fourBar([2.2, 1.8], { initialSpeed: 6 }), gravity: [0, -10] }
    const spatial = {
      gravity: [0, -10, 0],
      bodies: planar.bodies.map((body) => ({ ...body, centerOfMass: [...body.centerOfMass, 0] })),
      joints: planar.joints.map((joint) => ({ ...joint, at: [...joint.at, 0], axis: [0, 0, 1] })),
    }
    const flat = await simulate(probed(planar, 2, 'coupler', [1, 1]))
    near(
      (await simulate(probed(spatial, 2, 'coupler', [1, 1, 0]))).probes.point.position,
      [...flat.probes.point.position, 0],
      1e-4,
    )
  })

  test('a lock names the joint and the time', async () => {
    // The coupler and the rocker reach 2 + 0.6, which the crank pin passes where 5 + 4 sin(2t) = 2.6².
    const study = probed(fourBar([2, 0.6]), 1, 'crank', [0, 1])
    const reach = Math.hypot(2, 0.4) + 0.6
    const time = Math.asin((reach ** 2 - 5) / 4) / 2
    const message = `mechanism.joints[0]: The mechanism locks at t = ${time.toPrecision(4)} s: joint "motor"`
    await expect(simulate(study)).rejects.toThrow(message)
    const { motion, problem } = previewMotion(parseStudy(study))
    expect(problem.message).toContain(message)
    expect(motion.times.at(-1)).toBeCloseTo(time, 4)
  })

  test.each([
    [(m) => (m.joints[3].secondAt = [2, -9]), /cannot be assembled at t = 0 s.*joint "rest"/],
    [(m) => (m.joints[3].speed = 5), /over-constrained at t = 0 s.*joint "rest"/],
    [(m) => (m.joints[3].angle = '2 * t + step(t, 0.2, 0, 1, 1)'), /over-constrained at t = 0.2\d* s: joint "rest"/],
    [(m) => (m.joints[3].initialSpeed = 7), /Joint "rest" cannot have its initial speed/],
    [(m) => (m.loads = [{ body: 'crank', moment: 'sqrt(0.3 - t)' }]), /loads\[0\].*no value at t = 0.3 s/],
    [(m) => m.bodies.push(rigidBody('dust', [0, 0], 1, 0)), /Body "dust" can move in a way that has no inertia/],
  ])('a fault is named: %#', async (change, message) => {
    const mechanism = fourBar([2, 1])
    change(mechanism)
    await expect(simulate(probed(mechanism, 0.6, 'crank', [0, 1]))).rejects.toThrow(message)
  })
})

test('the preview poses a part in its own coordinates, without a mesh', () => {
  const { motion } = previewMotion(parseStudy(sliderCrank()))
  const [x, y, , , , z, w] = motion.bodies[1].poses.slice(-7)
  near([x, y, 2 * z * w], [0.06 * Math.cos(6), 0.06 * Math.sin(6), -0.3 * Math.sin(6)], 1e-6)
})
