// Large inserts go through the appender, into tables whose own types may differ from the declared ones.
import { DuckDBInstance } from "@duckdb/node-api";
import test from "ava";
import { wrap } from "tidychain/duckdb";
import { load } from "../../../support/duckdb.js";

const q = await load(`
const logs = table("logs", { n: integer(), note: text().nullable() });
export const add = (rows: any[]) => chain(logs, insert(!!rows));
export const count = chain(logs, summarize({ rows: n() }));
`);

async function withTable(t, definition) {
  const instance = await DuckDBInstance.create(":memory:");
  const [db, client] = [wrap(instance), await instance.connect()];
  t.teardown(() => (client.closeSync(), db.close()));
  const raw = async (text) => (await client.runAndReadAll(text)).getRowsJson();
  await raw(definition);
  return { db, raw };
}

const rowsOf = (count, note = null) => Array.from({ length: count }, (_, n) => ({ n, note }));

test("columns are matched by name, and take the table's types", async (t) => {
  const { db, raw } = await withTable(t, "CREATE TABLE logs (note DATE, n SMALLINT)");
  await db.execute(q.add(rowsOf(3000, "0099-02-28")));
  await db.execute(q.add(rowsOf(3000, "2024-1-2")));
  t.deepEqual(await raw("SELECT note::VARCHAR, sum(n)::INT FROM logs GROUP BY 1 ORDER BY 1"), [
    ["0099-02-28", 4_498_500],
    ["2024-01-02", 4_498_500],
  ]);
});

test("defaults and computed columns are filled", async (t) => {
  const { db, raw } = await withTable(
    t,
    "CREATE TABLE logs (n INT, note TEXT, twice AS (2 * n), source INT DEFAULT 7)",
  );
  await db.execute(q.add(rowsOf(3000)));
  t.deepEqual(await raw("SELECT max(twice), min(source), count(source)::INT FROM logs"), [[5998, 7, 3000]]);
});

test("a value that the table cannot hold names its column, and no row is kept", async (t) => {
  const { db } = await withTable(t, "CREATE TABLE logs (note ENUM('a', 'b'), n INTEGER)");
  const tooLarge = rowsOf(5000).with(4000, { n: 2 ** 40, note: null });
  await t.throwsAsync(db.execute(q.add(tooLarge)), { code: "OVERFLOW", message: /column "n" .* INTEGER/ });
  const error = await t.throwsAsync(db.execute(q.add(rowsOf(5000, "secret"))), { message: /column "note" .* ENUM/ });
  t.false(error.message.includes("secret"));
  t.deepEqual(await db.first(q.count), { rows: 0 });
});

const SAMPLES = {
  "integer()": 2 ** 53 - 1,
  "real()": 0.1,
  "bigint()": 7n,
  "boolean()": true,
  "text()": "2024-03-10 02:00:00 America/New_York",
  "json()": { a: 1 },
  "decimal(6, 3)": "1.255",
  "date()": "0099-02-28",
  "timestamp()": new Date("2024-03-10T23:30:00.501Z"),
  "uuid()": "123e4567-e89b-12d3-a456-426614174000",
  "bytes()": new Uint8Array([0, 92]),
};
const OWN_TYPES =
  "VARCHAR JSON BIGINT HUGEINT FLOAT DOUBLE DECIMAL(18,2) BOOLEAN DATE TIMESTAMP TIMESTAMPTZ UUID BLOB MAP(TEXT,INT)";

for (const [declared, value] of Object.entries(SAMPLES)) {
  test(`many rows store a ${declared} as one row does, whatever the table's own type is`, async (t) => {
    const { add } = await load(`
      const cells = table("cells", { cell: ${declared} });
      export const add = (rows: any[]) => chain(cells, insert(!!rows));`);
    const { db, raw } = await withTable(t, "SET TimeZone = 'UTC'");
    for (const type of OWN_TYPES.split(" ")) {
      const stored = async (count) => {
        await raw(`CREATE OR REPLACE TABLE cells (cell ${type})`);
        const read = () => raw("SELECT DISTINCT cell::VARCHAR FROM cells");
        return db.execute(add(Array(count).fill({ cell: value }))).then(read, () => "refused");
      };
      t.deepEqual(await stored(2000), await stored(1), type);
    }
  });
}

test("a load that runs out of time keeps no row", async (t) => {
  const { db } = await withTable(t, "CREATE TABLE logs (n INT, note TEXT)");
  const write = q.add(rowsOf(1_000_000, "x"));
  await t.throwsAsync(db.execute(write, { timeout: 20 }), { code: "TIMEOUT" });
  t.deepEqual(await db.first(q.count), { rows: 0 });
});
