// Which client an application reaches SQLite with. The build must know only of those that cannot add functions.

export const CLIENTS = ["better-sqlite3", "node:sqlite", "bun:sqlite", "libsql", "d1", "postgres", "pg", "pglite"];

/** The packages that give one of those away. */
const TELLING: Readonly<Record<string, string>> = {
  "@libsql/client": "libsql",
  "@cloudflare/workers-types": "d1",
  wrangler: "d1",
};

/** Beside one of these, the chains may never reach the client above. */
const OTHER_CLIENTS = [
  "@clickhouse/client",
  "@duckdb/node-api",
  "@electric-sql/pglite",
  "@neondatabase/serverless",
  "better-sqlite3",
  "chdb",
  "mysql2",
  "odbc",
  "pg",
  "postgres",
];

export interface Dependencies {
  readonly dependencies?: object;
  readonly devDependencies?: object;
}

export function clientAmong({ dependencies, devDependencies }: Dependencies): string | undefined {
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.some((name) => OTHER_CLIENTS.includes(name))) return undefined;
  return Object.entries(TELLING).find(([name]) => names.includes(name))?.[1];
}
