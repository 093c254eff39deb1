import { elementSource } from './element-operations.mjs'

/** The AssemblyScript files that are too repetitive to write out, by the name under which `assembly/` imports them. */
export function unrolledSources() {
  return { 'unrolled-elements.ts': elementSource() }
}
