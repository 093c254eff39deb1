// Times the solves alone, from nothing: each sets up its own multigrid. Meshing and reports are left out.
import { BucklingAnalysis } from '../../../solver/analysis/eigen/buckling'
import { ModalAnalysis } from '../../../solver/analysis/eigen/modal'
import { StaticAnalysis } from '../../../solver/analysis/static/static'
import { withPrepared } from '../../../solver/run/prepare'
import { parseStudy } from '../../../solver/study/parse'
import { eigenStudy } from './eigen-study.mjs'

function timeSolve(type: string): Promise<{ seconds: number; processor: number; cycles: number }> {
  const context = { readFile: () => Promise.reject(new Error('No file is read.')), threads: 1 }
  return withPrepared(parseStudy(eigenStudy(type)), context, ({ model, analyses: [analysis] }) => {
    const [start, usage] = [performance.now(), process.cpuUsage()]
    if (analysis instanceof StaticAnalysis) analysis.state()
    if (analysis instanceof ModalAnalysis || analysis instanceof BucklingAnalysis) analysis.values()
    const { user, system } = process.cpuUsage(usage)
    return {
      seconds: (performance.now() - start) / 1000,
      processor: (user + system) / 1e6,
      cycles: model.solverIterations,
    }
  })
}

await timeSolve('static')
const unit = await timeSolve('static')
for (const type of ['static', 'modal', 'buckling']) {
  const { seconds, processor, cycles } = type === 'static' ? unit : await timeSolve(type)
  console.log(
    `  ${`solve, ${type}`.padEnd(26)}${seconds.toFixed(2)} s on one thread, ${cycles} multigrid cycles, ` +
      `${(seconds / unit.seconds).toFixed(1)} static solves (${(processor / unit.processor).toFixed(1)} by processor time)`,
  )
}
