import { Database } from "./database/database.js";
import type { Backend } from "./database/backend.js";
import type { ConnectOptions } from "./clients/options.js";
import { openClickhouse } from "./clients/clickhouse/open.js";
import type { Driver } from "./contract/driver.js";
import { openDuckdb } from "./clients/duckdb/open.js";
import { openMysql } from "./clients/mysql2/open.js";
import { openOdbc } from "./clients/odbc/open.js";
import { openPostgres } from "./clients/postgres/open.js";
import { openSpark } from "./clients/spark/open.js";
import { backendFor } from "./clients/backend.js";
import { openBetterSqlite } from "./clients/better-sqlite3/open.js";
import { openBunSqlite } from "./clients/bun-sqlite/open.js";
import { firstOf, type Opener } from "./clients/choose.js";
import { openLibsql } from "./clients/libsql/open.js";
import { openNodeSqlite } from "./clients/node-sqlite/open.js";
import { openPg } from "./clients/pg/open.js";
import { openPglite } from "./clients/pglite/open.js";
import { fail, kindOf } from "./contract/errors.js";

const anyPostgres = firstOf({ postgres: openPostgres, pg: openPg });

function anySqlite(url: string, options: ConnectOptions): Promise<Driver> {
  const onNode = { "better-sqlite3": openBetterSqlite, "node:sqlite": openNodeSqlite };
  if ("Bun" in globalThis) return firstOf({ "bun:sqlite": openBunSqlite, ...onNode })(url, options);
  if ("Deno" in globalThis) return firstOf({ "node:sqlite": openNodeSqlite })(url, options);
  return firstOf({ ...onNode, "bun:sqlite": openBunSqlite })(url, options);
}

const OPENERS: Readonly<Record<string, Opener>> = {
  sqlite: anySqlite,
  postgres: anyPostgres,
  postgresql: anyPostgres,
  pglite: openPglite,
  libsql: openLibsql,
  duckdb: openDuckdb,
  clickhouse: openClickhouse,
  mysql: openMysql,
  mariadb: openMysql,
  odbc: openOdbc,
  sc: openSpark,
};

export async function openBackend(url: string, options: ConnectOptions = {}): Promise<Backend> {
  const examples = '"sqlite::memory:", "sqlite:app.db" or "postgres://user:password@host/database"';
  if (typeof url !== "string") fail("BAD_URL", `connect takes a URL such as ${examples}; got ${kindOf(url)}.`);
  const scheme = /^\w+(?=:)/.exec(url)?.[0].toLowerCase() ?? "";
  // The URL is never quoted, as it may hold a password.
  if (!Object.hasOwn(OPENERS, scheme)) {
    const schemes = Object.keys(OPENERS).map((known) => `${known}:`);
    fail("BAD_URL", `A database URL starts with one of ${schemes.join(" ")}, as in ${examples}.`);
  }
  const { poolSize = 1 } = options;
  if (!Number.isInteger(poolSize) || poolSize < 1) fail("BAD_OPTION", "poolSize must be a whole number, 1 or more.");
  const driver = await OPENERS[scheme]!(url, options);
  return backendFor(driver, options);
}

/**
 * Opens a database. The engine's driver is loaded now, so only the one that the URL needs has to be installed.
 *
 * @example
 * const db = await connect("sqlite:app.db");
 * const db = await connect("postgres://app:secret@localhost/shop", { timeout: 30_000 });
 */
export async function connect(url: string, options: ConnectOptions = {}): Promise<Database> {
  return new Database(await openBackend(url, options), options);
}
