const MATERIAL = { youngsModulus: 1, poissonsRatio: 0.3, density: 1 }
export const box = (min, max) => ({ box: { min, max } })

function leastCompliance({ designSpace, elementSize, thickness, regions, supports, force, volumeFraction, method }) {
  return {
    format: 1,
    units: 'SI',
    verification: false,
    parts: [{ name: 'beam', designSpace, elementSize, thickness, material: MATERIAL }],
    regions,
    supports,
    analyses: [{ name: 'load', type: 'static', loads: [{ region: 'load', force }] }],
    optimization: {
      minimize: { response: 'compliance' },
      constraints: [{ response: 'volumeFraction', max: volumeFraction }],
      method,
    },
  }
}

/** The default problem of TopOpt_in_PETSc, with 2 · height³ elements. */
export function cantilever(height, maxIterations) {
  return leastCompliance({
    designSpace: box([0, 0, 0], [2, 1, 1]),
    elementSize: 1 / height,
    regions: { wall: box([0, 0, 0], [0, 1, 1]), load: box([2, 0, 0], [2, 1, 0]) },
    supports: [{ region: 'wall', fix: 'xyz' }],
    force: [0, 0, -0.001 * height],
    volumeFraction: 0.12,
    method: {
      optimizer: 'mma',
      filter: 'density',
      filterRadius: 2.56 / height,
      penalty: 3,
      projection: false,
      maxIterations,
    },
  })
}

/** The half MBB beam of Andreassen et al. (2011). */
export const mbbBeam = leastCompliance({
  designSpace: box([0, 0], [60, 20]),
  elementSize: 1,
  thickness: 1,
  regions: { mirror: box([0, 0], [0, 20]), roller: box([60, 0], [60, 0]), load: box([0, 20], [0, 20]) },
  supports: [
    { region: 'mirror', fix: 'x' },
    { region: 'roller', fix: 'y' },
  ],
  force: [0, -1],
  volumeFraction: 0.5,
  method: { optimizer: 'oc', filter: 'density', filterRadius: 2.4, penalty: 3, projection: false, maxIterations: 500 },
})
