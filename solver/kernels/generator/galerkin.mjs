// Galerkin coarse matrices without matrix products. PᵀAP is the stiffness of a coarse brick whose modulus varies inside
// it, and its integrands are quadratic along each axis. So 27 moments of the modulus say all there is:
//   moment[p + 3q + 9r] = ∫ weight · Bp(x) Bq(y) Br(z), with B = (N₀², N₀N₁, N₁²).
// They are sums of positive terms, so single precision holds at any contrast, and rigid motions stay free of strain.
import { bit, Emitter, range } from './emitter.mjs'
import { STENCIL_ROWS } from './stencil-product.mjs'

/** A brick's B in terms of its lower half's B. The upper half is the mirror image. */
// prettier-ignore
const HALVING = [[1, 1, 1 / 4], [0, 1 / 2, 1 / 4], [0, 0, 1 / 4]]
const UNIFORM = [1 / 3, 1 / 6, 1 / 3]
const STRIDES = [1, 3, 9]

/** The moments of four coarse cells from their children's moments, or from their weights on the finest level. */
function coarsening(name, fromWeights) {
  const code = new Emitter('f32x4')
  const rule = fromWeights
    ? HALVING.map((row) => [row.reduce((total, value, p) => total + value * UNIFORM[p], 0)])
    : HALVING
  const count = rule[0].length
  const join = (p, child) =>
    code.sum(
      [0, 1].flatMap((side) =>
        rule[side ? 2 - p : p].map((factor, i) =>
          factor ? code.scale(child(side, side ? count - 1 - i : i), factor) : null,
        ),
      ),
    )
  const child = (x, y, z, moment) => {
    const row = y + 1 + 3 * (z + 1)
    const group = (half) => `<usize>load<u32>(children, ${4 * (3 * row + 1 + half)})`
    const [low, high] = [0, 1].map((half) =>
      code.value(`v128.load(fine + ${group(half)} * ${16 * count ** 3}, ${16 * moment})`),
    )
    return code.call('shuffle', low, high, x, x + 2, x + 4, x + 6)
  }
  const moments = range(27).map((moment) => {
    const [p, q, r] = STRIDES.map((stride) => Math.floor(moment / stride) % 3)
    return join(r, (z, k) => join(q, (y, j) => join(p, (x, i) => child(x, y, z, i + 3 * j + 9 * k))))
  })
  moments.forEach((value, moment) => code.store('out', 16 * moment, value))
  return `export function ${name}(children: usize, fine: usize, out: usize): void {\n${code}\n}`
}

/** The integral of N_i N_j with the derivatives along a and b, if any, on each. Its sign is left to the caller. */
function integral(code, moment, i, j, a, b) {
  const along = (axis, index) => {
    if (axis === 3) return moment(index)
    const at = (p) => along(axis + 1, index + p * STRIDES[axis])
    // N₀ + N₁ = 1, so a lone N is the sum of two B, and no N at all is the sum of two lone ones.
    const lone = (side) => code.add(at(side), at(side + 1))
    if (axis === a && axis === b) return code.add(lone(0), lone(1))
    return axis === a ? lone(bit(j, axis)) : axis === b ? lone(bit(i, axis)) : at(bit(i, axis) + bit(j, axis))
  }
  return along(0, 0)
}

/** The block [3a + b] between two nodes, from the cells that hold both: λ ∂aNi ∂bNj + μ ∂bNi ∂aNj + μ δab ∇Ni·∇Nj. */
function stiffnessBlock(code, cells) {
  const gradients = (a, b) =>
    cells.reduce((total, { moment, i, j }) => {
      const value = integral(code, moment, i, j, a, b)
      return bit(i, a) === bit(j, b) ? code.add(total, value) : code.subtract(total, value)
    }, null)
  const trace = code.multiply(code.sum(range(3).map((a) => gradients(a, a))), 'mu')
  return range(9).map((entry) => {
    const [a, b] = [Math.floor(entry / 3), entry % 3]
    if (a === b) return code.add(code.multiply(gradients(a, a), code.add('lambda', 'mu')), trace)
    return code.add(code.multiply(gradients(a, b), 'lambda'), code.multiply(gradients(b, a), 'mu'))
  })
}

const massEntry = (code, cells) => code.sum(cells.map(({ moment, i, j }) => integral(code, moment, i, j)))

/** Sets a group's stencil to the stiffness, or adds the mass to it. */
function stencilBuilder(name, isMass) {
  const code = new Emitter('f32x4')
  const momentOf = (cell) => (index) => {
    const at = code.value(`moments + <usize>load<u32>(cellRows, ${4 * (cell >> 1)}) * 432 - 432`)
    const [before, here] = [0, 432].map((offset) => code.value(`v128.load(${at}, ${offset + 16 * index})`))
    return bit(cell, 0) ? here : code.window(before, here, 3)
  }
  STENCIL_ROWS.forEach(([dy, dz], row) => {
    for (const dx of row === 0 ? [0, 1] : [-1, 0, 1]) {
      const cells = range(8).flatMap((cell) => {
        const sides = [dx, dy, dz].map((step, axis) => 1 - bit(cell, axis) + step)
        if (sides.some((side) => side < 0 || side > 1)) return []
        return [{ moment: momentOf(cell), i: 7 - cell, j: sides[0] + 2 * sides[1] + 4 * sides[2] }]
      })
      const offset = (a, b) => 16 * (9 * (3 * row + dx) + 3 * b + a)
      if (isMass) for (const a of range(3)) code.accumulate('out', offset(a, a), massEntry(code, cells))
      else
        stiffnessBlock(code, cells).forEach((value, entry) =>
          code.store('out', offset(Math.floor(entry / 3), entry % 3), value),
        )
    }
  })
  const moduli = isMass ? '' : ', lambda: v128, mu: v128'
  return `export function ${name}(cellRows: usize, moments: usize, out: usize${moduli}): void {\n${code}\n}`
}

/** One cell's 24 × 24 matrix in double precision, for the level that is factored. The second lane idles. */
function cellMatrix() {
  const code = new Emitter('f64x2')
  const reader = (array) => (index) => code.value(`f64x2.promote_low_f32x4(v128.load32_zero(${array}, ${16 * index}))`)
  for (const i of range(8))
    for (const j of range(i + 1)) {
      const mass = massEntry(code, [{ moment: reader('masses'), i, j }])
      stiffnessBlock(code, [{ moment: reader('moments'), i, j }]).forEach((stiffness, entry) => {
        const [row, column] = [3 * i + Math.floor(entry / 3), 3 * j + (entry % 3)]
        if (column > row) return
        const value = entry % 4 === 0 ? code.add(stiffness, mass) : stiffness
        for (const index of new Set([24 * row + column, 24 * column + row]))
          code.line(`v128.store64_lane(out, ${value}, 0, ${8 * index})`)
      })
    }
  return `export function buildCellMatrix(moments: usize, masses: usize, out: usize, lambda: v128, mu: v128): void {\n${code}\n}`
}

export function galerkinSource() {
  return [
    coarsening('coarsenWeights', true),
    coarsening('coarsenMoments', false),
    stencilBuilder('buildStiffnessStencil', false),
    stencilBuilder('addMassStencil', true),
    cellMatrix(),
  ].join('\n')
}
