import type { Interrupt } from '../../core/errors'

/** Something with a few components at each element or node, which is linear in a body's shapes. */
export interface LinearField {
  /** One array a shape. */
  ofShapes: Float64Array[]
  /** The field's size is the length of `metric` · components. */
  metric: number[][]
}

export interface Envelope {
  values: Float64Array
  /** The sample at which each value is reached. */
  samples: Int32Array
}

/** A binary tree of stretches of time, each with the box that holds its coordinates. Node n has 2n and 2n + 1 below it. */
function boxTree(
  coordinates: Float64Array,
  width: number,
): { leaves: number; centers: Float64Array; radii: Float64Array } {
  const count = coordinates.length / width
  const leaves = 2 ** Math.ceil(Math.log2(count))
  const centers = new Float64Array(2 * leaves * width)
  const radii = new Float64Array(2 * leaves * width)
  centers.set(coordinates, leaves * width)
  for (let spare = count; spare < leaves; spare++) centers.set(coordinates.subarray(-width), (leaves + spare) * width)
  for (let node = leaves - 1; node > 0; node--) {
    for (let k = 0, left = 2 * node * width, right = left + width; k < width; k++, left++, right++) {
      const low = Math.min(centers[left] - radii[left], centers[right] - radii[right])
      const high = Math.max(centers[left] + radii[left], centers[right] + radii[right])
      centers[node * width + k] = (low + high) / 2
      radii[node * width + k] = (high - low) / 2
    }
  }
  return { leaves, centers, radii }
}

/** Fills `out` with metric · components of each shape at one entry, component by component. */
export function measuredShapes({ ofShapes, metric }: LinearField, entry: number, out: Float64Array): void {
  const components = metric[0].length
  for (let k = 0; k < ofShapes.length; k++) {
    const values = ofShapes[k]
    for (let row = 0; row < metric.length; row++) {
      const weights = metric[row]
      let total = 0
      for (let c = 0; c < components; c++) total += weights[c] * values[entry * components + c]
      out[row * ofShapes.length + k] = total
    }
  }
}

/**
 * The largest size of a field over time at each entry, to within the fraction `slack`. Branch and bound passes over the
 * stretches of time that cannot beat the best so far, and a neighbour's instant is a good first best.
 */
export function findEnvelope(
  field: LinearField,
  coordinates: Float64Array,
  slack: number,
  interrupt?: Interrupt,
): Envelope {
  const width = field.ofShapes.length
  const rows = field.metric.length
  const count = field.ofShapes[0].length / field.metric[0].length
  const lastSample = coordinates.length / width - 1
  const { leaves, centers, radii } = boxTree(coordinates, width)
  const envelope: Envelope = { values: new Float64Array(count), samples: new Int32Array(count) }
  const shapes = new Float64Array(rows * width)
  const lengths = new Float64Array(width)
  const stack = new Int32Array(64)
  const bound = (node: number): number => {
    const first = node * width
    let squared = 0
    for (let row = 0, at = 0; row < rows; row++) {
      let total = 0
      for (let k = 0; k < width; k++) total += shapes[at++] * centers[first + k]
      squared += total * total
    }
    let reach = 0
    if (node < leaves) for (let k = 0; k < width; k++) reach += lengths[k] * radii[first + k]
    return Math.sqrt(squared) + reach
  }
  let leaf = leaves
  for (let entry = 0; entry < count; entry++) {
    if (entry % 1024 === 0) interrupt?.()
    measuredShapes(field, entry, shapes)
    for (let k = 0; k < width; k++) {
      let squared = 0
      for (let row = 0; row < rows; row++) squared += shapes[row * width + k] ** 2
      lengths[k] = Math.sqrt(squared)
    }
    let best = bound(leaf)
    stack[0] = 1
    for (let top = 1; top > 0;) {
      const node = stack[--top]
      const most = bound(node)
      if (node >= leaves) {
        if (most > best) [best, leaf] = [most, node]
      } else if (most > best * (1 + slack)) {
        stack[top++] = 2 * node + 1
        stack[top++] = 2 * node
      }
    }
    envelope.values[entry] = best
    envelope.samples[entry] = Math.min(leaf - leaves, lastSample)
  }
  return envelope
}
