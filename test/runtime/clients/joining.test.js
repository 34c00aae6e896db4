// Chains inside a transaction that the application has opened: with its client, with Drizzle or with Kysely.
import test from "ava";
import Sqlite from "better-sqlite3";
import { drizzle as drizzleSqlite } from "drizzle-orm/better-sqlite3";
import { drizzle as drizzlePg } from "drizzle-orm/node-postgres";
import { drizzle as drizzlePostgres } from "drizzle-orm/postgres-js";
import { Kysely, PostgresDialect, SqliteDialect } from "kysely";
import pg from "pg";
import postgres from "postgres";
import { wrap as wrapPg } from "tidychain/pg";
import { wrap as wrapPostgres } from "tidychain/postgres";
import { wrap as wrapSqlite } from "tidychain/sqlite";
import { testJoining } from "../../support/joining.js";
import { emptyDatabase, loadChains, numberRows, open } from "../support.js";

const q = await loadChains();

const byHand = (send, handle) => async (work) => {
  await send("BEGIN");
  await work(handle).then(
    () => send("COMMIT"),
    async (error) => Promise.reject((await send("ROLLBACK"), error)),
  );
};

function ending(t, client) {
  t.teardown(() => (client.end ? client.end() : client.close()));
  return client;
}

const pool = (t, url) => ending(t, new pg.Pool({ connectionString: url }));
const file = (t, url) => ending(t, new Sqlite(url.slice("sqlite:".length)));
const kysely = (dialect) => (work) => new Kysely({ dialect }).transaction().execute(work);

const WAYS = {
  "a pg client": [
    "postgres",
    wrapPg,
    async (t, url) => {
      const client = ending(t, new pg.Client(url));
      await client.connect();
      return byHand((text) => client.query(text), client);
    },
  ],
  "a pg client that does not tell its status": [
    "postgres",
    wrapPg,
    async (t, url) => {
      const client = Object.assign(ending(t, new pg.Client(url)), { getTransactionStatus: undefined });
      await client.connect();
      return byHand((text) => client.query(text), client);
    },
  ],
  "sql.begin": ["postgres", wrapPostgres, (t, url) => ending(t, postgres(url)).begin],
  "Drizzle on pg": ["postgres", wrapPg, (t, url) => (work) => drizzlePg(pool(t, url)).transaction(work)],
  "Drizzle on postgres": [
    "postgres",
    wrapPostgres,
    (t, url) => (work) => drizzlePostgres(ending(t, postgres(url))).transaction(work),
  ],
  "Kysely on pg": ["postgres", wrapPg, (t, url) => kysely(new PostgresDialect({ pool: pool(t, url) }))],
  "better-sqlite3": [
    "sqlite",
    wrapSqlite,
    (t, url) => {
      const client = file(t, url);
      return byHand((text) => client.exec(text), client);
    },
  ],
  "Kysely on SQLite": ["sqlite", wrapSqlite, (t, url) => kysely(new SqliteDialect({ database: file(t, url) }))],
};

for (const [name, [engine, wrap, transactor]] of Object.entries(WAYS)) {
  test.serial(`chains commit and roll back with ${name}`, async (t) => {
    const { url } = await emptyDatabase(t, engine);
    await testJoining(t, { db: await open(t, url), wrap, transaction: await transactor(t, url) });
  });
}

test.serial("Drizzle's transaction on SQLite takes a write, and refuses one that would outlast it", async (t) => {
  const { url } = await emptyDatabase(t, "sqlite");
  const db = await open(t, url);
  await db.copyTo(q.numbers, []);
  const drizzle = drizzleSqlite(file(t, url));
  const writes = [];
  drizzle.transaction((tx) => void writes.push(wrapSqlite(tx).execute(q.addNumbers(numberRows(1)))));
  t.throws(() =>
    drizzle.transaction((tx) => {
      writes.push(wrapSqlite(tx).execute(q.addNumbers(numberRows(1, 1))));
      writes.push(wrapSqlite(tx).execute(q.addNumbers(numberRows(2, 2))));
      tx.rollback();
    }),
  );
  const outcomes = await Promise.allSettled(writes);
  t.deepEqual(
    outcomes.map(({ reason }) => reason?.code),
    [undefined, undefined, "CLOSED"],
  );
  t.deepEqual(await db.collect(q.allNumbers), numberRows(1));
});

test.serial("Drizzle's transaction on pg refuses work after its end", async (t) => {
  const { url } = await emptyDatabase(t, "postgres");
  const leaked = await drizzlePg(pool(t, url)).transaction(async (tx) => wrapPg(tx));
  await t.throwsAsync(leaked.collect(q.allNumbers), { code: "CLOSED" });
});
