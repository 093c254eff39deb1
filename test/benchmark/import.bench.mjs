import { runScript } from './support/measure.mjs'

export const description = 'Read and repair a mesh of 200,000 and of 2 million triangles, in each format'

export const run = () => runScript('support/import.ts')
