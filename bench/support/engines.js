// An empty database on each engine: `db` is tidychain's way in, and `client` is the bare driver's.
import { startPostgres } from "../../test/support/postgres.js";

/** Postgres clients give these types as text or as a `Date`. A peer has to give the same rows as tidychain. */
export const POSTGRES_PARSERS = { 20: Number, 1700: Number, 1082: (text) => text };

async function sqlite() {
  const [{ default: Sqlite }, { wrap }] = await Promise.all([import("better-sqlite3"), import("tidychain/sqlite")]);
  const client = new Sqlite(":memory:");
  const db = wrap(client);
  return {
    title: `SQLite ${client.prepare("SELECT sqlite_version()").pluck().get()}`,
    client,
    db,
    execute: (text) => client.exec(text),
    prepare(text, values = []) {
      const statement = client.prepare(text);
      const named = Object.fromEntries(values.map((value, index) => [index + 1, value]));
      return () => statement.all(named);
    },
    profileOf: (text) =>
      client
        .prepare(`EXPLAIN QUERY PLAN ${text}`)
        .all()
        .map(({ detail }) => detail)
        .join("\n"),
    close: () => db.close(),
  };
}

async function postgres() {
  const [{ default: createClient }, { wrap }] = await Promise.all([import("postgres"), import("tidychain/postgres")]);
  const server = await startPostgres();
  const types = Object.entries(POSTGRES_PARSERS).map(([oid, parse]) => [
    `type${oid}`,
    { to: Number(oid), from: [Number(oid)], serialize: String, parse },
  ]);
  const client = createClient(server.url, { types: Object.fromEntries(types), onnotice() {} });
  // Neither must start in the middle of one peer's turn.
  await client`ALTER SYSTEM SET autovacuum = off`;
  await client`ALTER SYSTEM SET max_wal_size = '8GB'`;
  await client`SELECT pg_reload_conf()`;
  // One connection for both. Two server processes can differ by a tenth, by which core each lands on.
  const db = wrap(client);
  return {
    title: `Postgres ${client.parameters.server_version}`,
    url: server.url,
    client,
    db,
    execute: (text) => client.unsafe(text),
    prepare:
      (text, values = []) =>
      () =>
        client.unsafe(text, values, { prepare: true, simple: false }),
    profileOf: async (text) => (await client.unsafe(`EXPLAIN ANALYZE ${text}`).values()).join("\n"),
    close: () => db.close().finally(server.stop),
  };
}

async function duckdb() {
  const [api, { wrap }] = await Promise.all([import("@duckdb/node-api"), import("tidychain/duckdb")]);
  const instance = await api.DuckDBInstance.create(":memory:");
  const client = await instance.connect();
  const db = wrap(instance);
  const plainCell = (cell) =>
    typeof cell === "bigint" ? Number(cell) : cell instanceof api.DuckDBDateValue ? String(cell) : cell;
  return {
    title: `DuckDB ${api.version().replace("v", "")}`,
    client,
    db,
    execute: (text) => client.run(text),
    // Not kept, as a prepared plan holds the tables' statistics, and goes wrong once their rows change.
    prepare: (text) => async () => (await client.runAndReadAll(text)).convertRowObjects(plainCell),
    profileOf: async (text) => (await client.runAndReadAll(`EXPLAIN ANALYZE ${text}`)).getRows()[0][1],
    close() {
      client.closeSync();
      return db.close();
    },
  };
}

const OPENERS = { sqlite, postgres, duckdb };

export const ENGINES = Object.keys(OPENERS);

export const openEngine = async (name) => ({ name, ...(await OPENERS[name]()) });
