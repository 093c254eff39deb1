import { readCsvTable } from '../../solver/formats/table/csv'
import { useAppStore } from '../app/app-store'
import { bridge } from '../app/bridge'
import type { JsonObject } from '../study/json'
import type { Option } from './options'

let last: { key: string; headings: Promise<Option[]> } | undefined

/** The columns of the file that `source` names. A form has many such fields, so the last answer is kept. */
export function csvHeadings(document: string, { file, delimiter, decimal, encoding }: JsonObject): Promise<Option[]> {
  const key = JSON.stringify([document, file, delimiter, decimal, encoding])
  const read = async (): Promise<Option[]> => {
    const bytes = await bridge.call('readFile', { file: String(file) })
    const options = { delimiter, decimal, encoding } as Parameters<typeof readCsvTable>[3]
    const { columns } = readCsvTable(bytes, String(file), () => {}, options)
    return columns.map(({ name, unit }) => ({ value: name, label: unit ? `${name} (${unit})` : name }))
  }
  if (last?.key !== key)
    last = {
      key,
      headings: useAppStore()
        .attempt(read)
        .then((found) => found ?? []),
    }
  return last.headings
}
