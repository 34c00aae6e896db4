// Each plain chain here must reach its rows through the index that is declared for it.
import test from "ava";
import Sqlite from "better-sqlite3";
import postgres from "postgres";
import { wrap as wrapPostgres } from "tidychain/postgres";
import { wrap as wrapSqlite } from "tidychain/sqlite";
import { createApp } from "../../support/app.js";
import { freshPostgresUrl } from "../../support/postgres.js";

const TWENTY = "users, filter(id > !!7), arrange(id), head(20)";
const COUNTS = "chain(posts, count(by)), { id: by }";

/** Each chain, with what its plan must hold on SQLite and on Postgres. Null where the engine has no such index. */
const PLANS = [
  ['users, filter(mail.toLowerCase() == !!"u7@x.org")', /\(<expr>=\?\)/, /Index Cond: \(lower\(mail\) =/],
  ['users, filter(name.startsWith(!!"N123")), arrange(id)', /\(name>\? AND name<\?\)/, /Index Cond: .*name >=/],
  ["users, filter(/^N123\\d/.test(name))", /\(name>\? AND name<\?\)/, /Index Cond: .*name >=/],
  ['users, filter(bio.includes(!!"B1234"))', null, /Index Cond: \(bio ~~ /],
  ['users, filter(bio.startsWith(!!"B1234"))', null, /Index Cond: \(bio ~~ /],
  ['users, filter(bio.toLowerCase().endsWith(!!"b1234"))', null, /Index Cond: \(bio ~~\* /],
  ["posts, arrange(desc(edited)), head(20)", /SCAN posts USING INDEX/, /Index Scan Backward/],
  [
    "posts, filter(votes < !!cursor.votes || (votes == !!cursor.votes && post < !!cursor.post)), arrange(desc(votes), desc(post)), head(20)",
    /SEARCH posts USING INDEX .*votes/,
    /Index Cond: \(ROW\(votes, post\) < /,
  ],
  [
    "posts, filter(at > !!cursor.at || (at == !!cursor.at && post < !!cursor.post)), arrange(at, desc(post)), head(20)",
    /\(at>\?\)/,
    /Index Cond: \(at >= /,
  ],
  ["posts, filter(year(at) == !!2001)", /\(at>\? AND at<\?\)/, /Index Cond: \(\(at >= /],
  [
    "posts, filter(year(at) == !!2001, month(at) == !!2)",
    /\(at>\? AND at<\?\)/,
    /Index Cond: .*2001-02-01.*2001-03-01/,
  ],
  ['posts, filter(asDate(at) == !!"2001-02-03")', /\(at>\? AND at<\?\)/, /Index Cond: \(\(at >= /],
  ["posts, filter(between(at, now() - days(7), now()))", /\(at>\? AND at<\?\)/, /Index Cond: \(\(at >= /],
  [`${TWENTY}, leftJoin(${COUNTS})`, /SEARCH posts USING COVERING INDEX .*\(by=\?\)/, /Index Cond: \(by = users.id\)/],
  [`users, leftJoin(${COUNTS}), arrange(id), head(20)`, /\(by=\?\)/, /Index Cond: \(by = users.id\)/],
  [`users, filter(name == !!"N7"), innerJoin(${COUNTS})`, /\(by=\?\)/, /Index Cond: \(by = users/],
  [`posts, count(by), semiJoin(chain(${TWENTY}), { by: id })`, /\(by=\?\)/, /Index Cond: \(by = step/],
  [
    `${TWENTY}, innerJoin(chain(posts, sliceMax(at, 3, { $by: by, $withTies: false })), { id: by })`,
    /SEARCH posts USING INTEGER PRIMARY KEY[^]*\(by=\?\)/,
    /Limit[^]*Limit[^]*Index Cond: \(by = users.id\)/,
  ],
  [
    'posts, innerJoin(users, { by: id }), filter((name == "N1" && votes == 1) || (name == "N2" && votes == 2))',
    /SEARCH users USING INDEX .*\(name=\?\)/,
    /Index Cond: \(name = /,
  ],
];

const { users, posts, chains, others } = await createApp().load(`
  import { table, integer, text, timestamp } from "tidychain";
  import { chain } from "tidychain/macro";
  export const users = table("users", { id: integer().primaryKey(), mail: text(), name: text(), bio: text() },
    { indexes: [[{ lower: "mail" }], ["name"], [{ trigrams: "bio" }]] });
  export const posts = table("posts",
    { post: integer().primaryKey(), by: integer(), at: timestamp(), edited: timestamp().nullable(), votes: integer() },
    { indexes: [["by", "at"], ["at"], ["edited"], ["votes", "post"]] });
  const cursor = { votes: 4, post: 100, at: new Date("2010-01-01") };
  export const chains = [${PLANS.map(([steps]) => `chain(${steps})`)}];
  export const others = {
    whole: chain(users, leftJoin(${COUNTS})),
    open: chain(users, filter(id > 0), innerJoin(chain(posts, summarize({ n: sum(votes), $by: by })), { id: by })),
    filteredLookUp: chain(posts, antiJoin(chain(users, filter(/B1.*7/.test(bio))), { by: id })),
    indexedCase: chain(users, filter(id == 0, mail.toLowerCase() == "É0@x.org"), select({ mail: mail })),
    otherCases: chain(users, filter(id == 0, name.toLowerCase() == "é"), transmute({ mail: mail.toLowerCase() })),
  };`);

const listOf = (length, make) => Array.from({ length }, (_, index) => make(index));
const day = (count) => new Date(Date.UTC(2000, 0, 1 + count));

async function fill(db) {
  const userOf = (id) => ({
    id,
    mail: id ? `U${id}@X.org` : "É0@X.org",
    name: id ? `N${id}` : "É",
    bio: `B${id}`.padEnd(300, "."),
  });
  const postOf = (post) => ({
    post,
    by: post % 4000,
    at: day(post),
    edited: post % 2 ? day(post) : null,
    votes: post % 9,
  });
  await db.copyTo(users, listOf(4000, userOf));
  await db.copyTo(posts, listOf(20_000, postOf));
}

const sqlite = new Sqlite(":memory:");
const client = postgres(await freshPostgresUrl(), { onnotice() {} });
const databases = { sqlite: wrapSqlite(sqlite), postgres: wrapPostgres(client) };
await Promise.all(Object.values(databases).map(fill));
sqlite.exec("ANALYZE");
await client`VACUUM ANALYZE`;
test.after.always(() => client.end());

for (const [index, [steps, onSqlite, onPostgres]] of PLANS.entries()) {
  test(steps, async (t) => {
    if (onSqlite) t.regex(await databases.sqlite.explain(chains[index]), onSqlite);
    const plan = await databases.postgres.explain(chains[index]);
    t.regex(plan, onPostgres);
    // The first nulls may be found sooner by reading the table from its start.
    t.notRegex(plan, /Seq Scan on posts(?!.*\n.*IS NULL)/);
  });
}

test("a summary that is joined to what may be a whole table is read once, as it is", (t) => {
  for (const db of Object.values(databases)) {
    for (const query of [others.whole, others.open]) t.regex(db.showQuery(query).sql, /FROM "posts"\s+GROUP BY/);
  }
});

test("SQLite filters the table that an anti join looks up once, and not for each row", async (t) => {
  t.notRegex(await databases.sqlite.explain(others.filteredLookUp), /CORRELATED/);
});

test("only an indexed column, and only in a filter, has its case mapped by the engine's rules", async (t) => {
  t.deepEqual(await databases.sqlite.pull(others.indexedCase, "mail"), ["É0@X.org"]);
  for (const db of Object.values(databases)) t.deepEqual(await db.pull(others.otherCases, "mail"), ["é0@x.org"]);
});
