// A program written against release 0.1.0. It must keep compiling and running.
import { Cancelled, check, InputError, run, SolveError } from 'loadpath'
import type { AnalysisResults, CheckOptions, IterationRecord, Result, Run, RunOptions, Study, StudyCheck } from 'loadpath'

export async function use(study: Study, folder: string): Promise<number[]> {
  const checkOptions: CheckOptions = { folder }
  const checked: StudyCheck = await check(study, checkOptions)
  const records: IterationRecord[] = []
  const options: RunOptions = { folder, threads: 1, signal: new AbortController().signal, onIteration: (record) => void records.push(record) }
  const { result, files }: Run = await run(study, options)
  const typed: Result = result
  const [first] = Object.values(typed.analyses) as AnalysisResults['static'][]
  const [{ iteration, objective, constraints, change, grayness, solverIterations }] = records
  const refusal = new InputError('is wrong.', ['parts', 0])
  const errors: Error[] = [refusal, new SolveError('failed'), new Cancelled()]
  return [
    checked.memoryBytes, checked.parts[0].elements, checked.warnings.length, files.size, first.compliance, first.maxVonMises,
    typed.optimization!.checked.value, typed.optimization!.limits[0].value, iteration, objective, constraints[0], change,
    grayness, solverIterations, refusal.path.length, refusal.reason.length, errors.length,
  ]
}
