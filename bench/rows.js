// What is measured, and what it is held against. Each folder that has a rows.js adds its own.
import { existsSync, readdirSync } from 'node:fs'

// The first names the contenders that all tables share, and so gives the columns their order.
const folders = new Set(['updates', ...readdirSync(import.meta.dirname)])
const files = [...folders].map((folder) => new URL(`${folder}/rows.js`, import.meta.url)).filter(existsSync)
const parts = await Promise.all(files.map((file) => import(file)))

/** The contenders' names, by the names of their modules. */
export const names = Object.assign({}, ...parts.map((part) => part.names))
/** The rows of each table, by id. */
export const tables = Object.assign({}, ...parts.map((part) => part.tables))
export const targets = parts.flatMap((part) => part.targets)

const ids = Object.values(tables).flatMap(Object.keys)
const twin = ids.find((id, index) => ids.indexOf(id) !== index)
if (twin) throw new Error(`Two rows have the id "${twin}".`)
