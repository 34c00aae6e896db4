// Drizzle schemas as sources. Drizzle itself writes the rows, and reads back what chains write.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import Sqlite from "better-sqlite3";
import { drizzle as onSqlite } from "drizzle-orm/better-sqlite3";
import { toSnakeCase } from "drizzle-orm/casing";
import { drizzle as onPostgres } from "drizzle-orm/node-postgres";
import { connect } from "tidychain";
import { wrap } from "tidychain/sqlite";
import { createApp, ROOT } from "../../support/app.js";
import { freshPostgresUrl } from "../../support/postgres.js";
import { pull } from "../cli/pull/support.js";

process.env.TZ = "Asia/Kathmandu";

function drizzleApp() {
  const app = createApp();
  symlinkSync(join(ROOT, "node_modules", "drizzle-orm"), app.path("node_modules/drizzle-orm"), "junction");
  return app;
}

const chains = (app, tables, body) =>
  app.load(`import { chain } from "tidychain/macro"; import { ${tables} } from "./schema.js";\n${body}`);

const PG_SCHEMA = `
import * as d from "drizzle-orm/pg-core";
export const shop = d.pgSchema("shop");
export const mood = shop.enum("mood", ["sad", "ok", "happy"]);
const money = (name: string) => d.numeric(name, { precision: 8, scale: 2 });
const stamps = { createdAt: d.timestamp().notNull().defaultNow() };
export const people = shop.table("people", {
  id: d.serial().primaryKey(),
  fullName: d.varchar("name", { length: 20 }).notNull(),
  mood: mood().notNull(),
  credit: money("credit_eur"),
  height: d.real(),
  seenAt: d.timestamp({ withTimezone: true }),
  tags: d.text().array(),
  wakes: d.time(),
  home: d.point(),
  prefs: d.json().$type<{ dark: boolean }>(),
  ...stamps,
});
const prefixed = d.pgTableCreator((name) => \`app_\${name}\`);
export const likes = prefixed("likes", (t) => ({ personID: t.integer().notNull(), thing: t.text().notNull(), n: t.bigint({ mode: "bigint" }) }),
  (t) => [d.primaryKey({ columns: [t.personID, t.thing] })]);`;

test("a pgTable is read and written as Drizzle reads and writes it", async (t) => {
  const app = drizzleApp();
  app.write("drizzle.config.ts", 'export default defineConfig({ dialect: "postgresql", casing: "snake_case" });');
  const { people } = await app.load(PG_SCHEMA, "schema.ts");
  const url = await freshPostgresUrl();
  const orm = onPostgres(url, { casing: "snake_case" });
  const db = await connect(url);
  t.teardown(() => Promise.all([db.close(), orm.$client.end()]));
  await orm.$client.query(`CREATE SCHEMA shop; CREATE TYPE shop.mood AS ENUM ('sad', 'ok', 'happy');
    CREATE TABLE shop.people (id serial PRIMARY KEY, name varchar(20) NOT NULL, mood shop.mood NOT NULL, credit_eur numeric(8, 2), height real,
      seen_at timestamptz, tags text[], wakes time, home point, prefs json, created_at timestamp NOT NULL DEFAULT now());
    CREATE TABLE app_likes (person_id int, thing text, n bigint, PRIMARY KEY (person_id, thing))`);
  t.like(await pull(["--check", url, app.path("schema.ts")]), {
    stdout: `${app.path("schema.ts")} matches the database.\n`,
  });
  const at = new Date("2024-01-31T23:30:00.250Z");
  const ann = {
    fullName: "Ann",
    mood: "happy",
    credit: "1.50",
    height: 1.7,
    seenAt: at,
    tags: ["a", 'b"'],
    wakes: "06:30:00",
    prefs: { dark: true },
    createdAt: at,
  };
  await orm.insert(people).values(ann);
  const q = await chains(
    app,
    "people, likes",
    `
    export const find = (at, m) => chain(people, filter(createdAt == !!at, height == 1.7, mood == !!m, wakes < "07"), filter(hour(createdAt) == 23));
    export const add = (rows) => chain(people, insert(!!rows), returning(id, createdAt));
    export const cheer = chain(people, filter(id == 2), update({ mood: height > 1 ? "ok" : "sad", wakes: "09:00" }));
    export const moods = chain(people, count(mood), filter(mood != "sad"), arrange(mood));
    export const like = (rows) => chain(likes, upsert(!!rows), returning(n));
    export const tagged = chain(people, filter(tags.includes("a")), arrange(id), transmute({ last: tags.at(-1) }));
    export const big = chain(likes, transmute({ x: personID * 2000000000 * 2 }));`,
  );

  t.deepEqual(await db.collect(q.find(at, "happy")), [{ id: 1, ...ann }]);
  t.deepEqual(await db.collect(q.add([ann])), [{ id: 2, createdAt: at }]);
  await db.execute(q.cheer);
  t.deepEqual((await orm.select().from(people).orderBy(people.id))[1], {
    ...ann,
    id: 2,
    mood: "ok",
    wakes: "09:00:00",
    home: null,
  });
  t.deepEqual(await db.collect(q.moods), [
    { mood: "ok", n: 1 },
    { mood: "happy", n: 1 },
  ]);
  t.deepEqual(await db.collect(q.like([1n, 2n].map((n) => ({ personID: 1, thing: "tea", n })))), [
    { n: 1n },
    { n: 2n },
  ]);
  t.deepEqual(await db.pull(q.tagged, "last"), ['b"', 'b"']);
  t.deepEqual(await db.collect(q.big), [{ x: 4e9 }]);
  const error = app.errorOf(
    'import { chain } from "tidychain/macro"; import { people } from "./schema.js"; chain(people, select(home));',
  );
  t.regex(error, /`home` here: its Drizzle type/);
});

test("a sqliteTable is read and written as Drizzle reads and writes it", async (t) => {
  const app = drizzleApp();
  const { posts } = await app.load(
    `import { sqliteTable, integer, text, blob } from "drizzle-orm/sqlite-core";
    export const posts = sqliteTable("posts", {
      id: integer().primaryKey({ autoIncrement: true }),
      state: text("post_state", { enum: ["draft", "live"] }).notNull().default("draft"),
      pinned: integer({ mode: "boolean" }).notNull(),
      at: integer({ mode: "timestamp" }).notNull(),
      editedAt: integer({ mode: "timestamp_ms" }),
      meta: text({ mode: "json" }),
      image: blob(),
    });`,
    "schema.ts",
  );
  const client = new Sqlite(":memory:");
  client.exec(`CREATE TABLE posts (id INTEGER PRIMARY KEY, post_state TEXT NOT NULL DEFAULT 'draft', pinned INTEGER, at INTEGER, editedAt INTEGER, meta TEXT, image BLOB);
    CREATE INDEX by_time ON posts (at)`);
  const [orm, db] = [onSqlite(client), wrap(client)];
  const post = {
    pinned: true,
    at: new Date("1969-07-20T20:17:40Z"),
    editedAt: new Date("2024-01-31T23:30:00.251Z"),
    meta: { a: 1 },
    image: null,
  };
  await orm.insert(posts).values(post);
  const q = await chains(
    app,
    "posts",
    `
    export const since = (at) => chain(posts, filter(at >= !!at, year(editedAt) == 2024));
    export const add = (row) => chain(posts, insert(!!row), returning());`,
  );

  t.deepEqual(await db.collect(q.since(post.at)), [{ id: 1, state: "draft", ...post }]);
  t.deepEqual(await db.collect(q.since(new Date(+post.at + 1))), []);
  t.regex(await db.explain(q.since(post.at)), /USING INDEX by_time/);
  t.deepEqual(await db.collect(q.add(post)), [{ id: 2, state: "draft", ...post }]);
  t.deepEqual((await orm.select().from(posts))[1], { id: 2, state: "draft", ...post });
});

const CUSTOM_SCHEMA = `
import { customType, integer, sqliteTable, sqliteView, text } from "drizzle-orm/sqlite-core";
const secret = customType({ dataType: () => "text" });
export const people = sqliteTable("people", { id: integer().primaryKey(), name: text().notNull(), pin: secret() });
export const visits = sqliteTable("visits", { name: text().notNull(), pin: secret() });
export const notes = sqliteTable("notes", {
  id: integer().primaryKey(),
  slug: text().$defaultFn(() => "x"),
  edits: integer().$onUpdate(() => 1),
});
export const names = sqliteView("names").as((q) => q.select({ name: people.name }).from(people));`;

const custom = drizzleApp();
custom.write("schema.ts", CUSTOM_SCHEMA);
const moduleOf = (chain) =>
  `import { chain } from "tidychain/macro"; import { people, visits, notes } from "./schema.js";
  export default (rows) => ${chain};`;
const warningsOf = (chain) =>
  custom
    .warningsOf(moduleOf(chain))
    .map(({ message }) => message)
    .join("\n");

test("an insert that would lose an unreadable column is refused", (t) => {
  for (const rows of [
    "chain(people)",
    "chain(people, select(!id))",
    "chain(people, mutate({ id: id + 10 }), select(everything()))",
    "chain(visits, unionAll(visits))",
    "chain(notes, select(id), crossJoin(visits))",
  ]) {
    t.regex(custom.errorOf(moduleOf(`chain(people, insert(${rows}))`)), /would lose pin/, rows);
  }
  t.is(warningsOf("chain(people, insert(chain(people, select(name))))"), "");
  t.is(warningsOf("chain(people, insert(chain(visits, distinct(name))))"), "");
});

test("a step that means all columns warns of an unreadable one", (t) => {
  for (const step of ["distinct()", "distinct(everything())", "dropNull()", "union(visits)", "semiJoin(people)"]) {
    t.regex(warningsOf(`chain(visits, ${step})`), /leaves out pin/, step);
  }
  t.regex(warningsOf("chain(people, upsert(people))"), /leaves out pin/);
  t.is(warningsOf("chain(visits, select(name), distinct())"), "");
  t.is(warningsOf("chain(people, distinct())"), "");
});

test("a write warns of the functions that Drizzle would call", (t) => {
  t.regex(warningsOf("chain(notes, insert(!!rows))"), /`\$defaultFn` of `slug` or the `\$onUpdate` of `edits`/);
  t.regex(warningsOf("chain(notes, upsert(chain(people, select(id))))"), /`\$defaultFn` of `slug`/);
  t.regex(warningsOf('chain(notes, filter(id == 1), update({ slug: "a" }))'), /`\$onUpdate` of `edits`/);
  t.is(warningsOf("chain(notes, filter(id == 1), update({ edits: 2 }))"), "");
  t.is(warningsOf('chain(notes, insert(!![{ slug: "a", edits: 0 }]))'), "");
  t.is(warningsOf("chain(notes, insert(!!rows.map((slug) => ({ slug, edits: 0 }))))"), "");
});

test("keys are spelled as Drizzle spells them, by the config at a monorepo's root", (t) => {
  const keys = ["volumeM3", "userID", "HTMLBody", "line2Text"];
  const source = `import { chain } from "tidychain/macro"; import { integer, pgTable } from "drizzle-orm/pg-core";
    const boxes = pgTable("boxes", { ${keys.map((key) => `${key}: integer()`)} });
    export default chain(boxes);`;
  for (const app of [drizzleApp(), createApp()]) {
    app.write("drizzle.config.ts", 'export default { casing: "snake_case", schema: "./packages/db/src/*.ts" };');
    for (const name of ["db", "other"]) app.write(`packages/${name}/package.json`, "{}");
    const code = app.compile("packages/db/src/schema.ts", source);
    for (const key of keys) t.true(code.includes(toSnakeCase(key)), key);
    t.false(app.compile("packages/other/schema.ts", source).includes("volume_m"));
  }
});

test("pull --check compares a Drizzle schema with its database", async (t) => {
  const client = new Sqlite(custom.path("app.db"));
  t.teardown(() => client.close());
  client.exec(`CREATE TABLE people (id integer PRIMARY KEY NOT NULL, name text NOT NULL, pin text);
    CREATE TABLE visits (name text NOT NULL, pin text);
    CREATE TABLE notes (id integer PRIMARY KEY NOT NULL, slug text, edits integer);
    CREATE VIEW names AS SELECT name FROM people;
    CREATE TABLE __drizzle_migrations (hash text)`);
  const check = () => pull(["--check", `sqlite:${custom.path("app.db")}`, custom.path("schema.ts")]);
  t.like(await check(), { code: 0 });
  client.exec("ALTER TABLE visits DROP COLUMN pin");
  t.regex((await check()).stdout, /^visits.pin: declared, but not in the database\n.*1 difference/);
});
