import * as z from 'zod'
import { itemName, reference } from './fields'
import { loadSchema } from './loads'
import { supportSchema } from './supports'

/** The keys of every analysis of one part. */
export const partAnalysisKeys = {
  name: itemName(),
  part: reference('part').optional().meta({ title: 'Part', description: 'Needed when the study has several.' }),
  supports: z
    .array(supportSchema)
    .optional()
    .meta({ title: 'Own supports', description: "They replace the study's supports.", expert: true }),
}

export const staticSchema = z
  .strictObject({
    ...partAnalysisKeys,
    type: z.literal('static'),
    loads: z.array(loadSchema).default([]).meta({ title: 'Loads' }),
  })
  .meta({ title: 'Static' })

export type StaticSpec = z.output<typeof staticSchema>

export const PART_ANALYSES = [staticSchema] as const
