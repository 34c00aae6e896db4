// Databases that other programs made: pulled, and then read and written through the result.
import test from "ava";
import Sqlite from "better-sqlite3";
import postgres from "postgres";
import { connect } from "tidychain";
import { pull } from "./support.js";
import { createApp } from "../../../support/app.js";
import { freshPostgresUrl } from "../../../support/postgres.js";

async function pulled(t, app, url, chains) {
  const { stdout, stderr } = await pull([url]);
  await app.load(stdout, "schema.ts");
  const db = await connect(url);
  t.teardown(() => db.close());
  const q = await app.load(`import { chain } from "tidychain/macro"; import { things } from "./schema.js";\n${chains}`);
  return { db, q, warnings: stderr };
}

function sqliteFile(app, script) {
  new Sqlite(app.path("a.db")).exec(script).close();
  return `sqlite:${app.path("a.db")}`;
}

test("a Postgres table with types that tidychain lacks takes every write", async (t) => {
  const url = await freshPostgresUrl();
  const sql = postgres(url, { max: 1 });
  await sql`CREATE TABLE things (id int PRIMARY KEY, span int4range, ip inet, opens time)`.finally(() => sql.end());
  const app = createApp();
  const { db, q } = await pulled(
    t,
    app,
    url,
    `export const add = (rows) => chain(things, insert(!!rows));
     export const put = (rows) => chain(things, upsert(!!rows));
     export const move = (to) => chain(things, filter(id == 1), update({ ip: !!to, span: "[1,2)" }));
     export const clone = chain(things, insert(chain(things, filter(id == 2), mutate({ id: 3 }))));
     export const few = chain(things, filter(id < 5), arrange(id));`,
  );
  const full = { span: "[3,9)", ip: "10.0.0.1", opens: "09:30:00" };
  await db.execute(q.add([{ id: 1 }, { id: 2, ...full }]));
  await db.execute(q.move("::1"));
  await db.execute(q.clone);
  await db.execute(q.put([{ id: 2, opens: "11:00" }]));
  const many = Array.from({ length: 2500 }, (_, i) => ({ id: i + 4, ...full }));
  t.deepEqual(await db.execute(q.add(many)), { rowsAffected: 2500 });
  t.deepEqual(await db.collect(q.few), [
    { id: 1, span: "[1,2)", ip: "::1", opens: null },
    { id: 2, ...full, opens: "11:00:00" },
    { id: 3, ...full },
    { id: 4, ...full },
  ]);
  t.like(await pull([url, "--check", app.path("schema.ts")]), { code: 0 });
});

test("Postgres's arrays and composites are lists and objects, in any time zone", async (t) => {
  const url = await freshPostgresUrl();
  const sql = postgres(url, { max: 1 });
  const [{ name }] = await sql`SELECT current_database() AS name`;
  const ddl = `ALTER DATABASE ${name} SET timezone = 'Asia/Kolkata';
    CREATE TYPE mood AS ENUM ('up', 'down'); CREATE TYPE stay AS (city varchar(9), since timestamp, paid numeric(20, 2));
    CREATE TABLE things (id int PRIMARY KEY, moods mood[], grid int8[][], times timestamp[], home stay, stays stay[], small int2[]);
    INSERT INTO things (id, home, small) VALUES (0, (NULL, NULL, NULL), '[0:1]={7,8}')`;
  await sql.unsafe(ddl).finally(() => sql.end());
  const app = createApp();
  const { db, q } = await pulled(
    t,
    app,
    url,
    `export const add = (row) => chain(things, insert(!!row), returning());
     export const clone = chain(things, insert(chain(things, filter(id == 1), mutate({ id: 2, home: { ...home } }))), returning());
     export const parts = chain(things, filter(home != null), arrange(id),
       transmute({ up: moods.includes("up"), cell: grid[0][0], time: times[0], since: stays[0].since, first: small[0] }));`,
  );
  const since = new Date("1900-01-31T23:59:59.999Z");
  const home = { city: "Oslo", since, paid: "123456789012345678.90" };
  const row = { id: 1, moods: ["up", null], grid: [[2n ** 60n + 1n]], times: [since], home, stays: [home], small: [] };
  t.deepEqual(await db.collect(q.add(row)), [row]);
  t.deepEqual(await db.collect(q.clone), [{ ...row, id: 2 }]);
  const parts = { up: true, cell: 2n ** 60n + 1n, time: since, since, first: null };
  t.deepEqual(await db.collect(q.parts), [{ up: null, cell: null, time: null, since: null, first: 7 }, parts, parts]);
  t.like(await pull([url, "--check", app.path("schema.ts")]), { code: 0 });

  const asText = ["moods", "grid", "times", "home", "stays", "small"].map(
    (key) => `${key}: text().native().nullable()`,
  );
  const imports = 'import { integer, table, text } from "tidychain";';
  app.write("text.ts", `${imports} export const things = table("things", { id: integer().primaryKey(), ${asText} });`);
  t.like(await pull([url, "--check", app.path("text.ts")]), { code: 0 });
});

test("SQLite's times in microseconds are timestamps, and a decimal that it would round is flagged", async (t) => {
  const app = createApp();
  const url = sqliteFile(
    app,
    `CREATE TABLE things (at DATETIME, narrow DECIMAL(15, 2), wide DECIMAL(19, 4));
     INSERT INTO things (at) VALUES ('2020-01-01 10:00:00.123456'), ('2020-01-01 10:00:00')`,
  );
  const { db, q, warnings } = await pulled(t, app, url, "export const all = chain(things, arrange(at));");
  t.deepEqual(await db.pull(q.all, "at"), [new Date("2020-01-01T10:00:00Z"), new Date("2020-01-01T10:00:00.123Z")]);
  t.regex(warnings, /things\.wide: .*rounds/);
  t.notRegex(warnings, /narrow/);
});

test("a real that overflows in a write on SQLite leaves the old value", async (t) => {
  const app = createApp();
  const { db, q } = await pulled(
    t,
    app,
    sqliteFile(app, "CREATE TABLE things (x REAL); INSERT INTO things VALUES (1.5), (NULL)"),
    `export const scale = (by) => chain(things, update({ x: x * !!by }, { $all: true }), returning(x));`,
  );
  await t.throwsAsync(db.collect(q.scale(1.7e308)), { code: "OVERFLOW" });
  t.deepEqual(await db.pull(q.scale(2), "x"), [3, null]);
});

test("a value with quotes in it stays out of an error", async (t) => {
  const app = createApp();
  const { db, q } = await pulled(
    t,
    app,
    sqliteFile(app, "CREATE TABLE things (x TEXT); INSERT INTO things VALUES ('{}')"),
    "export const at = (path) => chain(things, mutate({ y: sql.text`json_extract(${x}, ${!!path})` }));",
  );
  const { message } = await t.throwsAsync(db.collect(q.at("O'Brien")));
  t.regex(message, /^bad JSON path: …\n/);
  t.notRegex(message, /Brien/);
});

test("update refuses an object of changes with no list of columns, and its advice works", async (t) => {
  const app = createApp();
  const { db, q } = await pulled(
    t,
    app,
    sqliteFile(app, "CREATE TABLE things (a TEXT NOT NULL); INSERT INTO things VALUES ('old')"),
    `export const patch = (changes) =>
       chain(things, update(!!changes, { $only: [a], $all: true }), returning(a));`,
  );
  const error = app.errorOf(`import { chain } from "tidychain/macro"; import { things } from "./schema.js";
    export default (changes) => chain(things, filter(a == "old"), update(!!changes));`);
  t.true(error.includes("update(!!changes, { $only: ["));
  t.deepEqual(await db.collect(q.patch({})), [{ a: "old" }]);
  t.deepEqual(await db.collect(q.patch({ a: "new" })), [{ a: "new" }]);
});
