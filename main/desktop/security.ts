import { app, protocol, session } from 'electron'
import { readAsset, SECURITY_HEADERS, typeOf } from '../host/assets'

// A scheme of our own gives the page a real origin and headers, and no reach into the file system.
const SCHEME = 'loadpath'
const ORIGIN = `${SCHEME}://window`
export const PAGE_URL = `${ORIGIN}/index.html`

/** Before the program is ready. */
export function prepareSecurity(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ])
  // Whatever part of Chromium might want the network finds no host.
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND')
  app.commandLine.appendSwitch('no-proxy-server')
  app.commandLine.appendSwitch('disable-background-networking')
  app.on('session-created', (created) => {
    // The spell checker would download a dictionary for each language.
    created.setSpellCheckerEnabled(false)
    created.setSpellCheckerLanguages([])
  })
  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
    contents.on('will-navigate', (event, url) => url === PAGE_URL || event.preventDefault())
    contents.on('will-attach-webview', (event) => event.preventDefault())
  })
}

export function lockDownSession(): void {
  const { defaultSession } = session
  const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write'
  defaultSession.setPermissionRequestHandler((_contents, permission, answer) => answer(isAllowed(permission)))
  defaultSession.setPermissionCheckHandler((_contents, permission) => isAllowed(permission))
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) => {
    answer({ cancel: ![`${ORIGIN}/`, 'blob:', 'data:', 'devtools:'].some((start) => url.startsWith(start)) })
  })
  protocol.handle(SCHEME, async ({ url }) => {
    const { pathname } = new URL(url)
    const body = await readAsset(pathname)
    const headers = { ...SECURITY_HEADERS, 'Content-Type': typeOf(pathname) }
    return new Response(body ? new Uint8Array(body) : null, { status: body ? 200 : 404, headers })
  })
}
