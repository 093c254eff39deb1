/** Kernels carry the name of their source file. The first pattern that fits a function decides. */
const KINDS = [
  ['element products, single precision', /addSingleBricks/],
  ['element products, double precision', /addDoubleBricks/],
  ['coarse-level products', /^unrolled-stencils\//],
  ['smoothing and grid transfers', /^(sweep|transfer)\//],
  ['building coarse levels', /^(coarsening|unrolled-galerkin|unrolled-bricks)\//],
  ['Cholesky factorization', /^cholesky-factor\//],
  ['Cholesky solves', /^cholesky-solve(-four)?\//],
  ['vector operations', /^(vectors|blocks)\//],
  ['gradients and stress', /^unrolled-elements\//],
  ['large-deformation elements', /^(large-deformation|hyperelastic|material-point|true-stress)\//],
  ['filter', /^convolution\//],
  ['other kernels', /^[\w-]+\/\w|^wasm-function/],
  ['garbage collection', /^\(garbage/],
  ['JavaScript', /^/],
]
const LISTED_FUNCTIONS = 6

/** Prints the shares of a V8 profile by kind of work, and the JavaScript functions that took longest. */
export function printProfile({ nodes, samples, timeDeltas }) {
  const frames = new Map(nodes.map(({ id, callFrame }) => [id, callFrame]))
  const [kinds, functions] = [new Map(), new Map()]
  const total = timeDeltas.reduce((a, b) => a + b)
  for (const [i, id] of samples.entries()) {
    // V8 adds a sample at each deoptimization, so samples count by their time.
    const count = (fractions, key) => fractions.set(key, (fractions.get(key) ?? 0) + (100 * timeDeltas[i]) / total)
    const { functionName, url, lineNumber } = frames.get(id)
    const [kind] = KINDS.find(([, pattern]) => pattern.test(functionName))
    count(kinds, kind)
    if (kind === 'JavaScript') count(functions, functionName || `${url.split('/').pop()}:${lineNumber + 1}`)
  }
  const ranked = (fractions) => [...fractions].sort((a, b) => b[1] - a[1])
  for (const [kind, fraction] of ranked(kinds)) {
    console.log(`    ${fraction.toFixed(1).padStart(5)}%  ${kind}`)
    if (kind !== 'JavaScript') continue
    for (const [name, own] of ranked(functions).slice(0, LISTED_FUNCTIONS))
      console.log(`${own.toFixed(1).padStart(17)}%  ${name}`)
  }
}
