import * as z from 'zod'
import { studySchema } from '../../solver/study/schema'

export function printSchema(): void {
  // Draft 7 is the newest that the common editors support in full.
  const schema = z.toJSONSchema(studySchema, { io: 'input', target: 'draft-7' })
  console.log(JSON.stringify({ title: 'Loadpath study', ...schema }, null, 2))
}
