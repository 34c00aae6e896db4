// Distributed tables on two shards, beside tables that lie on one server or on both.
import test from "ava";
import { connect } from "tidychain";
import { createApp } from "../../support/app.js";
import { sorted } from "../../support/lab.js";
import { freshDatabase } from "./server.js";
import { distribute } from "./shards.js";

const NAMES = ["events", "archive", "copies", "spread", "everywhere", "single", "scratch"];
const RIGHT_SIDES = NAMES.slice(3);
const JOINS = {
  innerJoin: [2, 3],
  leftJoin: [1, 2, 3, 4],
  rightJoin: [2, 3, 9],
  fullJoin: [1, 2, 3, 4, 9],
  semiJoin: [2, 3],
  antiJoin: [1, 4],
};

const app = createApp({ dialects: ["clickhouse"] });
const bothWays = (right) => `${right}: {
  ${Object.keys(JOINS).map((verb) => `${verb}: chain(events, ${verb}(${right}, id))`)},
  crossJoin: chain(events, crossJoin(chain(${right}, select({ other: id }))), tally()),
  below: chain(events, semiJoin(${right}, left.id > right.id)),
  summarized: chain(events, innerJoin(chain(${right}, count(id)), id)),
  late: chain(events, count(id), arrange(id), head(9), ungroup(), semiJoin(${right}, id)),
  grouped: chain(events, count(id), semiJoin(${right}, id)),
  within: chain(events, filter(id >= scalar(chain(${right}, summarize({ least: min(id) }))))),
  chained: chain(events, innerJoin(spread, id), fullJoin(${right}, id)),
  reversed: chain(${right}, leftJoin(chain(events, mutate({ hit: 1 })), id), summarize({ rows: n(), hits: sum(hit) })),
  raw: chain(events, filter(sql.boolean\`\${id} IN (SELECT id FROM ${right})\`)),
}`;
const q = await app.load(`
  import { integer, table } from "tidychain";
  import { chain } from "tidychain/macro";
  ${NAMES.map((name) => `export const ${name} = table("${name}", { id: integer() });`).join("\n")}
  export const joins = { ${RIGHT_SIDES.map(bothWays)} };
  export const allEvents = chain(events);
  export const allSingle = chain(single);
  export const thirds = chain(events, arrange(id), transmute({ third: ntile(id, 3) }));
  export const addEvents = (rows: any) => chain(archive, insert(!!rows));
  export const keep = chain(archive, insert(chain(events, transmute({ id: id + 1 }))));
  export const keepAll = chain(archive, insert(chain(events)));
  export const gather = chain(single, insert(chain(events, antiJoin(single, id))));
  export const rawJoin = chain(sqlTable(\`SELECT s.id AS id FROM events RIGHT JOIN spread AS s ON events.id = s.id\`, { id: integer() }));
  export const byConstant = chain(events, mutate({ k: id == null ? id : -7 }), count(k));
  const twice = chain(events, unionAll(events));
  export const unequal = chain(twice, semiJoin(twice, left.id != right.id));
  const instants = chain(events, mutate({ at: sql.timestamp\`toDateTime64(\${id}, 3, 'UTC')\` }));
  export const lately = chain(instants, filter(at >= "1970-01-01T00:00:02.500Z"), select(id));
  export const clear = chain(events, remove({ $all: true }));
`);

const shards = await freshDatabase();
const db = await connect(shards.url());

const rowsOf = (...ids) => ids.map((id) => ({ id }));
const idsOf = async (query, from = db) => sorted(await from.collect(query)).map(({ id }) => id);

for (const [name, ids] of Object.entries({ events: [1, 2, 3, 4], archive: [], spread: [2, 3, 9] })) {
  await db.copyTo(q[name], rowsOf(...ids));
  await distribute(shards, name, name === "spread" ? "id + 1" : "id");
}
await shards.onEach("CREATE TABLE everywhere ENGINE = Memory AS SELECT toInt64(arrayJoin([2, 3, 9])) AS id");
await db.copyTo(q.single, rowsOf(2, 3, 9));
await db.copyTo(q.scratch, rowsOf(2, 3, 9), { temporary: true });

test.after.always(() => db.close());

for (const right of RIGHT_SIDES) {
  test.serial(`every join of a Distributed table to the table "${right}" gives each row once`, async (t) => {
    const joins = q.joins[right];
    for (const [verb, ids] of Object.entries(JOINS)) t.deepEqual(await idsOf(joins[verb]), ids, verb);
    t.deepEqual(await db.collect(joins.crossJoin), [{ n: 12 }]);
    t.deepEqual(await idsOf(joins.below), [3, 4]);
    for (const name of ["summarized", "late", "grouped"]) t.deepEqual(await idsOf(joins[name]), [2, 3], name);
    t.deepEqual(await idsOf(joins.within), [2, 3, 4]);
    t.deepEqual(await idsOf(joins.chained), [2, 3, 9]);
    t.deepEqual(await db.collect(joins.reversed), [{ rows: 3, hits: 2 }]);
    t.deepEqual(await idsOf(joins.raw), [2, 3]);
  });
}

test.serial("a group's key may turn out to be a constant", async (t) => {
  t.deepEqual(await db.collect(q.byConstant), [{ k: -7, n: 4 }]);
});

test.serial("a semi join of unions keeps the rows of every shard", async (t) => {
  t.deepEqual(await idsOf(q.unequal), [1, 1, 2, 2, 3, 3, 4, 4]);
});

test.serial("a filter on a timestamp may follow a subquery", async (t) => {
  t.deepEqual(await idsOf(q.lately), [3, 4]);
});

test.serial("ntile runs over the rows of all shards", async (t) => {
  t.deepEqual(await db.pull(q.thirds, "third"), [1, 1, 2, 3]);
});

test.serial(
  "a right join of two Distributed tables in raw SQL is an error, and not a row for each shard",
  async (t) => {
    await t.throwsAsync(db.collect(q.rawJoin), { code: "DATABASE", message: /Double-distributed/ });
  },
);

test.serial("users who may change no setting, or not see the cluster, get the same rows", async (t) => {
  for (const name of ["viewer", "writer"]) {
    const other = await connect(shards.url(name));
    t.teardown(() => other.close());
    for (const right of ["spread", "single"]) t.deepEqual(await idsOf(q.joins[right].innerJoin, other), [2, 3]);
  }
});

test.serial("an insert counts its rows once, and each goes to the shard of its key", async (t) => {
  t.deepEqual(await db.execute(q.keep), { rowsAffected: 4 });
  t.deepEqual(await db.execute(q.keepAll), { rowsAffected: 4 });
  t.deepEqual(await db.execute(q.addEvents(rowsOf(6, 7))), { rowsAffected: 2 });
  const onShards = await shards.onEach("SELECT arraySort(groupArray(id)) FROM archive_local");
  t.deepEqual(onShards, ["[2,2,4,4,6]", "[1,3,3,5,7]"]);
  t.deepEqual(await db.execute(q.gather), { rowsAffected: 2 });
});

test.serial("what would change one server of several is refused", async (t) => {
  const refusal = { code: "UNSUPPORTED", message: /Distributed/ };
  await t.throwsAsync(db.copyTo(q.events, rowsOf(5), { overwrite: true }), refusal);
  await t.throwsAsync(db.compute(q.allSingle, q.events, { overwrite: true }), refusal);
  await t.throwsAsync(db.execute(q.clear), refusal);
  t.deepEqual(await idsOf(q.allEvents), [1, 2, 3, 4]);
  // With no Keeper such a table can only be attached, and stays read-only.
  const engine = "ReplicatedMergeTree('/tables/copies', 'one') ORDER BY id";
  await shards.sql(`ATTACH TABLE copies UUID '${crypto.randomUUID()}' (id Int64) ENGINE = ${engine}`);
  await t.throwsAsync(db.copyTo(q.copies, [], { overwrite: true }), { code: "UNSUPPORTED", message: /Replicated/ });
});
