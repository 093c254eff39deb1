// Names each key and kind of a study by its place in the JSON Schema, as in "analyses[](modal).modes" or "units=SI".

/** The value that tells one variant of a union from the others. */
const tagOf = ({ properties }) => properties?.type?.const ?? properties?.response?.const

/** With a `study`, gives what that study uses. Without one, all that the schema offers. */
export function studyKeys(schema, study) {
  const found = new Set()
  const visited = new Set()
  function visit(node, path, value) {
    if (study && value === undefined) return
    if (node.$ref) {
      const name = node.$ref.split('/').at(-1)
      if (study || !visited.has(name)) visit((visited.add(name), schema.definitions[name]), `<${name}>`, value)
      return
    }
    for (const variant of node.anyOf ?? node.oneOf ?? node.allOf ?? []) {
      const tag = tagOf(variant)
      if (tag === undefined) visit(variant, path, value)
      else if (!study || tag === (value.type ?? value.response)) visit(variant, `${path}(${tag})`, value)
    }
    for (const option of node.enum ?? []) if (!study || option === value) found.add(`${path}=${option}`)
    const isObject = typeof value === 'object' && !Array.isArray(value)
    if (node.items && (!study || Array.isArray(value)))
      for (const item of value ?? [undefined]) visit(node.items, `${path}[]`, item)
    if (study && !isObject) return
    if (typeof node.additionalProperties === 'object')
      for (const item of study ? Object.values(value) : [undefined]) visit(node.additionalProperties, `${path}.*`, item)
    for (const [key, property] of Object.entries(node.properties ?? {})) {
      if (study && value[key] === undefined) continue
      const own = path ? `${path}.${key}` : key
      found.add(own)
      visit(property, own, value?.[key])
    }
  }
  visit(schema, '', study)
  return [...found].sort()
}
