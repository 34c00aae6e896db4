// Paging by cursor. The tables are made by hand, as they hold more than JavaScript can write.
import test from "ava";
import { hashOf } from "../../dist/cjs/runtime/compiled/pages/cursor.js";
import { CASTS_ON_INSERT } from "../engines/spark/support.js";
import { createApp } from "../support/app.js";
import { dialectsOf, ENGINES, openDatabase } from "../support/engines.js";

const TYPES = {
  sqlite: { zoned: "TEXT", wall: "TEXT", single: "REAL", price: "TEXT", uuid: "TEXT", bytes: "BLOB" },
  postgres: { zoned: "timestamptz", wall: "timestamp", single: "float4", uuid: "uuid", bytes: "bytea" },
  duckdb: { zoned: "TIMESTAMPTZ", wall: "TIMESTAMP_NS", single: "FLOAT", uuid: "UUID", bytes: "BLOB" },
  mysql: { zoned: "DATETIME(6)", wall: "DATETIME(6)", single: "FLOAT", uuid: "CHAR(36)", bytes: "VARBINARY(8)" },
  spark: { zoned: "TIMESTAMP", wall: "TIMESTAMP_NTZ", single: "FLOAT", uuid: "STRING", bytes: "BINARY" },
};
const engines = ENGINES.filter((engine) => TYPES[engine]);
const COUNT = 23;
const NAMES = ["a", "B", "b", "", "O''Neil", "é😀", null];

const HEAD = `import { bigint, boolean, bytes, date, decimal, enumOf, integer, real, table, text, timestamp, uuid } from "tidychain";
import { chain } from "tidychain/macro";
const posts = table("posts", {
  id: integer().primaryKey(), topic: integer(), score: integer().nullable(), name: text().nullable(),
  seen: timestamp(), wall: timestamp().storedAs("withoutZone").nullable(), epoch: timestamp().storedAs("unixMillis"),
  single: real(), big: bigint(), price: decimal(20, 2), due: date(), done: boolean(),
  size: enumOf("small", "large").nullable(), code: uuid(), hash: bytes(),
}, { uniqueIndexes: [["code"]] });
`;

function cellsOf(id, engine) {
  const micros = (n) => `2024-03-01 10:00:00.000${100 + n}`;
  const orNull = (step, cell) => (id % step ? cell : "NULL");
  const name = NAMES[id % NAMES.length];
  const code = `${"0aF"[id % 3]}0000000-0000-4000-8000-${String((id * 7) % 29).padStart(12, "0")}`;
  return [
    id,
    id % 3,
    orNull(4, id % 5),
    name === null ? "NULL" : `'${name}'`,
    `'${micros((id * 5) % 7)}${engine === "postgres" ? "+00" : ""}'`,
    orNull(5, `'${micros(id % 4)}${engine === "duckdb" ? id % 3 : ""}'`),
    1_700_000_000_000 + (id % 4),
    `0.${1 + (id % 3)}`,
    2n ** 62n + BigInt(id % 4),
    `'${["9.50", "10.00", "100000000000000000.01", "100000000000000000.02", "-1.00"][id % 5]}'`,
    `'2024-01-0${1 + (id % 4)}'`,
    id % 2 ? "TRUE" : "FALSE",
    orNull(3, id % 2 ? "'small'" : "'large'"),
    `'${code}'`,
    ["sqlite", "mysql", "spark"].includes(engine) ? `X'f${id % 4}'` : `'\\xf${id % 4}'`,
  ];
}

function statementsFor(engine) {
  const { zoned, wall, single, price = "DECIMAL(20, 2)", uuid, bytes } = TYPES[engine];
  const name = { mysql: "VARCHAR(20) CHARACTER SET utf8mb4", spark: "STRING" }[engine] ?? "TEXT";
  const [primary, unique] = engine === "spark" ? ["", ""] : ["PRIMARY KEY", "UNIQUE"];
  const rows = Array.from({ length: COUNT }, (_, i) => `(${cellsOf(i + 1, engine).join(", ")})`);
  const filling = [
    `CREATE TABLE posts (id INTEGER ${primary}, topic INTEGER, score INTEGER, name ${name}, seen ${zoned},
      wall ${wall}, epoch BIGINT, single ${single}, big BIGINT, price ${price}, due DATE, done BOOLEAN,
      size VARCHAR(5), code ${uuid} ${unique}, hash ${bytes})`,
    `INSERT INTO posts VALUES ${rows.join(", ")}`,
  ];
  if (engine === "spark") return [CASTS_ON_INSERT, ...filling];
  return [...filling, "CREATE INDEX by_seen ON posts (seen, id)", "CREATE INDEX by_score ON posts (score, id)"];
}

const app = createApp({ dialects: engines.length ? dialectsOf(engines) : undefined });
const load = async (value) => (await app.load(`${HEAD}export default ${value};`)).default;
const errorOf = (steps, own = app) => own.errorOf(`${HEAD}export default (after, key) => chain(${steps});`);
const byHand = (text) => load(`chain(sqlStatement(${JSON.stringify(text)}))`);

const databases = {};
for (const engine of engines) {
  databases[engine] = await openDatabase(engine);
  for (const text of statementsFor(engine)) await databases[engine].execute(await byHand(text));
}
test.after.always(() => Promise.all(Object.values(databases).map((db) => db.close())));
const onEngines = engines.length ? test.serial : test.skip;

/** Asserts that the pages, one after another, are the rows of the chain without `page`. */
async function expectPages(t, steps, choices = [{}]) {
  const [whole, paged] = await load(`[
    ({ key, way, flag }) => chain(${steps}),
    ({ key, way, flag }, after) => chain(${steps}, page(2, { $after: !!after }))]`);
  for (const [engine, db] of Object.entries(databases)) {
    for (const choice of choices) {
      const message = `${engine}: ${steps} ${JSON.stringify(choice)}`;
      const expected = await db.collect(whole(choice));
      t.true(expected.length > 2, message);
      let after;
      for (let start = 0; start < expected.length; start += 2) {
        const { rows, next } = await db.page(paged(choice, after));
        t.deepEqual(rows, expected.slice(start, start + 2), message);
        t.deepEqual(await db.collect(paged(choice, after)), rows, message);
        if (start + 2 < expected.length) t.regex(next, /^[\w-]+$/, message);
        else t.is(next, null, message);
        after = next;
      }
    }
  }
}

onEngines("every row is seen once, by a key of each type in each direction", async (t) => {
  const keys = "topic score name seen wall epoch single big price due done size code hash".split(" ");
  const choices = keys.flatMap((key) => ["asc", "desc"].map((way) => ({ key, way })));
  await expectPages(t, `posts, arrange(direction(oneOf(!!key, [${keys}]), !!way), id), select(id)`, choices);
});

onEngines("microseconds decide the order, though the Dates are equal", async (t) => {
  const paged = await load(
    "(after) => chain(posts, arrange(seen, desc(id)), select(id, seen), page(4, { $after: !!after }))",
  );
  for (const db of Object.values(databases)) {
    const first = await db.page(paged(null));
    const rows = [...first.rows, ...(await db.page(paged(first.next))).rows];
    t.is(rows.map(({ id }) => id).join(), "21,14,7,17,10,3,20,13");
    t.is(new Set(rows.map(({ seen }) => seen.getTime())).size, 1);
  }
});

onEngines("several keys, with ties, nulls and mixed directions", async (t) => {
  for (const keys of [
    "score, desc(size), name, id",
    "topic, done, desc(wall), desc(id)",
    "desc(done), desc(seen), desc(code)",
  ]) {
    await expectPages(t, `posts, arrange(${keys}), select(id)`);
  }
  const optional = "posts, arrange(id), when(!!flag, arrange(desc(score * 2), single / 3)), select(name)";
  await expectPages(t, optional, [{ flag: true }, { flag: false }]);
});

onEngines("pages of summaries, joins, windows, nested rows and other chains", async (t) => {
  const others = "chain(posts, transmute({ topic: id, other: name }))";
  for (const steps of [
    "posts, count(score, done), arrange(desc(n), score, done)",
    "posts, count(epoch), arrange(desc(epoch))",
    "posts, distinct(score), arrange(score)",
    `posts, leftJoin(${others}, topic), arrange(other, id), select(id, other)`,
    "posts, arrange(seen, id), transmute({ id, place: rowNumber() })",
    'posts, nestJoin(chain(posts, arrange(id), select(topic, big)), { id: topic }, { $name: "kids" }), arrange(wall, id), select(id, kids)',
    "chain(posts, filter(id > 1), arrange(epoch, id)), select(id)",
  ]) {
    await expectPages(t, steps);
  }
});

onEngines("the size, the filters and the columns may change between pages", async (t) => {
  const [ids, names] = await load(`[
    (size, after) => chain(posts, arrange(id), select(id), page(!!size, { $after: !!after })),
    (after) => chain(posts, filter(done), rename({ key: id }), arrange(key), select(key, topic), page(1, { $after: !!after }))]`);
  t.throws(() => ids(0), { code: "BAD_VALUE" });
  for (const db of Object.values(databases)) {
    const { next } = await db.page(ids(3));
    t.deepEqual((await db.page(names(next))).rows, [{ key: 5, topic: 2 }]);
    t.is((await db.page(ids(COUNT - 3, next))).next, null);
    t.is((await db.page(ids(Number.MAX_SAFE_INTEGER, next))).rows.length, COUNT - 3);
    await t.throwsAsync(db.page(await load("chain(posts)")), { code: "BAD_VALUE", message: /has no page step/ });
  }
});

onEngines("a damaged cursor, or one of another order, is refused", async (t) => {
  const orders = [
    "seen, id",
    "desc(seen), id",
    "wall, id",
    "topic + 1, id",
    "topic * 1, id",
    "abs(topic - !!near), id",
  ];
  const chains = orders.map(
    (keys) => `(after, near = 1) => chain(posts, arrange(${keys}), page(2, { $after: !!after }))`,
  );
  const paged = await load(`[${chains}]`);
  const db = databases[engines[0]];
  for (const maker of paged) {
    const { next } = await db.page(maker());
    for (const other of paged.filter((each) => each !== maker)) {
      t.throws(() => other(next), { code: "BAD_VALUE", message: /another order/ });
    }
  }
  const { next: nearOne } = await db.page(paged.at(-1)());
  t.throws(() => paged.at(-1)(nearOne, 2), { code: "BAD_VALUE", message: /another order/ });

  const { next } = await db.page(paged[0]());
  const changed = [...next].flatMap((char, i) => [
    next.slice(0, i),
    next.slice(0, i) + (char === "a" ? "b" : "a") + next.slice(i + 1),
  ]);
  const remade = ["{", "null", "[]", '["soon","1"]', '[null,"1"]', '["2024-01-01","1.5"]', '["2024-01-01",1]'].map(
    (keys) => {
      const body = next.slice(7, 14) + Buffer.from(keys).toString("base64url");
      return hashOf(body) + body;
    },
  );
  for (const cursor of [...changed, ...remade, `${next}A`, "😀", 7, {}, [next]]) {
    t.throws(() => paged[0](cursor), { code: "BAD_VALUE", message: /`!!after` at / });
  }
});

for (const engine of engines.filter((name) => ["sqlite", "postgres"].includes(name))) {
  test.serial(`${engine} searches the index for a later page`, async (t) => {
    const paged = await load("(after) => chain(posts, arrange(desc(seen), desc(id)), page(2, { $after: !!after }))");
    const plan = await databases[engine].transaction(async (tx) => {
      // The table is too small for the index to be worth it.
      if (engine === "postgres") await tx.execute(await byHand("SET LOCAL enable_sort = off"));
      return tx.explain(paged((await tx.page(paged())).next));
    });
    t.regex(plan, /SEARCH posts USING INDEX by_seen|Index Cond: \(ROW\(seen, id\) </);
    t.notRegex(plan, /B-TREE|Sort/);
  });
}

test("the build says what keeps a chain from being paged", (t) => {
  const page = "page(5, { $after: !!after })";
  for (const [steps, message] of [
    [`posts, ${page}`, /unique key.*Put arrange/s],
    [`posts, arrange(seen), ${page}`, /rows may tie on seen.*arrange\(\.\.\., id\)/s],
    [`posts, arrange(oneOf(!!key, [id, topic])), ${page}`, /tie on topic, which is one of the orders/],
    [`posts, innerJoin(chain(posts, select(topic)), topic), arrange(id), ${page}`, /a key of each side/],
    [`posts, arrange(seen < now(), id), ${page}`, /depends on the clock/],
    [`posts, arrange(id), ${page}, select(id)`, /must be the last step/],
    [`chain(posts, arrange(id), ${page}), select(id)`, /cannot be a source/],
    [`posts, arrange(id), when(!!key, ${page})`, /cannot stand in a `when`/],
    ["posts, arrange(id), page(5, { $after: after })", /\$after: !!after/],
    ["posts, arrange(id), page(0)", /`page` needs/],
    [
      `posts, arrange(${Array.from({ length: 30 }, (_, i) => `direction(topic + ${i}, !!key)`)}, id), ${page}`,
      /More than 500 orders/,
    ],
  ]) {
    t.regex(errorOf(steps), message);
  }
  t.regex(
    errorOf(`posts, arrange(id), ${page}`, createApp({ dialects: ["clickhouse"] })),
    /ClickHouse cannot run `page`/,
  );
});
