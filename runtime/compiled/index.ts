// `tidychain/runtime`: what compiled chains import. Applications have no need to.
export * from "./checks.js";
export * from "./decoders.js";
export * from "./query.js";
export type { CellRule } from "./row-checker.js";
export { checkRows } from "./rows.js";
export * from "./types.js";
export * from "../sqlite-functions/index.js";
export { bulkWriter } from "../database/bulk.js";
export { splitBy } from "../database/groups.js";
export { fileReader } from "../files/reader.js";
export { finishedSql } from "./assemble.js";
