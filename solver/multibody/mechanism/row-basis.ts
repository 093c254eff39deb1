import { addScaled, dotProduct, scaleInPlace } from '../../core/arrays'

/** Linear conditions row · x = value, taken one by one. It tells which are new, and gives the least x that meets them. */
export class RowBasis {
  readonly solution: Float64Array
  private readonly rows: Float64Array[] = []

  constructor(size: number) {
    this.solution = new Float64Array(size)
  }

  get rank(): number {
    return this.rows.length
  }

  /** The part of a row that the conditions so far do not span. */
  remainder(row: ArrayLike<number>): Float64Array {
    const rest = Float64Array.from(row)
    // Twice, since one pass of Gram-Schmidt leaves too much of a nearly dependent row.
    for (let pass = 0; pass < 2; pass++) for (const known of this.rows) addScaled(rest, -dotProduct(known, rest), known)
    return rest
  }

  /** Gives the length of the row's remainder. The row is taken only if that exceeds `least`. */
  add(row: ArrayLike<number>, value: number, least: number): number {
    const rest = this.remainder(row)
    const length = Math.sqrt(dotProduct(rest, rest))
    if (!(length > least)) return length
    scaleInPlace(rest, 1 / length)
    addScaled(this.solution, (value - dotProduct(row, this.solution)) / length, rest)
    this.rows.push(rest)
    return length
  }
}
