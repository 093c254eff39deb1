import { box } from './studies.mjs'

const loads = [{ region: 'end', force: [-1000, 0, -50] }]
const ANALYSES = { static: { loads }, modal: { modes: 6 }, buckling: { modes: 4, loads } }
const window = (x) => ({ cylinder: { from: [x, -1, 12], to: [x, 21, 12], radius: 7 } })

/** A clamped steel arm with round windows, of about 100,000 elements. */
export const eigenStudy = (type) => ({
  format: 1,
  verification: false,
  units: 'mm',
  parts: [
    {
      name: 'arm',
      designSpace: { subtract: [box([0, 0, 0], [240, 20, 24]), ...[40, 80, 120, 160, 200].map(window)] },
      elementSize: 1,
      material: { youngsModulus: 210000, poissonsRatio: 0.3, density: 7.8e-9 },
    },
  ],
  regions: { root: box([0, 0, 0], [0, 20, 24]), end: box([240, 0, 0], [240, 20, 24]) },
  supports: [{ region: 'root', fix: 'xyz' }],
  analyses: [{ name: type, type, ...ANALYSES[type] }],
})
