// Element operations in the mesh's own numbering, for quads and bricks, with one element in each of two lanes.
// They work on Walsh–Hadamard modes, which are orthogonal over the element: mode n has the mean square 3^−|n|, and the
// derivative of a field along axis a has, as its mode n, the field's mode n + a. The caller's `scale` holds the rest.
import { bit, bitCount, Emitter, range } from './emitter.mjs'

const STRESS_AXES = {
  2: ['00', '11', '01'],
  3: ['00', '11', '22', '01', '12', '02'],
}

class ElementEmitter extends Emitter {
  constructor(dimension) {
    super('f64x2')
    this.dimension = dimension
    this.axes = range(dimension)
    this.modes = range(1 << dimension)
    this.stressAxes = STRESS_AXES[dimension].map((pair) => [...pair].map(Number))
  }

  #nodeOffset(element, corner) {
    const node = `load<u32>(lowCorners + ${element} * ${2 * this.modes.length}, ${4 * (corner >> 1)})`
    const low = this.value(`<usize>${node} * ${8 * this.dimension}`)
    return bit(corner, 0) ? `${low} + ${8 * this.dimension}` : low
  }

  #loadPair(first, second, offset) {
    return this.value(`v128.load64_lane(${second}, v128.load64_zero(${first}, ${offset}), 1, ${offset})`)
  }

  /** The modes of a nodal vector, as [component][mode]. */
  gather(vector) {
    const at = (element, corner) => `${vector} + ${this.#nodeOffset(element, corner)}`
    return this.axes.map((component) => {
      const corners = this.modes.map((corner) =>
        this.#loadPair(at('first', corner), at('second', corner), 8 * component),
      )
      return this.toModes(corners, this.axes)
    })
  }

  scatter(field) {
    const forces = field.map((modes) => this.toCorners(modes, this.axes))
    const pairs = (a, b, lane) => `f64x2.shuffle(${a}, ${b}, ${lane}, ${lane + 2})`
    const offsets = ['first', 'second'].map((element) => this.modes.map((corner) => this.#nodeOffset(element, corner)))
    for (const lane of [0, 1]) {
      if (lane === 1) this.line('if (second == first) break')
      for (const corner of this.modes) {
        const [at, [x, y, z]] = [`out + ${offsets[lane][corner]}`, forces.map((values) => values[corner])]
        this.line(`v128.store(${at}, f64x2.add(v128.load(${at}), ${pairs(x, y, lane)}))`)
        if (z) this.line(`store<f64>(${at}, load<f64>(${at}, 16) + f64x2.extract_lane(${z}, ${lane}), 16)`)
      }
    }
  }

  /** The `count` values that each element has in `a`, times the scale. */
  read(count) {
    const pair = (i) => this.#loadPair(`a + first * ${8 * count}`, `a + second * ${8 * count}`, 8 * i)
    return range(count).map((i) => this.multiply(pair(i), 'scale'))
  }

  write(values) {
    values.forEach((value, i) => {
      const scaled = this.multiply(value, 'scale')
      this.line(`v128.store64_lane(out + first * ${8 * values.length}, ${scaled}, 0, ${8 * i})`)
      this.line(`v128.store64_lane(out + second * ${8 * values.length}, ${scaled}, 1, ${8 * i})`)
    })
  }

  weigh(value, mode) {
    return mode === 0 ? value : this.multiply(value, `third${bitCount(mode)}`)
  }

  derivative(modes, axis, mode) {
    return bit(mode, axis) ? null : modes[mode | (1 << axis)]
  }

  /** Engineering strain. */
  strain(field, mode) {
    return this.stressAxes.map(([a, b]) =>
      this.add(this.derivative(field[a], b, mode), a === b ? null : this.derivative(field[b], a, mode)),
    )
  }

  hooke(strain, lambda = 'lambda', mu = 'mu') {
    const pressure = this.multiply(this.sum(strain.slice(0, this.dimension)), lambda)
    return strain.map((value, i) =>
      i < this.dimension ? this.add(this.multiply(value, this.add(mu, mu)), pressure) : this.multiply(value, mu),
    )
  }

  emptyField() {
    return this.axes.map(() => this.modes.map(() => null))
  }

  /** The transpose of `derivative`. */
  addFlux(modes, axis, mode, flux) {
    if (!bit(mode, axis)) modes[mode | (1 << axis)] = this.add(modes[mode | (1 << axis)], flux)
  }

  /** The transpose of `strain`. */
  addStress(field, mode, stress) {
    this.stressAxes.forEach(([a, b], i) => {
      this.addFlux(field[a], b, mode, stress[i])
      if (a !== b) this.addFlux(field[b], a, mode, stress[i])
    })
  }

  dot(a, b) {
    return this.sum(a.map((value, i) => this.multiply(value, b[i])))
  }

  integrate(integrand) {
    return this.sum(this.modes.map((mode) => this.weigh(integrand(mode), mode)))
  }
}

const OPERATIONS = {
  applyStiffness(code) {
    const [[weight], field, forces] = [code.read(1), code.gather('b'), code.emptyField()]
    for (const mode of code.modes) {
      const moduli = ['lambda', 'mu'].map((modulus) => code.weigh(code.multiply(modulus, weight), mode))
      code.addStress(forces, mode, code.hooke(code.strain(field, mode), ...moduli))
    }
    code.scatter(forces)
  },
  applyMass(code) {
    const [weight] = code.read(1)
    code.scatter(code.gather('b').map((modes) => modes.map((value, n) => code.multiply(value, code.weigh(weight, n)))))
  },
  applyStressStiffness(code) {
    const [stress, field, forces] = [code.read(code.stressAxes.length), code.gather('b'), code.emptyField()]
    for (const component of code.axes)
      for (const mode of code.modes)
        code.stressAxes.forEach(([a, b], i) => {
          const flux = (axis) =>
            code.multiply(code.weigh(stress[i], mode), code.derivative(field[component], axis, mode))
          code.addFlux(forces[component], a, mode, flux(b))
          if (a !== b) code.addFlux(forces[component], b, mode, flux(a))
        })
    code.scatter(forces)
  },
  stiffnessProducts(code, left = code.gather('a'), right = code.gather('b')) {
    code.write([code.integrate((mode) => code.dot(code.strain(left, mode), code.hooke(code.strain(right, mode))))])
  },
  stiffnessSquares(code) {
    OPERATIONS.stiffnessProducts(code, code.gather('a'), code.gather('a'))
  },
  massProducts(code) {
    const [left, right] = [code.gather('a'), code.gather('b')]
    code.write([code.integrate((mode) => code.sum(code.axes.map((c) => code.multiply(left[c][mode], right[c][mode]))))])
  },
  stressStiffnessProducts(code) {
    const [left, right] = [code.gather('a'), code.gather('b')]
    const gradients = (field, axis, mode) => field.map((modes) => code.derivative(modes, axis, mode))
    const product = (a, b) => code.integrate((mode) => code.dot(gradients(left, a, mode), gradients(right, b, mode)))
    code.write(code.stressAxes.map(([a, b]) => code.add(product(a, b), a === b ? null : product(b, a))))
  },
  centerStress(code) {
    code.write(code.hooke(code.strain(code.gather('a'), 0)))
  },
  centerStressTransposed(code) {
    const forces = code.emptyField()
    code.addStress(forces, 0, code.hooke(code.read(code.stressAxes.length)))
    code.scatter(forces)
  },
}

function kernel(name, dimension) {
  const code = new ElementEmitter(dimension)
  OPERATIONS[name](code)
  return `
export function ${name}${dimension}(task: i32, tasks: i32, ranges: usize, rangeCount: i32, lowCorners: usize,
    a: usize, b: usize, out: usize, lame: f64, shear: f64, factor: f64): void {
  const lambda = f64x2.splat(lame), mu = f64x2.splat(shear), scale = f64x2.splat(factor)
  const third1 = f64x2.splat(1.0 / 3), third2 = f64x2.splat(1.0 / 9), third3 = f64x2.splat(1.0 / 27)
  for (let i = taskStart(rangeCount, task, tasks), last = taskStart(rangeCount, task + 1, tasks); i < last; i++) {
    const end = <usize>load<u32>(ranges + i * 8, 4)
    for (let first = <usize>load<u32>(ranges + i * 8); first < end; first += 2) {
      const second = min(first + 1, end - 1)
      ${code}
    }
  }
}`
}

export function elementSource() {
  const kernels = Object.keys(OPERATIONS).flatMap((name) => [kernel(name, 2), kernel(name, 3)])
  return [`import { taskStart } from './common'`, ...kernels].join('\n')
}
