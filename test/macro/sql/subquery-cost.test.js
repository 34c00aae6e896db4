// A few parents must reach their children through an index, and never read them all.
import test from "ava";
import Sqlite from "better-sqlite3";
import postgres from "postgres";
import { connect } from "tidychain";
import { wrap as wrapPostgres } from "tidychain/postgres";
import { wrap as wrapSqlite } from "tidychain/sqlite";
import { createApp } from "../../support/app.js";
import { freshPostgresUrl } from "../../support/postgres.js";

const { queries, tagged, tables } = await createApp({ dialects: ["sqlite", "postgres", "duckdb"] }).load(`
  import { table, integer, text } from "tidychain";
  import { chain } from "tidychain/macro";
  const users = table("users", { id: integer().primaryKey(), name: text() });
  const posts = table("posts", { id: integer().primaryKey(), author: integer(), tags: text().array() });
  const notes = table("notes", { id: integer().primaryKey(), post: integer() });
  const page = chain(users, arrange(id), head(20));
  export const tables = [users, posts];
  export const queries = {
    page: chain(page, nestJoin(posts, { id: author })),
    limitedAfter: chain(users, nestJoin(posts, { id: author }), arrange(name), head(20, { $offset: 40 })),
    filteredAfter: chain(users, nestJoin(posts, { id: author }), filter(id == !!7)),
    newestThree: chain(page, nestJoin(chain(posts, arrange(desc(id)), sliceHead(3, { $by: author })), { id: author }, { $name: "x" })),
    counted: chain(page, nestJoin(chain(posts, count(author)), { id: author }, { $name: "x" })),
    twoLevels: chain(page, nestJoin(chain(posts, nestJoin(notes, { id: post })), { id: author }, { $name: "x" })),
    exists: chain(users, mutate({ x: exists(posts, { id: author }) }), arrange(id), head(20)),
  };
  export const tagged = chain(posts, filter(tags.includes(!!"tag7")));`);

const SCHEMA = `CREATE TABLE users (id integer PRIMARY KEY, name text);
  CREATE TABLE posts (id integer PRIMARY KEY, author integer, tags text[]); CREATE INDEX by_author ON posts (author);
  CREATE TABLE notes (id integer PRIMARY KEY, post integer); CREATE INDEX by_post ON notes (post);`;

test("on SQLite", async (t) => {
  const db = wrapSqlite(new Sqlite(":memory:").exec(SCHEMA));
  for (const [name, query] of Object.entries(queries)) {
    const plan = await db.explain(query);
    t.regex(plan, /SEARCH .* INDEX by_author/, name);
    t.notRegex(plan, /SCAN (posts|notes)/, name);
  }
});

test("on Postgres, where includes takes a GIN index", async (t) => {
  const client = postgres(await freshPostgresUrl());
  t.teardown(() => client.end());
  await client.unsafe(`${SCHEMA}
    INSERT INTO users SELECT i, 'user' || i FROM generate_series(1, 5000) i;
    INSERT INTO posts SELECT i, i % 5000, ARRAY['tag' || i] FROM generate_series(1, 30000) i;
    INSERT INTO notes SELECT i, i FROM generate_series(1, 30000) i;
    CREATE INDEX by_tag ON posts USING gin (tags); ANALYZE`);
  const db = wrapPostgres(client);
  for (const [name, query] of Object.entries(queries)) {
    const plan = await db.explain(query);
    t.regex(plan, /by_author/, name);
    t.notRegex(plan, /Seq Scan on (posts|notes)/, name);
  }
  t.regex(await db.explain(tagged), /by_tag/);
});

test("DuckDB looks only for the parents' keys", async (t) => {
  const db = await connect("duckdb::memory:");
  t.teardown(() => db.close());
  await db.copyTo(tables[0], [{ id: 1, name: "Ada" }]);
  await db.copyTo(tables[1], [{ id: 1, author: 1, tags: [] }]);
  t.regex(await db.explain(queries.page), /DELIM_SCAN/);
});
