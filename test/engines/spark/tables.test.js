// `copyTo`, `compute` and `insert` on an engine with no transactions, no constraints and no count of written rows.
import test from "ava";
import { connect, integer, table, text } from "tidychain";
import { createApp } from "../../support/app.js";
import { freshSparkUrl } from "./server.js";
import { rawSql } from "./support.js";

const app = createApp({ dialects: ["spark"] });
const url = await freshSparkUrl();
const otherSchema = /database=(\w+)/.exec(await freshSparkUrl())[1];
const db = await connect(url);

const IMPORTS = `import { bytes, decimal, enumOf, integer, real, struct, table, text, timestamp, uuid } from "tidychain";`;
const SCHEMA = `${IMPORTS}
  export const items = table("Items", { id: integer().primaryKey(), name: text().nullable().named("item \`name\`, 1") });
  export const apart = table("items", { id: integer() }, { schema: "${otherSchema}" });
  export const numbers = table("numbers", { n: integer() });
  export const events = table("events", {
    id: uuid().primaryKey().generated(),
    at: timestamp().generated(),
    stamp: timestamp().storedAs("unixMillis").generated(),
    note: text().nullable(),
  });
  export const counted = table("counted", { id: integer().primaryKey().generated(), note: text() });
  export const strict = table("strict", { price: decimal(4, 1), size: enumOf("s", "m"), name: text() });
  export const shapes = table("shapes", { at: struct({ x: integer(), y: real(), raw: bytes().nullable() }).array() });
  export const narrow = table("narrow", { price: decimal(9, 2), n: real(), at: timestamp(), ratio: real() });
  export const prices = table("prices", { all: decimal(9, 2).array() });
  export const parted = table("parted", { id: integer(), shop: text().nullable() });
  export const given = table("given", { id: integer(), state: text().nullable().generated() });`;
const schema = await app.load(SCHEMA, "schema.ts");
const { items, apart, events, counted, strict, shapes } = schema;

const moduleOf = (chain) => `import { chain } from "tidychain/macro"; ${IMPORTS}
  import { ${Object.keys(schema)} } from "./schema.js"; export default (p: any) => ${chain};`;
const query = async (chain, p) => (await app.load(moduleOf(chain))).default(p);
const rowsOf = async (chain, on = db) => (await on.collect(await query(chain))).map(Object.values);
const write = async (chain, p, on = db) => (await on.execute(await query(chain, p))).rowsAffected;
const ids = async (on = db) => (await rowsOf("chain(items, arrange(id), select(id))", on)).flat();
const leftovers = async () => (await rawSql(db, "SHOW TABLES LIKE 'tidychain_*'")).map(([, name]) => name);
const reset = () => db.copyTo(items, [{ id: 1, name: "one" }], { overwrite: true });

async function another(t) {
  const other = await connect(url);
  t.teardown(() => other.close());
  return other;
}

test.serial("a failed overwrite leaves the old table, and no draft", async (t) => {
  await reset();
  await t.throwsAsync(db.copyTo(items, [{ id: 2 }]), { code: "TABLE_EXISTS" });
  await t.throwsAsync(db.copyTo(items, [{ id: 2 }, { id: 2 }], { overwrite: true }), { code: "CONSTRAINT" });
  const overflowing = await query("chain(items, mutate({ id: asInteger(1e300 * id) }))");
  await t.throwsAsync(db.compute(overflowing, items, { overwrite: true }));
  const slow = await query(`chain(sqlTable("SELECT max(xxhash64(id)) AS id FROM range(1e12)", { id: integer() }))`);
  await t.throwsAsync(db.compute(slow, items, { overwrite: true, timeout: 3000 }), { code: "TIMEOUT" });
  t.deepEqual(await rowsOf("chain(items)"), [[1, "one"]]);
  t.deepEqual(await leftovers(), []);
});

test.serial("compute counts its rows, and may read the table that it replaces", async (t) => {
  await reset();
  const doubled = await query("chain(items, bindRows(chain(items, mutate({ id: id + 1 }))))");
  t.is(await db.compute(doubled, items, { overwrite: true }), 2);
  t.deepEqual(await ids(), [1, 2]);
});

test.serial("compute refuses what a column cannot hold", async (t) => {
  const columns = "{ price: decimal(5, 2), size: text(), name: text().nullable() }";
  const from = (cells) =>
    query(`chain(sqlTable("SELECT * FROM VALUES (${cells}) AS t (price, size, name)", ${columns}))`);
  await t.throwsAsync(db.compute(await from("1.25, 's', 'a'"), strict), { code: "OVERFLOW", message: /"price"/ });
  await t.throwsAsync(db.compute(await from("1.20, 'x', 'a'"), strict), { code: "CONSTRAINT", message: /"size"/ });
  await t.throwsAsync(db.compute(await from("1.20, 's', NULL"), strict), { code: "CONSTRAINT", message: /"name"/ });
  t.is(await db.compute(await from("1.20, 's', 'a'"), strict), 1);
});

test.serial("a name that Spark cannot take, or that is a view's, is refused", async (t) => {
  await t.throwsAsync(db.copyTo(table("odd name", { n: integer() }), []), { code: "BAD_SCHEMA", message: /letters/ });
  await t.throwsAsync(db.copyTo(table("twins", { a: text(), A: text() }), []), { code: "BAD_SCHEMA", message: /case/ });
  await rawSql(db, "CREATE VIEW seen AS SELECT 1 AS n");
  await t.throwsAsync(db.copyTo(table("seen", { n: integer() }), [], { overwrite: true }), { message: /is a view/ });
  t.is((await rawSql(db, "SELECT * FROM seen")).length, 1);
  t.deepEqual(await leftovers(), []);
});

test.serial("a table that is declared in a schema is made and filled there", async (t) => {
  await reset();
  await db.copyTo(apart, [{ id: 5 }]);
  await db.copyTo(apart, [{ id: 6 }], { overwrite: true });
  t.is(await write("chain(apart, insert(chain(items, select(id))))"), 1);
  t.deepEqual(await rowsOf("chain(apart, arrange(id))"), [[1], [6]]);
  t.deepEqual(await ids(), [1]);
});

test.serial("a temporary table is a snapshot that takes rows, hides a lasting one, and ends with close", async (t) => {
  await reset();
  const own = await connect(url);
  await own.copyTo(items, [{ id: 9 }], { temporary: true });
  await t.throwsAsync(own.copyTo(items, [], { temporary: true }), { code: "TABLE_EXISTS" });
  await own.compute(await query("chain(items, mutate({ id: id + 1 }))"), items, { temporary: true, overwrite: true });
  await own.compute(await query("chain(items, transmute({ n: id }))"), schema.numbers, { temporary: true });
  t.is(await write("chain(items, insert(!!p))", { id: 11 }, own), 1);
  t.is(await write("chain(items, insert(chain(items, mutate({ id: id + 10 }))))", undefined, own), 2);
  await own.copyTo(items, [{ id: 2 }], { overwrite: true });
  t.deepEqual(await ids(own), [10, 11, 20, 21]);
  t.deepEqual(await rowsOf("chain(numbers)", own), [[10]]);
  t.deepEqual(await ids(), [2]);
  t.is((await leftovers()).length, 2);
  await own.close();
  t.deepEqual(await leftovers(), []);
});

test.serial("what a killed process left is dropped once it is old", async (t) => {
  const ago = (days) => Math.floor(Date.now() / 1000) - days * 86_400;
  const kept = [`tidychain_draft_${ago(0.5)}_a`, `tidychain_replaced_${ago(30)}_a`, `tidychain_temporary_${ago(2)}_a`];
  const dropped = [`tidychain_draft_${ago(2)}_b`, `tidychain_temporary_${ago(8)}_b`];
  for (const name of [...kept, ...dropped]) await rawSql(db, `CREATE TABLE ${name} (n INT)`);
  await reset();
  t.deepEqual((await leftovers()).sort(), kept);
  for (const name of kept) await rawSql(db, `DROP TABLE ${name}`);
});

test.serial("generated columns get their values in every way of writing", async (t) => {
  const started = Date.now() - 1000;
  const old = { id: "00000000-0000-4000-8000-000000000000", at: new Date(0), stamp: new Date(1), note: "old" };
  await db.copyTo(events, [{}, {}]);
  await db.compute(await query("chain(events, select(note))"), events, { overwrite: true });
  t.is(await write("chain(events, insert(!!p))", [{}, old, { note: "new" }]), 3);
  t.is(await write('chain(events, insert(chain(events, filter(note == "new"), select(note))))'), 1);
  t.regex(await db.explain(await query("chain(events, insert(!!p))", {})), /Execute Insert/);
  const [first, ...others] = await db.collect(await query("chain(events, arrange(at))"));
  t.deepEqual(first, old);
  t.is(new Set(others.map(({ id }) => id)).size, 5);
  t.true(others.every(({ at, stamp }) => at >= started && stamp >= started));
});

test.serial("a key does not number itself, and then no row is written", async (t) => {
  const refusal = { code: "CONSTRAINT", message: /no default for "id"/ };
  await t.throwsAsync(db.copyTo(counted, [{ note: "a" }]), refusal);
  await db.copyTo(counted, [{ id: 1, note: "a" }]);
  await t.throwsAsync(write("chain(counted, insert(!!p))", [{ id: 2, note: "b" }, { note: "c" }]), refusal);
  await t.throwsAsync(write("chain(counted, insert(chain(counted, select(note))))"), refusal);
  t.deepEqual(await rowsOf("chain(counted)"), [[1, "a"]]);
  t.deepEqual(await leftovers(), []);
});

test.serial(
  "a table's own default tells a left-out cell from null, and a narrow column fails the whole insert",
  async (t) => {
    await rawSql(db, "CREATE TABLE given (State STRING DEFAULT 'it\\'s new', id INT)");
    t.is(await write("chain(given, insert(!!p))", [{ id: 1 }, { id: 2, state: null }]), 2);
    await t.throwsAsync(write("chain(given, insert(!!p))", [{ id: 3 }, { id: 2 ** 31 }]), { code: "OVERFLOW" });
    t.deepEqual(await rowsOf("chain(given, arrange(id))"), [
      [1, "it's new"],
      [2, null],
    ]);
  },
);

test.serial("a column that is narrower than its declaration rounds nothing", async (t) => {
  await rawSql(db, "CREATE TABLE narrow (price DECIMAL(9, 1), n INT, at DATE, ratio FLOAT)");
  const row = { price: "1.20", n: 2, at: new Date(0), ratio: 0.1 };
  t.is(await write("chain(narrow, insert(!!p))", row), 1);
  for (const change of [{ price: "1.25" }, { n: 2.5 }, { at: new Date(1) }]) {
    const message = new RegExp(`"${Object.keys(change)}"`);
    await t.throwsAsync(write("chain(narrow, insert(!!p))", [row, { ...row, ...change }]), {
      code: "OVERFLOW",
      message,
    });
  }
  await t.throwsAsync(write("chain(narrow, insert(chain(narrow, mutate({ n: n / 4 }))))"), { code: "OVERFLOW" });
  t.deepEqual(await rowsOf("chain(narrow, tally())"), [[1]]);
});

test.serial("an array of a narrower type rounds nothing", async (t) => {
  await rawSql(db, "CREATE TABLE prices (`all` ARRAY<DECIMAL(4, 1)>)");
  await write("chain(prices, insert(!!p))", [{ all: ["1.20"] }, { all: [] }]);
  await t.throwsAsync(write("chain(prices, insert(!!p))", { all: ["1.20", "1.25"] }), { code: "OVERFLOW" });
  t.deepEqual(await rowsOf("chain(prices, unnest(all))"), [["1.20"]]);
});

test.serial("a text that a partition would turn into null is refused", async (t) => {
  await rawSql(db, "CREATE TABLE parted (id BIGINT, shop STRING) USING PARQUET PARTITIONED BY (shop)");
  const rows = [" a/b=%2F ", null].map((shop, id) => ({ id, shop }));
  await write("chain(parted, insert(!!p))", rows);
  const refusal = { code: "CONSTRAINT", message: /partitioned by "shop"/ };
  for (const shop of ["", "__HIVE_DEFAULT_PARTITION__"]) {
    await t.throwsAsync(write("chain(parted, insert(!!p))", [...rows, { id: 2, shop }]), refusal);
  }
  await t.throwsAsync(write('chain(parted, insert(chain(parted, mutate({ shop: "" }))))'), refusal);
  t.deepEqual(await rowsOf("chain(parted, arrange(id))"), rows.map(Object.values));
});

test.serial("objects are stored by the names of their fields", async (t) => {
  const at = [{ x: 1, y: 2, raw: new Uint8Array([0, 255]) }];
  await db.copyTo(shapes, [{ at }]);
  await db.compute(await query("chain(shapes)"), shapes, { overwrite: true });
  t.deepEqual(await rowsOf("chain(shapes)"), [[at]]);
  await rawSql(db, "DROP TABLE shapes");
  await rawSql(db, "CREATE TABLE shapes (at ARRAY<STRUCT<raw: BINARY, y: DOUBLE, x: BIGINT>>)");
  await write("chain(shapes, insert(!!p))", { at });
  await write("chain(shapes, insert(shapes))");
  await write("chain(shapes, insert(chain(shapes, head(1), unnest(at), transmute({ at: [{ y: 2, x: 1, raw }] }))))");
  t.deepEqual(await rowsOf("chain(shapes)"), [[at], [at], [at]]);
});

test.serial("an insert from a chain counts the rows that it wrote, also if it draws them", async (t) => {
  await db.copyTo(schema.numbers, []);
  const drawn = `chain(sqlTable("SELECT id AS n FROM range(100000) WHERE rand() < 0.5", { n: integer() }))`;
  const count = await write(`chain(numbers, insert(${drawn}))`);
  t.deepEqual(await rowsOf("chain(numbers, tally())"), [[count]]);
  t.is(await write("chain(numbers, insert(chain(numbers, filter(n < 0))))"), 0);
  t.regex(await db.explain(await query("chain(numbers, insert(numbers))")), /FileScan/);
});

test.serial("inserts that are sent at once all arrive", async (t) => {
  await db.copyTo(items, [], { overwrite: true });
  const other = await another(t);
  const add = (await app.load(moduleOf("chain(items, insert(!!p))"))).default;
  const all = Array.from({ length: 8 }, (_, id) => id);
  await Promise.all(all.map((id) => (id % 2 ? db : other).execute(add({ id }))));
  t.deepEqual(await ids(), all);
});

test.serial("a read sees what another session has written", async (t) => {
  await reset();
  const other = await another(t);
  t.deepEqual(await ids(), [1]);
  await write("chain(items, insert(!!p))", { id: 2 }, other);
  t.deepEqual(await ids(), [1, 2]);
  await write("chain(items, insert(!!p))", { id: 3 }, other);
  t.deepEqual(await rowsOf('chain(sqlTable("SELECT count(*) AS n FROM items", { n: integer() }))'), [[3]]);
  await other.copyTo(items, [{ id: 4 }], { overwrite: true });
  t.deepEqual(await ids(), [4]);
});

for (const steps of [
  "filter(id == 1), update({ id: 2 })",
  "filter(id == 1), remove()",
  "upsert(!!p)",
  'insert(!!p, { $onConflict: "skip" })',
  "insert(!!p), returning(id)",
]) {
  test(`the build refuses ${steps}`, (t) =>
    t.regex(app.errorOf(moduleOf(`chain(items, ${steps})`)), /Spark cannot run/));
}

test.after.always(() => db.close());
