import type { Study } from '../study/schema'
import { optimize } from './optimize'
import { buildOutput } from './output'
import { withPrepared } from './prepare'
import { Progress } from './progress'
import type { RunContext, RunOutput } from './types'
import { check } from './verify/check'

/** Blocks its thread for most of the run. Throws `InputError`, `SolveError`, or whatever `interrupt` throws. */
export async function runStudy(study: Study, context: RunContext): Promise<RunOutput> {
  const progress = new Progress((event) => context.onEvent?.(event))
  progress.stage('Meshing')
  const output = await withPrepared(study, context, async (prepared) => {
    if (prepared.goal) return optimize(prepared, prepared.goal, context, progress)
    progress.stage('Solving', 0.2)
    return buildOutput(prepared, await check(prepared), () => prepared.warnings)
  })
  progress.stage('Done', 1, 0)
  return output
}
