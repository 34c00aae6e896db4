// `tidychain`
export type { Query, Row } from "./contract/query.js";
export type { DialectName } from "./contract/statement.js";
export { connect, type ConnectOptions } from "./connect.js";
export type { Database, Transaction } from "./database/database.js";
export type { Group } from "./compiled/groups.js";
export type { CallOptions, DatabaseOptions, PoolOptions, QueryEvent, TransactionOptions } from "./database/options.js";
export { TidychainError } from "./contract/errors.js";
export type { Column, ColumnSpec, ColumnType, TimestampStorage } from "./schema/column.js";
export * from "./schema/columns.js";
export { type Columns, type NewRow, table, type Table, type TableRow, type ValueOf } from "./schema/table.js";
export type { CopyOptions } from "./database/tables/copy-to.js";
export type { CreateOptions } from "./database/tables/target.js";
