import * as z from 'zod'
import { accuracySchema } from './accuracy'
import { PART_ANALYSES } from './analyses'
import { connectionSchema } from './connections'
import { itemName, point, reference } from './fields'
import { loadHistorySchema } from './load-history'
import { mechanismSchema, multibodySchema } from './mechanism'
import { optimizationSchema } from './optimization'
import { partSchema } from './part'
import { regionSchema } from './shapes'
import { supportSchema } from './supports'

export const STUDY_FORMAT = 1

const analysisSchema = z.discriminatedUnion('type', [...PART_ANALYSES, multibodySchema, loadHistorySchema])

const probeSchema = z.strictObject({
  at: point().meta({ title: 'Point' }),
  body: reference('body').optional().meta({ title: 'Body', description: 'For a point that moves with a mechanism.' }),
  part: reference('part').optional().meta({ title: 'Part', description: 'Every part by default.', expert: true }),
})

export const studySchema = z.strictObject({
  $schema: z.string().optional().meta({ description: 'The JSON Schema, for editors.', expert: true }),
  format: z.literal(STUDY_FORMAT),
  title: z.string().optional().meta({ title: 'Title' }),
  description: z.string().optional().meta({ title: 'Description' }),
  units: z.enum(['SI', 'mm', 'in']).meta({ title: 'Units', description: 'What bare numbers and results are in.' }),
  parts: z.array(partSchema).default([]).meta({ title: 'Parts' }),
  regions: z.record(itemName(), regionSchema).default({}).meta({ title: 'Regions' }),
  connections: z.array(connectionSchema).default([]).meta({ title: 'Connections' }),
  supports: z.array(supportSchema).default([]).meta({ title: 'Supports' }),
  mechanism: mechanismSchema.optional(),
  probes: z.record(itemName(), probeSchema).default({}).meta({ title: 'Probes' }),
  analyses: z.array(analysisSchema).default([]).meta({ title: 'Analyses' }),
  optimization: optimizationSchema.optional(),
  verification: z.boolean().optional().meta({
    title: 'Verification',
    description:
      "On by default: figures are those of the true shape, each with its error. Off, they are the design grid's own.",
  }),
  accuracy: accuracySchema.optional().meta({ title: 'Accuracy', expert: true }),
})

/** A study as it is stored: quantities may be text with a unit. */
export type StudyInput = z.input<typeof studySchema>
/** A study that was checked, with every quantity a number in its units. */
export type Study = z.output<typeof studySchema>
export type AnalysisSpec = Study['analyses'][number]
export type AnalysisSpecOf<Type extends AnalysisSpec['type']> = Extract<AnalysisSpec, { type: Type }>
