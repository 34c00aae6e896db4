// `tidychain/sqlite`
import type { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import type { DrizzleHandle } from "../drizzle.js";
import type { KyselyTransaction } from "../kysely/handle.js";
import { wrapSqlite } from "../sqlite-wrap.js";
import { adapt } from "./adapt.js";

export { TidychainError } from "../../contract/errors.js";
export type { Database, Transaction } from "../../database/database.js";
export type { DatabaseOptions } from "../../database/options.js";

/** A better-sqlite3 `Database`, described so that its types are not needed. */
export interface SqliteClient {
  prepare(sql: string): unknown;
  pragma(source: string): unknown;
}

/**
 * Runs chains on a connection of better-sqlite3 that the application already has, or in Drizzle's or Kysely's transaction.
 *
 * @example
 * const db = wrap(new Sqlite("app.db"));
 */
export const wrap = (
  client: SqliteClient | DrizzleHandle | KyselyTransaction,
  options: DatabaseOptions = {},
): Database => wrapSqlite(client, adapt, options);
