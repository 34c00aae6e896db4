import type { PoolOptions } from "../database/options.js";

export type ClientName = "better-sqlite3" | "node:sqlite" | "bun:sqlite" | "postgres" | "pg";

export interface ConnectOptions extends PoolOptions {
  /** For a `sqlite:` or `postgres:` URL. By default, the first that is there. */
  readonly client?: ClientName;
  /** The most connections to a server. 10 by default. */
  readonly poolSize?: number;
  /** Opens a database file that must exist already, and refuses writes to it. */
  readonly readOnly?: boolean;
  /** For an `odbc:` URL, the SQL that the database speaks. */
  readonly dialect?: "postgres" | "mysql";
}
