const MATERIAL = { youngsModulus: 70000, poissonsRatio: 0.33, density: 2.7e-9 }
const ELEMENT_SIZE = 2
/** A sketch has sharp inner corners, which its designer would round. So stress is held to this much of its peak. */
const ROUNDED = 0.75

/** For each response: the analysis that gives it, its value in a result, and whether more is better. */
const RESPONSES = {
  mass: { of: (_, { parts }) => parts.part.mass },
  compliance: { analysis: () => ({ type: 'static' }), of: ({ compliance }) => compliance },
  maxVonMises: { analysis: () => ({ type: 'static' }), of: ({ maxVonMises }) => ROUNDED * maxVonMises },
  displacement: {
    analysis: () => ({ type: 'static' }),
    of: ({ probes }) => Math.hypot(...probes.tip.displacement),
    probe: 'tip',
  },
  frequency: {
    analysis: () => ({ type: 'modal', modes: 1, loads: undefined }),
    of: ({ frequencies }) => frequencies[0],
    isRaised: true,
  },
  loadFactor: {
    analysis: () => ({ type: 'buckling', modes: 1 }),
    of: ({ loadFactors }) => loadFactors[0],
    isRaised: true,
  },
  amplitude: {
    analysis: () => ({
      type: 'harmonic',
      loads: [],
      base: { acceleration: [0, '3 g'] },
      sweep: { from: 20, to: 2000 },
      damping: { ratio: 0.03 },
    }),
    of: ({ probes }) => Math.max(...probes.tip.amplitudes),
    probe: 'tip',
  },
  peakDisplacement: {
    analysis: () => ({ type: 'transient', duration: 1e-3, damping: { ratio: 0.05 } }),
    of: ({ probes }) => probes.tip.peakDisplacement,
    probe: 'tip',
  },
}

export const isRaised = (response) => RESPONSES[response].isRaised === true

export const valueOf = (response, result) =>
  RESPONSES[response].of(result.analyses[RESPONSES[response].analysis?.().type], result)

function bar([from, to], width, extrude) {
  if (extrude) {
    const { points } = bar(
      [from, to].map(([x, , z]) => [x, z]),
      width,
    ).polygon
    return { polygon: { points: points.map(([x, z]) => [x, 0, z]), extrude } }
  }
  if (from.length === 3) return { cylinder: { from, to, radius: width / 2 } }
  const length = Math.hypot(to[0] - from[0], to[1] - from[1])
  const [x, y] = [0, 1].map((axis) => ((to[axis] - from[axis]) * width) / (2 * length))
  const points = [
    [from[0] - x + y, from[1] - y - x],
    [to[0] + x + y, to[1] + y - x],
    [to[0] + x - y, to[1] + y + x],
    [from[0] - x - y, from[1] - y + x],
  ]
  return { polygon: { points } }
}

function studyOf({ part, objective, limited }, designSpace) {
  const analyses = [objective, ...limited].flatMap((response) => RESPONSES[response].analysis?.() ?? [])
  const unique = new Map(
    analyses.map((each) => [each.type, { name: each.type, loads: part.loads, ...part.analysis, ...each }]),
  )
  const isPlanar = part.bars[0][0].length === 2
  return {
    format: 1,
    units: 'mm',
    parts: [
      {
        name: 'part',
        designSpace,
        elementSize: ELEMENT_SIZE,
        material: MATERIAL,
        thickness: isPlanar ? 5 : undefined,
        ...part.part,
      },
    ],
    regions: part.regions,
    supports: part.supports,
    connections: part.connections,
    probes: part.probe && { tip: { at: part.probe } },
    analyses: [...unique.values()],
  }
}

/** The analysis of a design's sketch. */
export function sketchOf(design) {
  const { bars, pads = [], space, extrude } = design.part
  return studyOf(design, {
    intersect: [space, { union: [...bars.map((each) => bar(each, design.width, extrude)), ...pads] }],
  })
}

/** The optimization, with default settings, whose limits are what the sketch achieves. */
export function optimizationOf(design, sketched) {
  const { objective, limited, rules, part } = design
  const specOf = (response) => ({ response, probe: RESPONSES[response].probe })
  const constraints = limited.map((response) => ({
    ...specOf(response),
    [isRaised(response) ? 'min' : 'max']: valueOf(response, sketched),
  }))
  const optimization = {
    [isRaised(objective) ? 'maximize' : 'minimize']: specOf(objective),
    constraints,
    manufacturing: rules,
  }
  return { ...studyOf(design, part.space), optimization }
}
