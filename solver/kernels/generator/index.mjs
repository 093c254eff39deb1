import { brickSource } from './brick-product.mjs'
import { elementSource } from './element-operations.mjs'
import { galerkinSource } from './galerkin.mjs'
import { stencilSource } from './stencil-product.mjs'

/** The AssemblyScript files that are too repetitive to write out, by the name under which `assembly/` imports them. */
export function unrolledSources() {
  return {
    'unrolled-bricks.ts': brickSource(),
    'unrolled-elements.ts': elementSource(),
    'unrolled-galerkin.ts': galerkinSource(),
    'unrolled-stencils.ts': stencilSource(),
  }
}
