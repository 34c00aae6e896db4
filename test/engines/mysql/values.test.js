// Tables as applications really have them, on a server with awkward defaults.
import test from "ava";
import mysql from "mysql2/promise";
import { wrap } from "tidychain/mysql";
import { app, moduleOf, open } from "./support.js";

process.env.TZ = "Pacific/Kiritimati";

const m = await app.load(
  moduleOf(`
export const all = table("all", {
  id: text().primaryKey(), u: uuid(), big: bigint(), r: real(), d: decimal(40, 10), b: boolean(), on: date(),
  at: timestamp(), secs: timestamp().storedAs("unixSeconds"), e: enumOf("it's", "a\\\\b"), j: json(), raw: bytes(),
});
const old = table("old", {
  id: integer().primaryKey(), n: integer(), name: text(), code: text(), at: timestamp(), flag: boolean(), f: real(),
});
export const notes = table("notes", { id: integer(), body: text(), x: real() });
export const readAll = chain(all, arrange(id));
export const insertAll = (rows) => chain(all, insert(!!rows));
export const findAll = (row) => chain(all, filter(at == !!row.at, secs == !!row.secs, d == !!row.d, big == !!row.big,
  isIn(raw, !![row.raw]), isIn(on, !![row.on])), select(id));
export const readOld = chain(old, arrange(id), select(at, flag, f));
export const unsigned = chain(old, arrange(id), transmute({ a: n - 5, b: n * -2, c: intDiv(n, -2), t: asText(n) }));
export const named = (x) => chain(old, filter(name == !!x), select(id));
export const searched = (x) => chain(old, arrange(id),
  transmute({ has: name.includes(!!x), ends: name.endsWith(!!x), re: /^ad/.test(name), up: name.toUpperCase() }));
export const byCode = (rows) => chain(inline(!!rows, { code: text() }), innerJoin(old, code), select(id));
export const flat = chain(notes, arrange(desc(body)), summarize({ ids: strFlatten(id, ","), all: strFlatten(body) }));
export const padded = (n) => chain(notes, transmute({ body: body.padStart(!!n).replaceAll(" ", "${"x".repeat(100)}") }));
export const moving = (n) => chain(notes, arrange(id), transmute({ s: sum(x), $frame: [-1, 0] }), head(!!n));
export const spelled = chain(notes, arrange(id), transmute({ t: asText(x) }));
export const countedOld = chain(old, transmute({ total: n() }));
export const noteIds = chain(notes, select(id));
export const late = chain(all, transmute({ on: on + years(9000) }));
`),
);

const ROWS = [
  {
    id: "a ",
    u: "123e4567-e89b-12d3-a456-426614174000",
    big: -(2n ** 63n),
    r: 0.1 + 0.2,
    d: "123456789012345678901234567890.0123456789",
    b: true,
    on: "0001-01-01",
    at: new Date("9999-12-31T23:59:59.999Z"),
    secs: new Date("1901-02-03T04:05:06Z"),
    e: "a\\b",
    j: { a: [1, null, "🐧"] },
    raw: new Uint8Array([0, 255]),
  },
];
ROWS.unshift({ ...ROWS[0], id: "a", big: 2n ** 63n - 1n, b: false, at: new Date(-1), e: "it's", j: "text" });

const OLD = `
CREATE TABLE old (id INT PRIMARY KEY, n INT(4) UNSIGNED ZEROFILL, name VARCHAR(20) CHARSET latin1,
  code VARCHAR(5) COLLATE utf8mb4_bin, at TIMESTAMP(3), flag BIT(1), f FLOAT);
INSERT INTO old VALUES (1, 3, 'Adé', 'x', FROM_UNIXTIME(86400.5), 1, 0.1), (2, 4, 'straße', 'X', FROM_UNIXTIME(1), 0, 2)`;

const notesOf = (key, values) => values.map((value, id) => ({ id, body: "", x: 0, [key]: value }));

test("every type comes back as it went in, by copyTo, insert and compute", async (t) => {
  const { db } = await open(t);
  await db.copyTo(m.all, ROWS.slice(0, 1));
  await db.execute(m.insertAll(ROWS.slice(1)));
  t.deepEqual(await db.collect(m.readAll), ROWS);
  t.is(await db.compute(m.readAll, m.all, { overwrite: true }), 2);
  t.deepEqual(await db.collect(m.readAll), ROWS);
  for (const row of ROWS) t.deepEqual(await db.collect(m.findAll(row)), [{ id: row.id }]);
  await t.throwsAsync(db.execute(m.insertAll({ ...ROWS[0], r: Infinity })), { code: "BAD_VALUE" });
});

test("TIMESTAMP, BIT, FLOAT and UNSIGNED columns read and calculate as declared", async (t) => {
  const { db } = await open(t, OLD);
  t.deepEqual(await db.collect(m.readOld), [
    { at: new Date(86_400_500), flag: true, f: 0.1 },
    { at: new Date(1000), flag: false, f: 2 },
  ]);
  t.deepEqual(await db.first(m.unsigned), { a: -2, b: -6, c: -2, t: "3" });
});

test("== follows the column's collation, and the text methods are exact", async (t) => {
  const { db } = await open(t, OLD);
  t.deepEqual(await db.collect(m.named("adé")), [{ id: 1 }]);
  t.deepEqual(await db.collect(m.byCode([{ code: "X" }])), [{ id: 2 }]);
  t.deepEqual(await db.collect(m.searched("e")), [
    { has: false, ends: false, re: false, up: "ADÉ" },
    { has: true, ends: true, re: false, up: "STRASSE" },
  ]);
});

test("long text is sorted and joined whole", async (t) => {
  const { db } = await open(t);
  const bodies = ["b", "c", "a"].map((end) => "é".repeat(5000) + end);
  await db.copyTo(m.notes, notesOf("body", bodies));
  t.deepEqual(await db.first(m.flat), { ids: "1,0,2", all: bodies.toSorted().reverse().join("") });
});

test("what the server would answer with null and a warning is an error", async (t) => {
  const { db } = await open(t);
  await db.copyTo(m.notes, notesOf("body", ["a"]));
  await t.throwsAsync(db.collect(m.padded(1e6)), { message: /max_allowed_packet/ });
  await db.copyTo(m.all, [{ ...ROWS[0], on: "2020-01-01" }]);
  await t.throwsAsync(db.collect(m.late), { code: "OVERFLOW" });
  await t.throwsAsync(db.stream(m.late).next(), { code: "OVERFLOW" });
});

test("a large real leaves a moving sum without a trace", async (t) => {
  const { db } = await open(t);
  await db.copyTo(m.notes, notesOf("x", [1e20, 1, 0.5, 2]));
  t.deepEqual(await db.pull(m.moving(4), "s"), [1e20, 1e20, 1.5, 2.5]);
});

test("asText rounds a real to 15 digits as JavaScript does", async (t) => {
  const { db } = await open(t);
  const reals = Array.from({ length: 2000 }, (_, i) => Math.sin(i + 1) * 10 ** ((i % 18) - 2));
  reals.push(0, 100, 1e-6, 1e-7, -2.5e-300, 1e20, 1e21, 999_999_999_999_999);
  await db.copyTo(m.notes, notesOf("x", reals));
  const spell = (x) => String(Number(x.toPrecision(15)));
  t.deepEqual(await db.pull(m.spelled, "t"), reals.map(spell));
});

for (const create of ["createPool", "createConnection"]) {
  test(`wrap takes what ${create} gives, and leaves its session as it was`, async (t) => {
    const { url } = await open(t);
    const types = { decimalNumbers: true, nestTables: true, namedPlaceholders: true, typeCast: () => "mine" };
    const client = await mysql[create]({ uri: url, connectionLimit: 2, ...types });
    const sql = "SELECT @@time_zone, @@sql_mode, @@collation_connection, @@max_sort_length";
    const ask = async () => (await client.query({ sql, typeCast: (_, next) => next() }))[0];
    // Two at once reach both connections of the pool.
    const session = () => Promise.all([ask(), ask()]);
    const before = await session();
    const db = wrap(client);
    t.teardown(() => db.close());
    await db.copyTo(m.all, []);
    await db.transaction((tx) => tx.execute(m.insertAll(ROWS)));
    t.deepEqual(await db.collect(m.readAll), ROWS);
    const found = [];
    for await (const row of db.stream(m.readAll)) {
      found.push(...(await db.transaction((tx) => tx.pull(m.findAll(row), "id"))));
    }
    t.deepEqual(found, ["a", "a "]);
    t.deepEqual(await session(), before);
  });
}

test("wrap refuses what would lose characters or commit the application's work", async (t) => {
  const { url } = await open(t, OLD);
  const narrow = wrap(mysql.createPool({ uri: url, charset: "latin1" }));
  const connection = await mysql.createConnection(url);
  t.teardown(() => Promise.all([narrow.close(), connection.end()]));
  await t.throwsAsync(narrow.collect(m.readOld), { code: "BAD_CLIENT", message: /utf8mb4/ });
  await connection.beginTransaction();
  await t.throwsAsync(wrap(connection).transaction(t.fail), { code: "BUSY" });
  t.throws(() => wrap({}), { code: "BAD_CLIENT" });
  const ofVersion324 = mysql.createPool(url);
  delete ofVersion324.pool.config.connectionConfig.pipelining;
  t.throws(() => wrap(ofVersion324), { code: "BAD_CLIENT", message: /3\.27 or later/ });
});

test("a write with returning joins the application's transaction, and that of tidychain", async (t) => {
  const { url, ask } = await open(
    t,
    "CREATE TABLE counts (id INT PRIMARY KEY, n INT); INSERT INTO counts VALUES (1, 0)",
  );
  const { bump } = await app.load(
    moduleOf(`const counts = table("counts", { id: integer().primaryKey(), n: integer() });
export const bump = chain(counts, update({ n: n + 1, $all: true }), returning(n));`),
  );
  const connection = await mysql.createConnection(url);
  const db = wrap(connection);
  t.teardown(() => db.close());
  await t.throwsAsync(db.transaction((tx) => tx.collect(bump).then(() => Promise.reject(new Error("no")))));
  for (const start of ["BEGIN", "SET autocommit = 0"]) {
    await connection.query(start);
    t.deepEqual(await db.collect(bump), [{ n: 1 }]);
    await connection.rollback();
  }
  t.deepEqual(await ask("SELECT n FROM counts"), [[0]]);
});

test("text that looks like a long decimal is text, and only a decimal that long is refused", async (t) => {
  const pi = "3.14159265358979323846264338327950288";
  const { db } = await open(t, `CREATE TABLE t (s TEXT, d DECIMAL(9, 2)); INSERT INTO t VALUES ('${pi}', 2)`);
  const { find, among } = await app.load(
    moduleOf(`const t = table("t", { s: text(), d: decimal(9, 2) });
export const find = (a, b) => chain(t, filter(s == !!a, d > !!b), select(d));
export const among = (list) => chain(t, filter(isIn(d, !!list)));`),
  );
  t.deepEqual(await db.collect(find(pi, "1.5")), [{ d: "2.00" }]);
  await t.throwsAsync(db.collect(find("x", pi)), { code: "BAD_VALUE", message: /30 digits/ });
  await t.throwsAsync(db.collect(among(["1", pi])), { code: "BAD_VALUE", message: /30 digits/ });
});

test("a view with a CTE and a window are prepared at every run, and a plain statement once", async (t) => {
  const { url } = await open(
    t,
    `${OLD}; CREATE VIEW notes AS WITH counted AS (SELECT id, COUNT(*) AS n FROM old GROUP BY id),
      single AS (SELECT id FROM counted WHERE n = 1), listed AS (SELECT DISTINCT id FROM single)
      SELECT single.id FROM listed LEFT JOIN single ON listed.id = single.id`,
  );
  const connection = await mysql.createConnection(url);
  const db = wrap(connection);
  t.teardown(() => db.close());
  const timesPrepared = async () => (await connection.query("SHOW STATUS LIKE 'Com_stmt_prepare'"))[0][0].Value;
  const runThrice = async (query) => {
    const before = await timesPrepared();
    for (let run = 0; run < 3; run++) t.is((await db.collect(query)).length, 2);
    return (await timesPrepared()) - before;
  };
  t.is(await runThrice(m.noteIds), 3);
  t.is(await runThrice(m.countedOld), 3);
  t.is(await runThrice(m.readOld), 1);
});

test("a key is not cut or rounded to fit the computed key that it is sought among", async (t) => {
  const { db } = await open(
    t,
    `CREATE TABLE parts (code VARCHAR(9), price DECIMAL(9, 2));
      INSERT INTO parts VALUES ${Array(50).fill("('abcd', 0.2)")};
      CREATE VIEW rough AS SELECT LEFT(code, 3) AS code, ROUND(price) AS price FROM parts`,
  );
  const { matched, unmatched } = await app.load(
    moduleOf(`
const parts = table("parts", { code: text(), price: decimal(9, 2) });
const rough = table("rough", { code: text(), price: decimal(9, 0) });
export const matched = [chain(parts, semiJoin(rough, code)), chain(parts, semiJoin(rough, price))];
export const unmatched = [chain(parts, antiJoin(rough, code)), chain(parts, antiJoin(rough, price))];`),
  );
  for (const query of matched) t.deepEqual(await db.collect(query), []);
  for (const query of unmatched) t.is((await db.collect(query)).length, 50);
});
