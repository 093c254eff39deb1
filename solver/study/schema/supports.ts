import * as z from 'zod'
import { aboutAxes, connectionKey } from './connections'
import { exactlyOneOf, reference, vector } from './fields'

const axes = z.enum(['xyz', 'xy', 'xz', 'yz', 'x', 'y', 'z'])

export const supportSchema = z
  .strictObject({
    region: reference('region').optional().meta({ title: 'Region' }),
    connection: connectionKey,
    fix: axes.optional().meta({ title: 'Fixed directions', description: 'The directions in which it cannot move.' }),
    type: z
      .enum(['symmetry', 'pin', 'sliding'])
      .optional()
      .meta({
        title: 'Kind',
        description:
          'Symmetry keeps a flat face in its plane. A pin lets a bore turn. ' +
          'Sliding is frictionless: it lets a bore turn and slide, or a flat face slide.',
      }),
    fixRotation: axes
      .optional()
      .meta({ title: 'Fixed rotations', description: 'The axes about which a connection cannot turn.', expert: true }),
    displacement: vector('length')
      .optional()
      .meta({ title: 'Prescribed displacement', description: 'Moves the support.', expert: true }),
    rotation: aboutAxes('angle').optional().meta({
      title: 'Prescribed rotation',
      description: 'Turns a connection by a small angle. One number is about z.',
      expert: true,
    }),
    part: reference('part').optional().meta({ title: 'Part', description: 'Every part by default.', expert: true }),
  })
  .check(exactlyOneOf(['region', 'connection']))
  .check((context) => {
    const { connection, fix, type, fixRotation, displacement = [], rotation = [] } = context.value
    const refuse = (message: string): number => context.issues.push({ code: 'custom', message, input: context.value })
    const loose = (values: number[], held = ''): string | undefined =>
      [...'xyz'].find((axis, i) => values[i] && !held.includes(axis))
    const turns = typeof rotation === 'number' ? [0, 0, rotation] : rotation
    if (connection === undefined) {
      exactlyOneOf(['fix', 'type'])(context)
      if (fixRotation)
        refuse('has fixRotation, which only a connection can have. Tie one to the region, and hold that.')
    } else if (type) refuse(`is a ${type} support, which needs a region. On a connection, use fix and fixRotation.`)
    else if (!fix && !fixRotation) refuse('needs fix, fixRotation or both.')
    const [moved, turned] = [type ? undefined : loose(displacement, fix), loose(turns, fixRotation)]
    if (moved) refuse(`prescribes a displacement along ${moved}, which it does not hold. Add ${moved} to fix.`)
    if (turned) refuse(`prescribes a rotation about ${turned}, which it does not hold. Add ${turned} to fixRotation.`)
  })
  .meta({ choice: ['fix', 'type'] })

export type SupportSpec = z.output<typeof supportSchema>
