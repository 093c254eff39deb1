export const box = (min, max) => ({ box: { min, max } })

const STEEL = { youngsModulus: 210000, poissonsRatio: 0.3, density: 7.8e-9 }

function study(designSpace, elementSize, { thickness, material = STEEL, ...rest }) {
  return { format: 1, units: 'mm', parts: [{ name: 'part', designSpace, elementSize, thickness, material }], ...rest }
}

const statics = (...loads) => [{ name: 'case', type: 'static', loads }]

function quarterEllipse(a, b) {
  const angles = Array.from({ length: 201 }, (_, i) => (Math.PI * i) / 400)
  return angles.map((angle, i) => [i === 200 ? 0 : a * Math.cos(angle), b * Math.sin(angle)])
}

const between = (inner, outer) => [...quarterEllipse(...outer), ...quarterEllipse(...inner).reverse()]
const prism = (points, from, to) => ({
  polygon: { points: points.map((point) => [...point, from]), extrude: [0, 0, to - from] },
})
const NAFEMS_PLAN = between([2000, 1000], [3250, 2750])
const NAFEMS_RIM = between([3249.9, 2749.9], [3300, 2800])
const symmetry = ['left', 'bottom'].map((region) => ({ region, type: 'symmetry' }))

/** NAFEMS LE1. */
export const ellipticMembrane = (size) =>
  study({ polygon: { points: NAFEMS_PLAN } }, size, {
    thickness: 100,
    regions: { left: box([0, 0], [0, 3000]), bottom: box([0, 0], [4000, 0]), rim: { polygon: { points: NAFEMS_RIM } } },
    supports: symmetry,
    probes: { D: { at: [2000, 0] } },
    analyses: statics({ region: 'rim', pressure: -10 }),
  })

/** NAFEMS LE10. */
export const thickPlate = (size) =>
  study(prism(NAFEMS_PLAN, -300, 300), size, {
    regions: {
      left: box([0, 0, -300], [0, 3000, 300]),
      bottom: box([0, 0, -300], [4000, 0, 300]),
      top: box([0, 0, 300], [4000, 3000, 300]),
      rim: prism(NAFEMS_RIM, -301, 301),
      midline: prism(NAFEMS_RIM, -1, 1),
    },
    supports: [...symmetry, { region: 'rim', fix: 'xy' }, { region: 'midline', fix: 'z' }],
    probes: { D: { at: [2000, 0, 300] } },
    analyses: statics({ region: 'top', pressure: 1 }),
  })

/** NAFEMS FV32. */
export const taperedMembrane = (size) =>
  study(
    {
      polygon: {
        points: [
          [0, -2500],
          [10000, -500],
          [10000, 500],
          [0, 2500],
        ],
      },
    },
    size,
    {
      thickness: 50,
      material: { youngsModulus: 200000, poissonsRatio: 0.3, density: 8e-9 },
      regions: { root: box([0, -2500], [0, 2500]) },
      supports: [{ region: 'root', fix: 'xy' }],
      analyses: [{ name: 'case', type: 'modal', modes: 3 }],
    },
  )

/** A quarter of a plate that is 50 holes wide, under 100 MPa. */
export const plateWithHole = (size) =>
  study({ polygon: { points: [[500, 0], [500, 500], [0, 500], ...quarterEllipse(10, 10).reverse()] } }, size, {
    thickness: 1,
    regions: { left: box([0, 0], [0, 500]), bottom: box([0, 0], [500, 0]), end: box([500, 0], [500, 500]) },
    supports: symmetry,
    probes: { D: { at: [0, 10] } },
    analyses: statics({ region: 'end', pressure: -100 }),
  })

/** A quarter of a ring with a bore of radius 20, and 100 MPa inside. */
export const thickRing = (size, outer = 40) =>
  study({ polygon: { points: between([20, 20], [outer, outer]) } }, size, {
    thickness: 1,
    regions: {
      left: box([0, 0], [0, outer]),
      bottom: box([0, 0], [outer, 0]),
      bore: { polygon: { points: between([19, 19], [20.001, 20.001]) } },
    },
    supports: symmetry,
    analyses: statics({ region: 'bore', pressure: 100 }),
  })

/** A bar along x with the regions `root` and `tip`, and the probe `tip`. Two extents make it 2D, 1 thick. */
export function bar(extents, size, analysis, { supports = [{ region: 'root', fix: 'xyz' }], ...material } = {}) {
  const zero = extents.map(() => 0)
  return study(box(zero, extents), size, {
    thickness: extents.length === 2 ? 1 : undefined,
    material: { ...STEEL, ...material },
    regions: { root: box(zero, extents.with(0, 0)), tip: box(zero.with(0, extents[0]), extents) },
    supports,
    probes: { tip: { at: extents.map((extent, axis) => (axis === 0 ? extent : extent / 2)) } },
    analyses: [{ name: 'case', ...analysis }],
  })
}
