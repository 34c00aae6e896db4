// `tidychain/runtime`: what compiled chains import. Applications have no need to.
export { Chain } from "./compiled/chain.js";
export * from "./compiled/changes.js";
export * from "./compiled/checks.js";
export { checkZone } from "./compiled/check-zone.js";
export * from "./compiled/decoders.js";
export * from "./compiled/nested-checks.js";
export * from "./compiled/nested-decoders.js";
export * from "./contract/query.js";
export type * from "./contract/statement.js";
export type { CellRule } from "./compiled/row-checker.js";
export { checkRows, refuseComputed, withDistinctKeys } from "./compiled/rows.js";
export { checkSource } from "./compiled/sources.js";
export * from "./compiled/types.js";
export * from "./engines/sqlite/functions/index.js";
export { splitBy } from "./compiled/groups.js";
export { fileReader } from "./files/reader.js";
export { finishedSql } from "./compiled/variants.js";
export { bulkWriter } from "./database/bulk.js";
