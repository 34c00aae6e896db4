// A join on text with no index must not try every pair of rows, and must still go by the column's collation.
import test from "ava";
import { isMariadb } from "./server.js";
import { app, moduleOf, open } from "./support.js";

const m = await app.load(
  moduleOf(`
export const a = table("a", { k: text() });
export const b = table("b", { k: text() });
const names = table("names", { k: text() });
export const joins = (rows) => [
  [chain(a, innerJoin(b, k), count()), 1000],
  [chain(a, leftJoin(b, k), count()), 2000],
  [chain(a, semiJoin(b, k), count()), 1000],
  [chain(a, antiJoin(inline(!!rows, { k: text() }), k), count()), 1000],
  [chain(a, semiJoin(inline(!!rows, { k: text() }), k), count()), 1000],
];
export const among = (rows) => chain(names, semiJoin(inline(!!rows, { k: text() }), k), count());
`),
);

const keysFrom = (start) => Array.from({ length: 2000 }, (_, n) => ({ k: `key${start + n}` }));

test("one side of a join on text is looked up by a key", async (t) => {
  const { db } = await open(t, "SELECT 1");
  await db.copyTo(m.a, keysFrom(0));
  await db.copyTo(m.b, keysFrom(1000));
  for (const [query, count] of m.joins(keysFrom(1000))) {
    t.deepEqual(await db.pull(query, "n"), [count]);
    if (isMariadb()) t.regex(await db.explain(query), /"used_key_parts": \["key_start"\]/);
  }
});

test("given rows match a column by its collation, and by all of a long text", async (t) => {
  const long = "x".repeat(300);
  const { db } = await open(
    t,
    `CREATE TABLE names (k TEXT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci);
    INSERT INTO names VALUES ('Ann'), ('Straße'), ('Bob'), ('${long}a'), ('${long}b')`,
  );
  const rows = ["ANN", "strasse", `${long}a`, ...keysFrom(0).map(({ k }) => k)].map((k) => ({ k }));
  t.deepEqual(await db.pull(m.among(rows), "n"), [3]);
});
