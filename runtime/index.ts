// `tidychain`
export type { Group, Page, PagedQuery, Query, Row } from "./contract/query.js";
export type { DialectName } from "./contract/statement.js";
export { connect } from "./connect.js";
export type { ConnectOptions } from "./clients/options.js";
export type { Database, Transaction } from "./database/database.js";
export type {
  CallOptions,
  DatabaseOptions,
  DisplayOptions,
  PoolOptions,
  QueryEvent,
  StatementEvent,
  TransactionOptions,
} from "./database/options.js";
export { type ErrorCode, TidychainError } from "./contract/errors.js";
export type { Column, ColumnSpec, ColumnType, TimestampStorage } from "./schema/column.js";
export * from "./schema/columns.js";
export type { IndexPart } from "./schema/indexes.js";
export type { Columns, NewRow, Table, TableOptions, TableRow, ValueOf } from "./schema/table.js";
export { table } from "./table.js";
export type { CopyOptions } from "./database/tables/copy-to.js";
export type { CreateOptions } from "./database/tables/target.js";
