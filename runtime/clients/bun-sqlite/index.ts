// `tidychain/bun-sqlite`
import type { Database } from "../../database/database.js";
import type { DatabaseOptions } from "../../database/options.js";
import type { DrizzleHandle } from "../drizzle.js";
import type { KyselyTransaction } from "../kysely/handle.js";
import { wrapSqlite } from "../sqlite-wrap.js";
import { adapt } from "./adapt.js";

export { TidychainError } from "../../contract/errors.js";
export type { Database, Transaction } from "../../database/database.js";
export type { DatabaseOptions } from "../../database/options.js";

/** A `Database` of bun:sqlite, described so that its types are not needed. */
export interface BunSqliteClient {
  prepare(sql: string): unknown;
  query(sql: string): unknown;
}

/**
 * Runs chains on a connection of bun:sqlite that the application already has, or in Drizzle's or Kysely's transaction.
 *
 * @example
 * const db = wrap(new Database("app.db"));
 */
export const wrap = (
  client: BunSqliteClient | DrizzleHandle | KyselyTransaction,
  options: DatabaseOptions = {},
): Database => wrapSqlite(client, adapt, options);
