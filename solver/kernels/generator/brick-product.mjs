// The product with one layer of bricks, on the multigrid's layout (algebra/multigrid/layout.ts), a brick in each lane.
// In Walsh–Hadamard modes the 24 × 24 stiffness has 45 entries. The butterflies across y and z are done once for each
// column of four nodes, and serve the bricks on both sides of it.
import { bit, bitCount, Emitter, range } from './emitter.mjs'

const [X, Y, Z] = [1, 2, 4]
/** Rows of the table that algebra/multigrid/fine-level.ts fills. The mass has four, by a mode's number of axes. */
const [LAMBDA, MU, TWO_MU, LAMBDA_THIRD, MU_THIRD, TRILINEAR, MASS] = range(7)
/** Scratch holds four sets of 12 vectors: two for columns in turn, the force on the next column, and the results. */
const [CARRY, RESULT] = [384, 576]

const shear = (a, b) => ({ kind: 'shear', members: [a, b] })
const bending = (a, b) => ({ kind: 'bending', members: [a, b] })
const hourglass = (component) => ({ kind: 'hourglass', members: [[component, X | Y | Z]] })

/** The stiffness's blocks of [component, mode], in four clusters that each need three columns and fit the registers. */
// prettier-ignore
const CLUSTERS = [
  [{ kind: 'stretch', members: [[0, X], [1, Y], [2, Z]] }, bending([1, X | Y], [2, X | Z])],
  [shear([0, Y], [1, X]), bending([0, X | Y], [2, Y | Z]), hourglass(2)],
  [shear([0, Z], [2, X]), bending([0, X | Z], [1, Y | Z]), hourglass(1)],
  [shear([1, Z], [2, Y]), { kind: 'twist', members: [[0, Y | Z], [1, X | Z], [2, X | Y]] }, hourglass(0)],
]

function blockForces(code, kind, modes, modulus) {
  const total = code.sum(modes)
  const coupled = (own, shared) => modes.map((mode) => code.add(code.multiply(mode, own), code.multiply(total, shared)))
  if (kind === 'stretch') return coupled(modulus(TWO_MU), modulus(LAMBDA))
  if (kind === 'bending') return coupled(modulus(MU), modulus(LAMBDA_THIRD))
  if (kind === 'twist') return modes.map((mode) => code.multiply(code.add(mode, total), modulus(MU_THIRD)))
  return modes.map(() => code.multiply(total, modulus(kind === 'shear' ? MU : TRILINEAR)))
}

class BrickEmitter extends Emitter {
  constructor(shape) {
    super(shape)
    this.isDouble = shape === 'f64x2'
    this.componentBytes = this.isDouble ? 32 : 16
  }

  /** Where a step's lanes are in an array of `components` values a node, in one of the brick row's four node rows. */
  address(array, step, row, components) {
    const entry = this.isDouble ? `(${step}) >> 1` : step
    const group = `<usize>load<u32>(rows + ((${entry}) << 4), ${4 * row})`
    const half = this.isDouble ? ` + (((${step}) & 1) << 4)` : ''
    return this.value(`${array} + ${group} * ${components * this.componentBytes}${half}`)
  }

  transformColumns(step, target) {
    const rows = range(4).map((row) => this.address('x', step, row, 3))
    for (const component of range(3)) {
      const values = rows.map((row) => this.load(row, component * this.componentBytes))
      this.toModes(values, [0, 1]).forEach((value, mode) => this.store(target, 16 * (4 * component + mode), value))
    }
  }

  applyCluster(blocks, weight, mass) {
    const columns = [...new Set(blocks.flatMap(({ members }) => members.map(([c, mode]) => 4 * c + (mode >> 1))))]
    const [modes, forces, moduli] = [[], [], []]
    for (const column of columns) {
      const left = this.load('current', 16 * column)
      const right = this.window(left, this.load('next', 16 * column), 1)
      ;[modes[2 * column], modes[2 * column + 1]] = this.toModes([left, right], [0])
    }
    const modulus = (row) => (moduli[row] ??= this.multiply(row < MASS ? weight : mass, this.load('moduli', 16 * row)))
    for (const { kind, members } of blocks) {
      const indices = members.map(([component, mode]) => 8 * component + mode)
      const values = indices.map((index) => modes[index])
      blockForces(this, kind, values, modulus).forEach((force, i) => (forces[indices[i]] = force))
    }
    for (const column of columns) {
      const inertia = (index) => mass && this.multiply(modes[index], modulus(MASS + bitCount(index & 7)))
      const [even, odd] = [2 * column, 2 * column + 1].map((index) => this.add(forces[index], inertia(index)))
      const right = this.add(even, odd)
      const fromLeft = this.window(this.load('scratch', CARRY + 16 * column), right, this.isDouble ? 1 : 3)
      this.store('scratch', CARRY + 16 * column, right)
      this.store('scratch', RESULT + 16 * column, this.add(fromLeft, this.subtract(even, odd)))
    }
  }

  accumulateForces() {
    const rows = range(4).map((row) => this.address(bit(row, 1) ? 'upper' : 'lower', 'step', row, 3))
    for (const component of range(3)) {
      const modes = range(4).map((mode) => this.load('scratch', RESULT + 16 * (4 * component + mode)))
      this.toCorners(modes, [0, 1]).forEach((force, row) =>
        this.accumulate(rows[row], component * this.componentBytes, force),
      )
    }
  }
}

function layerProduct(name, shape, hasMass) {
  const [start, body] = [new BrickEmitter(shape), new BrickEmitter(shape)]
  const steps = body.isDouble ? 2 : 1
  start.transformColumns(`first * ${steps}`, 'current')
  for (const column of range(12)) start.store('scratch', CARRY + 16 * column, `${shape}.splat(0)`)
  body.transformColumns('step + 1', 'next')
  const weight = body.load(body.address('weights', 'step', 0, 1))
  const mass = hasMass ? body.load(body.address('masses', 'step', 0, 1)) : null
  for (const blocks of CLUSTERS) body.applyCluster(blocks, weight, mass)
  body.accumulateForces()
  return `
export function ${name}(rows: usize, first: usize, end: usize, weights: usize, masses: usize, moduli: usize,
    x: usize, lower: usize, upper: usize, scratch: usize): void {
  let current = scratch, next = scratch + 192
  { ${start} }
  for (let step = first * ${steps}; step < end * ${steps}; step++) {
    ${body}
    const done = current
    current = next
    next = done
  }
}`
}

/**
 * The sum of the magnitudes in each row of the assembled matrix, from the weights of the eight bricks around a node.
 * Entries between like components have one sign in all bricks. Those between two components change sign with the
 * brick's side along these two axes, and so cancel in uniform material.
 */
function rowSums() {
  const code = new Emitter('f32x4')
  const around = (array) =>
    range(4).flatMap((row) => {
      const at = code.value(`${array} + <usize>load<u32>(cellRows, ${4 * row}) * 16`)
      return [code.load(at, -4), code.load(at)]
    })
  const weights = around('weights')
  const shared = code.add(code.multiply(code.sum(weights), 'likeSum'), code.scale(code.sum(around('masses')), 1 / 8))
  const between = (a, b) =>
    code.sum(
      range(8).map((apart) => {
        const sharedBy = (side) => {
          const cells = range(8).filter((cell) => (cell & apart) === side)
          const signed = (sign) =>
            code.sum(cells.filter((cell) => (bit(cell, a) ^ bit(cell, b)) === sign).map((cell) => weights[cell]))
          return code.call('abs', code.subtract(signed(0), signed(1)))
        }
        const magnitudes = code.sum(
          range(8)
            .filter((side) => (side & ~apart) === 0)
            .map(sharedBy),
        )
        const modulus = bit(apart, a) === bit(apart, b) ? 'lameSum' : 'lameDifference'
        return code.multiply(magnitudes, code.scale(modulus, bit(apart, 3 - a - b) ? 1 / 24 : 1 / 12))
      }),
    )
  const pairs = [between(1, 2), between(0, 2), between(0, 1)]
  for (const a of range(3)) code.store('out', 16 * a, code.sum([shared, ...pairs.filter((_, other) => other !== a)]))
  return `
export function sumBrickRows(cellRows: usize, weights: usize, masses: usize, likeSum: v128, lameSum: v128,
    lameDifference: v128, out: usize): void {
  ${code}
}`
}

export function brickSource() {
  return [
    layerProduct('addSingleBricks', 'f32x4', false),
    layerProduct('addSingleBricksWithMass', 'f32x4', true),
    layerProduct('addDoubleBricks', 'f64x2', false),
    layerProduct('addDoubleBricksWithMass', 'f64x2', true),
    rowSums(),
  ].join('\n')
}
