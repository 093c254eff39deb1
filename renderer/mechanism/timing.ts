import type { StudyJson } from '../../main/protocol'
import type { UnitSystem } from '../../solver/study/units'
import { quantityValue, tidy } from '../controls/quantity-text'
import { asList, asObject, valueAt, withValue, type JsonObject } from '../study/json'
import { JOINTS } from './linkage'

export const STARTING_DURATION = 1

/** Two turns of the first motor. The second is the one that counts, since by then the start has died away. */
function timingOf(json: StudyJson, units: UnitSystem): JsonObject {
  const motor = asList(valueAt(json, JOINTS))
    .map(asObject)
    .find(({ type, speed }) => type !== 'prismatic' && speed !== undefined)
  const turn = tidy((2 * Math.PI) / Math.abs(quantityValue(motor?.speed, 'angularVelocity', units)))
  return Number.isFinite(turn) ? { duration: 2 * turn, window: [turn, 2 * turn] } : { duration: STARTING_DURATION }
}

/** After a change of motor, the simulated time follows, unless the user has set it. */
export function withTiming(before: StudyJson, after: StudyJson, units: UnitSystem): StudyJson {
  const [old, next] = [timingOf(before, units), timingOf(after, units)]
  return asList(after.analyses).reduce<StudyJson>((json, given, i) => {
    const { type, duration, window } = asObject(given)
    if (type !== 'multibody' || JSON.stringify({ duration, window }) !== JSON.stringify(old)) return json
    return withValue(
      withValue(json, ['analyses', i, 'duration'], next.duration),
      ['analyses', i, 'window'],
      next.window,
    )
  }, after)
}
