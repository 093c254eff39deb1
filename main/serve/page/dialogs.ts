import type { FileRequest, Question } from '../../host/desktop'
import type { FolderListing } from '../prompts'

const STYLE = `
.host-dialog { margin: auto; width: 30rem; max-width: 90vw; padding: 20px; border: 1px solid #8885; border-radius: 10px;
  background: Canvas; color: CanvasText; box-shadow: 0 12px 40px #0005; }
.host-dialog::backdrop { background: #0006; }
.host-dialog form { display: grid; gap: 12px; }
.host-dialog h2 { margin: 0; font-size: 1.15em; font-weight: 600; }
.host-dialog p { margin: 0; opacity: 0.75; overflow-wrap: anywhere; }
.host-dialog label { display: grid; gap: 4px; }
.host-dialog :is(input, button) { padding: 6px 12px; border: 1px solid #8886; border-radius: 6px; background: none;
  color: inherit; font: inherit; }
.host-dialog footer { display: flex; justify-content: end; gap: 8px; }
.host-dialog footer button:first-child { border-color: transparent; background: #2563eb; color: white; }
.host-dialog .entries { height: 16rem; overflow: auto; padding: 4px; border: 1px solid #8886; border-radius: 6px; }
.host-dialog .entries button { display: block; width: 100%; border: 0; text-align: left; }
.host-dialog .entries button:is(:hover, :focus) { background: #8883; }`

type Tags = HTMLElementTagNameMap

function element<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Tags[Tag]>,
  ...children: (Node | string)[]
): Tags[Tag] {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

/** Gives the index of the button that closed it. Escape counts as the last. */
function showDialog(
  title: string,
  body: Node[],
  choices: string[],
): { dialog: HTMLDialogElement; choice: Promise<number> } {
  const buttons = choices.map((label, index) => element('button', { value: String(index) }, label))
  const form = element(
    'form',
    { method: 'dialog' },
    element('h2', {}, title),
    ...body,
    element('footer', {}, ...buttons),
  )
  const dialog = element('dialog', { className: 'host-dialog', ariaLabel: title }, element('style', {}, STYLE), form)
  // The window's shortcuts must not act on the study behind the dialog.
  dialog.addEventListener('keydown', (event) => event.stopPropagation())
  document.body.append(dialog)
  dialog.showModal()
  const choice = new Promise<number>((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove()
      resolve(dialog.returnValue === '' ? choices.length - 1 : Number(dialog.returnValue))
    })
  })
  return { dialog, choice }
}

export function askQuestion({ message, detail, choices }: Question): Promise<number> {
  return showDialog(message, [element('p', {}, detail)], choices).choice
}

/** Gives a path in the served folder. */
export async function chooseFile(
  purpose: 'open' | 'save',
  { title, folder = '.', name = '', filters }: FileRequest,
  list: (path: string) => Promise<FolderListing>,
): Promise<string | undefined> {
  const place = element('p', {})
  const entries = element('div', { className: 'entries' })
  const input = element('input', { value: name, autofocus: true, spellcheck: false })
  const body = [place, entries, element('label', {}, 'File name', input)]
  const { dialog, choice } = showDialog(title, body, [purpose === 'open' ? 'Open' : 'Save', 'Cancel'])
  const fits = (file: string): boolean =>
    filters[0].extensions.some((extension) => file.toLowerCase().endsWith(`.${extension}`))

  async function enter(path: string): Promise<void> {
    const listing = await list(path).catch(() => list('.'))
    folder = listing.path
    place.textContent = folder === '.' ? listing.rootName : `${listing.rootName}/${folder}`
    const folders = (folder === '.' ? listing.folders : ['..', ...listing.folders]).map((each) =>
      element('button', { type: 'button', onclick: () => enter(`${folder}/${each}`) }, `${each}/`),
    )
    const files = listing.files
      .filter(fits)
      .map((each) =>
        element(
          'button',
          { type: 'button', onclick: () => (input.value = each), ondblclick: () => dialog.close('0') },
          each,
        ),
      )
    entries.replaceChildren(...folders, ...files)
  }

  await enter(folder)
  if ((await choice) !== 0 || input.value.trim() === '') return undefined
  return /^([/\\]|\w:)/.test(input.value) ? input.value : `${folder}/${input.value.trim()}`
}
