import { runScript } from './support/measure.mjs'

export const description = "The element product on one thread, against the machine's arithmetic and memory limits"
export const run = () => runScript('support/element-product.ts')
