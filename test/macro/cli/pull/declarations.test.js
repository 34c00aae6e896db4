import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createApp, scratchFolder } from "../../../support/app.js";
import { testOn, testOnEach } from "../../../runtime/support.js";
import { declarationsOf, pull } from "./support.js";

async function pullAndCheck(t, url, ...args) {
  const result = await pull([url, ...args]);
  t.is(result.code, 0, result.stderr);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "schema.ts"), result.stdout);
  t.like(await pull(["--check", url], { cwd }), { code: 0, stdout: "schema.ts matches the database.\n" });
  return result;
}

testOn(["postgres"], "tables, views, schemas, enums, keys and defaults are declared", async (t, { url, raw }) => {
  await raw(`
    CREATE TYPE status AS ENUM ('new', 'paid'); ALTER TYPE status ADD VALUE 'held' BEFORE 'paid';
    CREATE DOMAIN cents AS numeric(9, 2) NOT NULL; CREATE DOMAIN price AS cents;
    CREATE TABLE orders (
      id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, gone text, status status NOT NULL DEFAULT 'new', total price,
      size varchar(5) CHECK (size IN ('S', 'M')), code text CHECK (code IN ('a') OR code > 'x'), placed timestamp(3),
      paid timestamptz, due date, token uuid, extra jsonb, scan bytea, gift boolean, weight float8,
      twice integer GENERATED ALWAYS AS (2) STORED, ratio numeric, tags text[]);
    ALTER TABLE orders DROP gone;
    CREATE VIEW recent AS SELECT id FROM orders;
    CREATE TABLE log (at date NOT NULL) PARTITION BY RANGE (at); CREATE TABLE log_rest PARTITION OF log DEFAULT;
    CREATE TABLE nothing ();
    CREATE SCHEMA old; CREATE TABLE old.orders (shop smallint, n serial, PRIMARY KEY (shop, n))`);
  const { stdout, stderr } = await pullAndCheck(t, url);
  t.deepEqual(declarationsOf(stdout), [
    'export const log = table("log", {',
    "at: date(),",
    "// CHECK nothing is left out: it has no name or no columns.",
    'export const orders = table("orders", {',
    "id: bigint().primaryKey().generated(),",
    `status: enumOf("new", "held", "paid").generated(), // default 'new'::status`,
    "total: decimal(9, 2),",
    'size: enumOf("S", "M").nullable(),',
    "code: text().nullable(),",
    'placed: timestamp().storedAs("withoutZone").nullable(),',
    "paid: timestamp().nullable(),",
    "due: date().nullable(),",
    "token: uuid().nullable(),",
    "extra: json().nullable(),",
    "scan: bytes().nullable(),",
    "gift: boolean().nullable(),",
    "weight: real().nullable(),",
    "twice: integer().nullable().computed(),",
    "// CHECK numeric: it has no fixed scale. Set the digits that it needs: a value with more is an error when read.",
    "ratio: decimal(38, 10).nullable(),",
    "tags: text().nullable().array().nullable(),",
    'export const recent = table("recent", {',
    "id: bigint().nullable(),",
    'export const old_orders = table("orders", {',
    "shop: integer().primaryKey(),",
    "n: integer().primaryKey().generated(), // default nextval('old.orders_n_seq'::regclass)",
    '}, { schema: "old" });',
  ]);
  t.regex(stderr, /warning: orders\.ratio: numeric/);
  t.is(declarationsOf((await pull([url, "--schema", "old"])).stdout)[0], 'export const orders = table("orders", {');
});

testOn(
  ["sqlite"],
  "loose types are settled by the values, and a broken view does not stop it",
  async (t, { url, raw }) => {
    await raw(`
    CREATE TABLE orders (
      id INTEGER PRIMARY KEY AUTOINCREMENT, [size] VARCHAR(5) NOT NULL /* CHECK (size IN ('no')) */ CHECK ("SIZE" in ('S', 'it''s')),
      total NUMERIC(10, 2), made DATETIME DEFAULT CURRENT_TIMESTAMP, iso TIMESTAMP, epoch DATETIME, odd DATETIME,
      due DATE, gift BOOLEAN, big BIGINT, place POINT, twice INT AS (id * 2));
    INSERT INTO orders (size, iso, epoch, odd, place) VALUES ('S', '2024-01-01T00:00:00.000Z', 1700000000000, '1/2/24', 'x');
    CREATE TABLE pairs (a TEXT, b INT, PRIMARY KEY (a, b)); INSERT INTO pairs VALUES ('a', NULL);
    CREATE VIEW counts AS SELECT count(*) AS n FROM orders;
    CREATE VIEW broken AS SELECT * FROM gone;
    CREATE VIRTUAL TABLE notes USING fts5(body); INSERT INTO notes VALUES ('x')`);
    const { stdout } = await pullAndCheck(t, url);
    t.deepEqual(declarationsOf(stdout), [
      "// CHECK broken is left out: no such table: main.gone.",
      'export const counts = table("counts", {',
      "// CHECK it has no type, so this is guessed from its values.",
      "n: integer().nullable(),",
      'export const notes = table("notes", {',
      "// CHECK it has no type, so this is guessed from its values.",
      "body: text().nullable(),",
      'export const orders = table("orders", {',
      "id: integer().primaryKey().generated(),",
      `size: enumOf("S", "it's"),`,
      "total: decimal(10, 2).nullable(),",
      'made: timestamp().storedAs("withoutZone").nullable().generated(), // default CURRENT_TIMESTAMP',
      "iso: timestamp().nullable(),",
      "// CHECK DATETIME: the unit is guessed from the size of its values.",
      'epoch: timestamp().storedAs("unixMillis").nullable(),',
      "// CHECK DATETIME: its values are in no one form that timestamp() takes.",
      "odd: text().nullable(),",
      "due: date().nullable(),",
      "gift: boolean().nullable(),",
      "big: bigint().nullable(),",
      "// CHECK POINT: the type is unknown to tidychain, so this is guessed from its values.",
      "place: text().nullable(),",
      "twice: integer().nullable().computed(),",
      'export const pairs = table("pairs", {',
      "a: text().primaryKey(),",
      "b: integer().nullable().primaryKey(),",
    ]);
  },
);

testOnEach("hostile names, labels and defaults stay text, and the result runs", async (t, { db, url, raw }) => {
  const attack = "\"'\\`${x}*/\n\u2028process.exit(3)//";
  const name = (text) => `"${text.replaceAll('"', '""')}"`;
  const literal = `'${attack.replaceAll("'", "''")}'`;
  const columns = ["Total sales", "Total_sales", "class", "2019", "__proto__", "$by", "größe", "?", attack];
  await raw(`
    CREATE TABLE ${name(attack)} (${columns.map((column) => `${name(column)} text NOT NULL DEFAULT ${literal}`)},
      kind text NOT NULL DEFAULT ${literal} CHECK (kind IN (${literal}, 'b')));
    INSERT INTO ${name(attack)} DEFAULT VALUES;
    CREATE TABLE "table" (a text); CREATE TABLE "text" (a text); CREATE TABLE "default" (a text)`);
  const { stdout } = await pullAndCheck(t, url);
  t.notRegex(stdout, /\u2028/);
  const app = createApp();
  app.compile("schema.ts", stdout);
  const { all, tables } = await app.load(`import { chain } from "tidychain/macro";
      import { x_process_exit_3 } from "./schema.js";
      export * as tables from "./schema.js";
      export const all = chain(x_process_exit_3, filter(class_ == _2019));`);
  t.deepEqual(Object.keys(tables), ["default_", "table_", "text_", "x_process_exit_3"]);
  const keys = [
    "Total_sales_",
    "Total_sales",
    "class_",
    "_2019",
    "__proto___",
    "by",
    "größe",
    "_",
    "x_process_exit_3",
    "kind",
  ];
  t.deepEqual(await db.collect(all), [Object.fromEntries(keys.map((key) => [key, attack]))]);
  t.deepEqual(tables.x_process_exit_3.columns.kind.spec.labels, [attack, "b"]);
});

testOn(["sqlite"], "--camel-case keeps the database's names in named()", async (t, { url, raw }) => {
  await raw("CREATE TABLE order_lines (order_id INT, orderId INT, UNIT_PRICE REAL, TrackName TEXT)");
  t.deepEqual(declarationsOf((await pullAndCheck(t, url, "--camel-case")).stdout), [
    'export const orderLines = table("order_lines", {',
    'orderId_: integer().nullable().named("order_id"),',
    "orderId: integer().nullable(),",
    'unitPrice: real().nullable().named("UNIT_PRICE"),',
    'trackName: text().nullable().named("TrackName"),',
  ]);
});

testOn(
  ["postgres"],
  "chains read and write a pulled table of types that copyTo never creates",
  async (t, { db, url, raw }) => {
    await raw(`
    CREATE TYPE status AS ENUM ('new', 'it''s paid'); CREATE DOMAIN email AS varchar(20); CREATE SCHEMA shop;
    CREATE TABLE shop.orders (id serial PRIMARY KEY, status status NOT NULL, buyer email NOT NULL, ratio numeric NOT NULL,
      extra json NOT NULL, tags text[] NOT NULL DEFAULT '{a,b}', wait interval NOT NULL DEFAULT '1 day')`);
    const app = createApp({ dialects: ["postgres"] });
    app.compile("schema.ts", (await pull([url])).stdout);
    const { add, withStatus } = await app.load(`import { chain } from "tidychain/macro";
    import { orders } from "./schema.js";
    export const add = (rows) => chain(orders, insert(!!rows));
    export const withStatus = (list, one) => chain(orders, filter(isIn(status, !!list), status == !!one), arrange(id));`);
    const row = { status: "it's paid", buyer: "a@example.com", ratio: "0.5000000000", extra: { a: [1] } };
    await db.execute(add([row]));
    await db.execute(add(Array(3000).fill(row)));
    const rows = await db.collect(withStatus([row.status], row.status));
    t.is(rows.length, 3001);
    for (const id of [1, 3001]) t.deepEqual(rows[id - 1], { id, ...row, tags: ["a", "b"], wait: "1 day" });
  },
);
