import { connect, type Bridge } from '../../main/protocol'

export const bridge: Bridge = connect()
