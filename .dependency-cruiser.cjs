// A solver folder may import only from the folders before it in this list.
const layers = [
  'core',
  'runtime',
  'kernels',
  'algebra',
  'geometry',
  'formats',
  'study',
  'fem',
  'analysis',
  'multibody',
  'optimize',
  'run',
]

const forbid = (name, from, to) => ({ name, severity: 'error', from: { path: from }, to: { path: to } })

module.exports = {
  forbidden: [
    ...layers
      .slice(0, -1)
      .map((layer, i) => forbid(`${layer}-layer`, `^solver/${layer}/`, `^solver/(${layers.slice(i + 1).join('|')})/`)),
    { name: 'no-import-cycle', severity: 'error', from: {}, to: { circular: true } },
    forbid('analyses-see-no-grid', '^solver/(analysis|multibody)/', '^solver/(core/grid|fem/discretizations/[^/]+/)'),
    forbid('solver-stands-alone', '^solver/', '^(main|renderer)/|node_modules/(electron|vue|pinia|@babylonjs)/'),
    forbid('main-has-no-views', '^main/', '^renderer/'),
    forbid('renderer-uses-the-protocol', '^renderer/', '^main/(?!protocol/)|node_modules/electron/'),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^solver/kernels/(assembly|generated)/' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.node.json' },
  },
}
