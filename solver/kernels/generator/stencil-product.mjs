// A coarse matrix is symmetric, so a node keeps 14 of its 27 blocks of 3 × 3: its own and those of the neighbors that
// come after it. Block 3·row + dx belongs to the neighbor at dx = −1, 0 or 1 in one of the five rows below.
import { Emitter, range } from './emitter.mjs'

/** [dy, dz] */
// prettier-ignore
export const STENCIL_ROWS = [[0, 0], [1, 0], [-1, 1], [0, 1], [1, 1]]

/**
 * Each block is used twice: on the neighbor's values for this node, and transposed for the neighbor. A plane buffer has
 * three sets of sums for each group, one for each dx, so that no lanes have to move here.
 */
function planeProduct(name, ofMagnitudes) {
  const code = new Emitter('f32x4')
  const own = range(3).map((component) => code.load('x + group * 48', 16 * component))
  const sums = code.value('lower + group * 144')
  const totals = range(3).map((component) => code.load(sums, 16 * component))
  STENCIL_ROWS.forEach(([, dz], row) => {
    const neighbor = row === 0 ? 'group' : code.value(`<usize>load<u32>(rows + group * 16, ${4 * (row - 1)})`)
    const source = code.value(`x + ${neighbor} * 48 - 48`)
    const target = code.value(`${dz ? 'upper' : 'lower'} + ${neighbor} * 144`)
    for (const dx of row === 0 ? [0, 1] : [-1, 0, 1])
      for (const b of range(3)) {
        const at = (shift) => code.load(source, 48 * (1 + shift) + 16 * b)
        const value = dx === 0 ? at(0) : dx > 0 ? code.window(at(0), at(1), 1) : code.window(at(-1), at(0), 3)
        const entries = range(3).map((a) => code.load('blocks', 16 * (9 * (3 * row + dx) + 3 * b + a)))
        const column = ofMagnitudes ? entries.map((entry) => code.call('abs', entry)) : entries
        column.forEach((entry, a) => (totals[a] = code.add(totals[a], code.multiply(entry, value))))
        // The engine puts off arithmetic until a store needs it, and would spill the loaded entries until then.
        totals.forEach((total, a) => code.store(sums, 16 * a, total))
        if (row === 0 && dx === 0) continue
        code.accumulate(
          target,
          48 * ((dx + 3) % 3) + 16 * b,
          code.sum(column.map((entry, a) => code.multiply(entry, own[a]))),
        )
      }
  })
  return `
export function ${name}(rows: usize, first: usize, end: usize, stencil: usize, x: usize, lower: usize, upper: usize): void {
  for (let group = first; group < end; group++) {
    const blocks = stencil + group * 2016
    ${code}
  }
}`
}

export function stencilSource() {
  return [planeProduct('addStencils', false), planeProduct('addStencilMagnitudes', true)].join('\n')
}
