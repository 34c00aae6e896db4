import type { PoolOptions } from "../database/options.js";

export interface ConnectOptions extends PoolOptions {
  /** The most connections to a server. 10 by default. */
  readonly poolSize?: number;
  /** Opens a database file that must exist already, and refuses writes to it. */
  readonly readOnly?: boolean;
  /** For an `odbc:` URL, the SQL that the database speaks. */
  readonly dialect?: "postgres" | "mysql";
}
