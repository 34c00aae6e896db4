// Kysely, Drizzle and Knex on an engine's database. On SQLite they share its connection; on Postgres they use `pg`.
import { drizzle as drizzleSqlite } from "drizzle-orm/better-sqlite3";
import { drizzle as drizzlePostgres } from "drizzle-orm/node-postgres";
import { date, doublePrecision, integer, pgTable, text } from "drizzle-orm/pg-core";
import * as lite from "drizzle-orm/sqlite-core";
import createKnex from "knex";
import { Kysely, PostgresDialect, SqliteDialect } from "kysely";
import pg from "pg";
import { POSTGRES_PARSERS } from "./engines.js";

function drizzleTables({ table, integer, text, real, date }) {
  const orderColumns = () => ({
    id: integer().primaryKey(),
    customer_id: integer(),
    product_id: integer(),
    ordered_on: date(),
    status: text(),
    quantity: integer(),
    total_cents: integer(),
    discount: real(),
  });
  return {
    orders: table("orders", orderColumns()),
    incoming: table("incoming", orderColumns()),
    customers: table("customers", { id: integer().primaryKey(), name: text() }),
    products: table("products", { id: integer().primaryKey(), title: text(), category: text() }),
  };
}

function sqlite({ client }) {
  const knex = createKnex({ client: "better-sqlite3", connection: { filename: ":memory:" }, useNullAsDefault: true });
  Object.assign(knex.client, { acquireRawConnection: async () => client, destroyRawConnection: async () => {} });
  const tables = drizzleTables({ ...lite, table: lite.sqliteTable, date: lite.text });
  return {
    kysely: new Kysely({ dialect: new SqliteDialect({ database: client }) }),
    drizzle: {
      db: drizzleSqlite(client),
      withSchema: (schema) => drizzleSqlite(client, { schema }),
      isSynchronous: true,
      ...tables,
    },
    knex,
    close: () => knex.destroy(),
  };
}

function postgres({ url }) {
  for (const [oid, parse] of Object.entries(POSTGRES_PARSERS)) pg.types.setTypeParser(Number(oid), parse);
  const pool = new pg.Pool({ connectionString: url });
  const knex = createKnex({ client: "pg", connection: url });
  const tables = drizzleTables({ table: pgTable, integer, text, real: doublePrecision, date });
  return {
    kysely: new Kysely({ dialect: new PostgresDialect({ pool }) }),
    drizzle: { db: drizzlePostgres(pool), withSchema: (schema) => drizzlePostgres(pool, { schema }), ...tables },
    knex,
    close: () => Promise.all([knex.destroy(), pool.end()]),
  };
}

/** `undefined` for an engine that the builders do not support. */
export const openBuilders = (engine) => ({ sqlite, postgres })[engine.name]?.(engine);
