// A lookup by key with a parameter must use the index, also in a table that tidychain did not create.
import test from "ava";
import Sqlite from "better-sqlite3";
import postgres from "postgres";
import { wrap as wrapPostgres } from "tidychain/postgres";
import { wrap as wrapSqlite } from "tidychain/sqlite";
import { createApp } from "../../support/app.js";
import { freshPostgresUrl } from "../../support/postgres.js";

const queries = await createApp().load(`
  import { table, integer, text, timestamp, enumOf } from "tidychain";
  import { chain } from "tidychain/macro";
  const users = table("users", { id: integer().primaryKey(), email: text(), seen: timestamp(), role: enumOf("guest", "admin") });
  export const byKey = chain(users, filter(id == !!7));
  export const byKeys = chain(users, filter(isIn(id, !![7, 8])));
  export const byText = chain(users, filter(email == !!"7@example.org"));
  export const byEnum = chain(users, filter(role == !!"admin"));
  export const byTime = chain(users, filter(between(seen, !!new Date(0), !!new Date(1000))));
  export const latest = chain(users, arrange(desc(id)), head(!!5));
  export const optional = chain(users, when(!!0, filter(email != "")), when(!!1, filter(id == !!7)));`);

const INDEXES = "CREATE INDEX i1 ON users (email); CREATE INDEX i2 ON users (seen); CREATE INDEX i3 ON users (role);";

test("on SQLite", async (t) => {
  const client = new Sqlite(":memory:").exec(
    `CREATE TABLE users (id INTEGER PRIMARY KEY, email TEXT, seen TEXT, role TEXT); ${INDEXES}`,
  );
  for (const [name, query] of Object.entries(queries)) {
    const plan = await wrapSqlite(client).explain(query);
    if (name === "latest") t.notRegex(plan, /TEMP B-TREE/, name);
    else t.regex(plan, /SEARCH users USING/, name);
  }
});

test("on Postgres", async (t) => {
  const client = postgres(await freshPostgresUrl());
  t.teardown(() => client.end());
  await client.unsafe(`CREATE TYPE role AS ENUM ('guest', 'admin');
    CREATE TABLE users (id int4 PRIMARY KEY, email varchar(40), seen timestamptz, role role); ${INDEXES}
    INSERT INTO users SELECT i, i || '@example.org', to_timestamp(i), 'guest' FROM generate_series(1, 20000) i; ANALYZE users`);
  for (const [name, query] of Object.entries(queries)) {
    t.regex(await wrapPostgres(client).explain(query), /Index (Only )?Scan/, name);
  }
});

test("SQLite finds a UUID in either case, through its index", async (t) => {
  const key = "123E4567-E89B-12D3-A456-42661417400A";
  const client = new Sqlite(":memory:").exec(
    `CREATE TABLE keys (key TEXT PRIMARY KEY); INSERT INTO keys VALUES ('${key}')`,
  );
  const { lookups } = await createApp()
    .load(`import { table, uuid } from "tidychain"; import { chain } from "tidychain/macro";
    const keys = table("keys", { key: uuid() });
    export const lookups = (k) => [chain(keys, filter(key == !!k)), chain(keys, filter(isIn(key, !![k])))];`);
  for (const query of lookups(key)) {
    t.deepEqual(await wrapSqlite(client).collect(query), [{ key }]);
    t.regex(await wrapSqlite(client).explain(query), /SEARCH keys USING/);
  }
});

test("SQLite compares timestamps as instants, however they are spelled", async (t) => {
  const client = new Sqlite(":memory:")
    .exec(`CREATE TABLE users (id INTEGER PRIMARY KEY, email TEXT, seen TEXT, role TEXT);
    INSERT INTO users VALUES (1, '', '1970-01-01 00:00:01', 'guest'), (2, '', '1969-12-31T19:00:00.5-05:00', 'guest'), (3, '', '1970-01-01 00:00:02', 'guest')`);
  t.deepEqual(await wrapSqlite(client).pull(queries.byTime, "id"), [1, 2]);
});

test("SQLite reads a filtering join's other side once, unless it has a key to probe or few rows to try", async (t) => {
  const client = new Sqlite(":memory:").exec(`
    CREATE TABLE users (id INTEGER PRIMARY KEY, team INTEGER); CREATE TABLE posts (author INTEGER, team INTEGER);
    INSERT INTO users VALUES (1, 1), (2, NULL), (3, 1); INSERT INTO posts VALUES (1, 1), (NULL, 1), (2, NULL)`);
  const { once, probing } = await createApp().load(`
    import { table, integer } from "tidychain"; import { chain } from "tidychain/macro";
    const users = table("users", { id: integer().primaryKey(), team: integer().nullable() });
    const posts = table("posts", { author: integer().nullable(), team: integer().nullable() });
    export const once = [
      [chain(users, semiJoin(posts, { id: author })), [1, 2]],
      [chain(users, antiJoin(posts, { id: author })), [3]],
      [chain(users, antiJoin(posts, { id: author, team: team })), [2, 3]],
    ];
    export const probing = [
      chain(posts, antiJoin(users, { author: id })),
      chain(users, filter(id == !!1), antiJoin(posts, { id: author })),
      chain(users, antiJoin(posts, { id: author }), head(1)),
    ];`);
  const db = wrapSqlite(client);
  for (const [query, ids] of once) {
    t.deepEqual(await db.pull(query, "id"), ids);
    t.notRegex(await db.explain(query), /CORRELATED/);
  }
  for (const query of probing) t.regex(db.showQuery(query).sql, /NOT EXISTS/);
});
