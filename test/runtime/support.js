import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import Sqlite from "better-sqlite3";
import postgres from "postgres";
import { connect } from "tidychain";
import { createApp, scratchFolder } from "../support/app.js";
import { freshPostgresUrl } from "../support/postgres.js";

const sourceOf = (name) => readFileSync(join(import.meta.dirname, "app", name), "utf8");

/** Compiles app/, and gives its tables and chains. */
export async function loadChains() {
  const app = createApp();
  app.compile("schema.ts", sourceOf("schema.ts"));
  return app.load(sourceOf("chains.ts"), "chains.ts");
}

/** A new database, and `raw`, which runs SQL on a connection of its own. */
export async function emptyDatabase(t, engine) {
  if (engine === "postgres") {
    const url = await freshPostgresUrl();
    const sql = postgres(url, { max: 1, onnotice: () => {} });
    t.teardown(() => sql.end());
    return { url, raw: async (text) => [...(await sql.unsafe(text))] };
  }
  const path = join(scratchFolder(), "test.db");
  const client = new Sqlite(path);
  t.teardown(() => client.close());
  const raw = async (text) => (/^SELECT/.test(text) ? client.prepare(text).all() : void client.exec(text));
  return { url: `sqlite:${path}`, raw };
}

export async function open(t, url, options) {
  const db = await connect(url, options);
  t.teardown(() => db.close());
  return db;
}

/** Declares a test for each engine. They run one at a time, as SQLite blocks the thread. */
export function testOn(engines, title, body, options) {
  for (const engine of engines) {
    test.serial(`${engine}: ${title}`, async (t) => {
      const { url, raw } = await emptyDatabase(t, engine);
      await body(t, { db: await open(t, url, options), engine, url, raw });
    });
  }
}

export const testOnEach = testOn.bind(null, ["sqlite", "postgres"]);

export const ACCOUNTS = [
  { id: 1, owner: "Ada", balance: 100 },
  { id: 2, owner: "Grace", balance: 50 },
  { id: 3, owner: "Ada", balance: 7 },
];

export const numberRows = (count, from = 0) => Array.from({ length: count }, (_, index) => ({ value: from + index }));

export async function toArray(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** A promise, and `open`, which resolves it. */
export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

export async function until(condition) {
  while (!(await condition())) await sleep(10);
}

/** Waits until a statement on this Postgres database is blocked by a lock. */
export const untilBlocked = (raw) =>
  until(
    async () =>
      (
        await raw(
          "SELECT 1 FROM pg_locks l JOIN pg_database d ON d.oid = l.database WHERE NOT granted AND datname = current_database()",
        )
      ).length,
  );
