// Inserts of rows whose key is taken.
import test from "ava";
import { createWriteLab } from "../support/write-lab.js";

const NOON = new Date("2024-01-31T12:00:00Z");
const LATER = new Date("2024-02-01T12:00:00Z");
const { expectWrite, onEach, testExcept, errorOf } = await createWriteLab(test, {
  pages: {
    columns: {
      path: "text().primaryKey()",
      hits: "integer()",
      slug: "text().nullable()",
      seen: 'timestamp().storedAs("unixSeconds").nullable()',
    },
    options: '{ uniqueIndexes: [["slug"]] }',
    rows: [
      { path: "/", hits: 10, slug: "home", seen: NOON },
      { path: "/a", hits: 3, slug: null, seen: null },
    ],
  },
  visits: { columns: { path: "text()" }, rows: ["/", "/", "/b"].map((path) => ({ path })) },
  users: {
    columns: { id: "integer().primaryKey().generated()", mail: "text()", name: "text()" },
    options: '{ uniqueIndexes: [[{ lower: "mail" }]] }',
    rows: [{ id: 1, mail: "Ada@x", name: "Ada" }],
  },
});

const HITS = "chain(pages, select(path, hits))";
const refused = ["clickhouse", "spark"];
const CLASHING = [
  { path: "/", hits: 1 },
  { path: "/b", hits: 2 },
  { path: "/c", hits: 3, slug: "home" },
  { path: "/b", hits: 4 },
  { path: "/d", hits: 5 },
  { path: "/e", hits: 6, slug: "e" },
  { path: "/f", hits: 7, slug: "e" },
];
const WRITTEN = [
  ["/b", 2],
  ["/d", 5],
  ["/e", 6],
];

test.serial("$onConflict leaves out the rows that repeat any unique key, also among themselves", async (t) => {
  const skip = 'insert(!!rows, { $onConflict: "skip" })';
  const outcome = { params: { rows: CLASHING }, after: HITS, rows: [["/", 10], ["/a", 3], ...WRITTEN], refused };
  await expectWrite(t, `chain(pages, ${skip})`, { ...outcome, count: 3 });
  await expectWrite(t, `chain(pages, ${skip}, returning(path, hits))`, { ...outcome, returned: WRITTEN });
});

test.serial("$onConflict takes many rows, generated keys and a chain", async (t) => {
  const rows = Array.from({ length: 3000 }, (_, i) => ({ path: i % 30 ? `/${i}` : "/", hits: i, slug: `s${i}` }));
  await expectWrite(t, 'chain(pages, insert(!!rows, { $onConflict: "skip" }))', {
    params: { rows },
    count: 2900,
    refused,
  });
  await expectWrite(t, 'chain(users, insert(!!rows, { $onConflict: "skip" }), returning(name))', {
    params: {
      rows: [
        { mail: "ada@x", name: "again" },
        { mail: "b@x", name: "B" },
        { mail: "c@x", name: "C" },
      ],
    },
    returned: [["B"], ["C"]],
    refused: ["clickhouse", "duckdb"],
  });
  await expectWrite(
    t,
    'chain(pages, insert(chain(visits, mutate({ hits: 1, slug: path })), { $onConflict: "skip" }))',
    {
      count: 1,
      after: HITS,
      rows: [
        ["/", 10],
        ["/a", 3],
        ["/b", 1],
      ],
      refused,
    },
  );
});

testExcept(refused)("rows of a chain with null in a unique key are all written, or on DuckDB refused", async (t) => {
  const rows = 'chain(visits, distinct(), transmute({ path: path + "x", hits: 1, slug: path == "" ? path : null }))';
  for (const write of [`insert(${rows}, { $onConflict: "skip" })`, `upsert(${rows}, { $by: slug })`]) {
    await onEach(async ({ engine, run }) => {
      const writing = run(`chain(pages, ${write})`);
      if (engine === "duckdb") await t.throwsAsync(writing, { message: /null in a unique key/ });
      else t.is(await writing, 2, engine);
    }, refused);
  }
});

test.serial("$set reads the stored row, the new one and values from JavaScript", async (t) => {
  const set =
    "{ hits: left.hits + right.hits * !!weight, seen: greatest(left.seen, right.seen), slug: left.hits > !!many ? `n${left.hits}` : left.slug }";
  const rows = [
    { path: "/", hits: 1, slug: "ignored", seen: LATER },
    ...Array.from({ length: 200 }, (_, i) => ({ path: `/n${i}`, hits: 1, slug: null, seen: NOON })),
  ];
  await expectWrite(t, `chain(pages, upsert(!!rows, { $set: ${set} }))`, {
    params: { rows, weight: 5, many: 9.5 },
    count: 201,
    after: 'chain(pages, filter(isIn(path, ["/", "/n199"])))',
    rows: [
      ["/", 15, "n10", LATER],
      ["/n199", 1, null, NOON],
    ],
    refused,
  });
  await expectWrite(
    t,
    "chain(pages, upsert(!!row, { $set: { hits: isIn(left.path, !!paths) ? 0 : 1 } }), returning(hits))",
    {
      params: {
        row: [
          { path: "/", hits: 7 },
          { path: "/a", hits: 7 },
        ],
        paths: ["/"],
      },
      returned: [[0], [1]],
      refused: ["clickhouse", "duckdb"],
    },
  );
});

test.serial("$set reads the new row within a subquery, where the engine can", async (t) => {
  const hits = "sql.integer`(SELECT ${right.hits} + 1)` ?? 0";
  await expectWrite(t, `chain(pages, upsert(!!{ path: "/", hits: 7 }, { $set: { hits: ${hits} } }), returning(hits))`, {
    returned: [[8]],
    refused: ["clickhouse", "duckdb", "mysql"],
  });
});

test.serial("$set takes a chain, and no rows that repeat a key", async (t) => {
  const adding = (rows) => `chain(pages, upsert(${rows}, { $set: { hits: left.hits + right.hits + !!more } }))`;
  const params = {
    more: 100,
    rows: [
      { path: "/b", hits: 1 },
      { path: "/b", hits: 1 },
    ],
  };
  await expectWrite(t, adding('chain(visits, count(path, { $name: "hits" }))'), {
    params,
    count: 2,
    after: HITS,
    rows: [
      ["/", 112],
      ["/a", 3],
      ["/b", 1],
    ],
    refused,
  });
  const unchanged = {
    params,
    throws: /same key/,
    after: HITS,
    rows: [
      ["/", 10],
      ["/a", 3],
    ],
    refused,
  };
  await expectWrite(t, adding("chain(visits, mutate({ hits: 1 }))"), unchanged);
  await expectWrite(t, adding("!!rows"), unchanged);
});

test.serial("upsert finds a row by an index in lower case", async (t) => {
  await expectWrite(t, 'chain(users, upsert(!!{ mail: "ADA@x", name: "Lovelace" }, { $by: mail }))', {
    count: 1,
    after: "chain(users)",
    rows: [[1, "Ada@x", "Lovelace"]],
    refused: ["clickhouse", "duckdb", "mysql"],
  });
});

test.serial("$where names a partial index", async (t) => {
  const upsert = "chain(pages, upsert(!!row, { $by: hits, $where: seen == null, $set: { slug: right.path } }))";
  const lacking = ["clickhouse", "duckdb", "mysql", "spark"];
  await onEach(async ({ engine, lab, run, read }) => {
    if (lacking.includes(engine)) return t.regex(lab.errorOf(upsert, { params: { row: 0 } }), /cannot run/);
    await run('chain(sqlStatement("CREATE UNIQUE INDEX unseen ON pages (hits) WHERE seen IS NULL"))');
    await run(upsert, {
      row: [
        { path: "/x", hits: 3 },
        { path: "/y", hits: 10 },
      ],
    });
    t.deepEqual(
      await read("chain(pages, select(path, slug))"),
      [
        ["/", "home"],
        ["/a", "/x"],
        ["/y", null],
      ],
      engine,
    );
  });
});

const SUMS =
  'table("sums", { id: integer().primaryKey().generated(), a: integer().nullable(), twice: integer().nullable().computed() })';
const withSums = (chain) => `import { chain } from "tidychain/macro"; import { integer, table } from "tidychain";
  const sums = ${SUMS}; export default (rows) => ${chain};`;

test.serial("writes leave a computed column out, and upsert takes a key that is GENERATED ALWAYS", async (t) => {
  const created = {
    sqlite: "id integer PRIMARY KEY, a integer, twice integer AS (a * 2)",
    duckdb: "id integer PRIMARY KEY, a integer, twice integer AS (a * 2)",
    mysql: "id integer PRIMARY KEY, a integer, twice integer AS (a * 2)",
    postgres:
      "id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, a integer, twice integer GENERATED ALWAYS AS (a * 2) STORED",
  };
  await onEach(async ({ engine, lab, db, run }) => {
    await run(`chain(sqlStatement("CREATE TABLE sums (${created[engine] ?? created.postgres})"))`);
    const load = async (chain) => (await lab.app.load(withSums(chain))).default;
    const upsert = await load("chain(sums, upsert(!!rows), returning())");
    t.deepEqual(await db.collect(upsert({ id: 1, a: 1 })), [{ id: 1, a: 1, twice: 2 }], engine);
    t.deepEqual(await db.collect(upsert({ id: 1, a: 4 })), [{ id: 1, a: 4, twice: 8 }], engine);
    t.deepEqual(await db.collect(upsert({ id: 1 })), [{ id: 1, a: 4, twice: 8 }], engine);
    t.throws(() => upsert({ id: 1, twice: 3 }), { code: "BAD_VALUE", message: /"twice".*computed/ });
    await db.execute((await load("chain(sums, upsert(chain(sums, transmute({ id, a: twice }))))"))());
    const many = Array.from({ length: 3000 }, (_, i) => ({ id: i + 2, a: 1 }));
    const given = engine === "postgres" || engine === "odbc" ? "upsert" : "insert";
    await db.execute((await load(`chain(sums, ${given}(!!rows))`))(many));
    t.deepEqual(await db.first((await load("chain(sums, summarize({ all: sum(twice) }))"))()), { all: 6016 }, engine);
  }, refused);
  await onEach(({ lab }) => {
    for (const write of [
      "insert(sums)",
      "insert(!![{ twice: 1 }])",
      "update({ twice: 1, $all: true })",
      "upsert(!!rows, { $set: { twice: 1 } })",
      "update(!!rows, { $only: twice, $all: true })",
    ]) {
      t.regex(lab.app.errorOf(withSums(`chain(sums, ${write})`)), /`twice` is computed by the database/, write);
    }
  });
});

const REFUSED = {
  'insert(!!rows, { $onConflict: "ignore" })': /cannot be "ignore"/,
  "upsert(!!rows, { $set: { hits: hits + 1 } })": /left\.hits for the stored value, or right\.hits/,
  "upsert(!!rows, { $set: { hits: right.hitz } })": /Did you mean `hits`/,
  "upsert(!!rows, { $set: { hits: right.slug } })": /`hits` is integer/,
  "upsert(!!rows, { $set: { hits: sum(right.hits) } })": /other rows/,
  "upsert(!!rows, { $set: {} })": /sets no column[^]*\$onConflict/,
  "upsert(!!rows, { $where: slug == !!rows })": /names an index/,
  "arrange(hits), insert(!!rows)": /directly/,
};

for (const [steps, message] of Object.entries(REFUSED)) {
  test(`refuses ${steps}`, (t) => t.regex(errorOf(`chain(pages, ${steps})`, { params: { rows: [] } }), message));
}
