/** Markup that is safe as it stands. Only `html` makes it. */
class Markup {
  constructor(readonly text: string) {}
}

export type { Markup }
export type Content = Markup | string | number | false | undefined | Content[]

function written(content: Content): string {
  if (content instanceof Markup) return content.text
  if (Array.isArray(content)) return content.map(written).join('')
  if (content === false || content === undefined) return ''
  return String(content).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`)
}

/** A template in which whatever is put in stays text, unless it came from such a template itself. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + written(contents[i])).join(''))
}
