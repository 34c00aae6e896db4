// A server of its own with two executor processes, and Spark's default planning, on rows that lie in many partitions.
import test from "ava";
import { connect } from "tidychain";
import { createApp } from "../../support/app.js";
import { startSpark } from "./server.js";
import { raw, rawSql, rawWrite } from "./support.js";

const QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
const server = await startSpark({
  master: "local-cluster[2,1,1024]",
  settings: {
    "spark.driver.memory": "1g",
    "spark.driver.extraJavaOptions": QUICK_START,
    "spark.executor.extraJavaOptions": QUICK_START,
    "spark.scheduler.minRegisteredResourcesRatio": 1,
    "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
    // So few rows would otherwise end up in one partition, or be sent whole to each executor.
    "spark.sql.shuffle.partitions": 5,
    "spark.sql.adaptive.coalescePartitions.enabled": false,
    "spark.sql.autoBroadcastJoinThreshold": -1,
    // The cluster's own defaults, which chains must not depend on.
    "spark.sql.ansi.enabled": false,
    "spark.sql.caseSensitive": true,
    "spark.sql.session.timeZone": "Asia/Tokyo",
    "spark.connect.execute.reattachable.senderMaxStreamDuration": "2s",
    "spark.connect.grpc.maxInboundMessageSize": 8_000_000,
    "spark.connect.authenticate.token": "right",
  },
});
const db = await connect(`${server.url}/;token=right`, { timeout: 300_000 });

const app = createApp({ dialects: ["spark"] });
const q = await app.load(`
  import { integer, table, text } from "tidychain";
  import { chain } from "tidychain/macro";
  const sales = table("sales", { id: integer(), shop: integer(), amount: integer() });
  export const shops = table("shops", { shop: integer(), name: text() });
  export const sorted = chain(sales, arrange(desc(amount), id));
  export const running = chain(sales, arrange(desc(id)), mutate({ place: rowNumber() }),
    mutate({ total: cumsum(amount), before: lag(id), $by: shop }), select(id, place, total, before));
  export const joined = chain(sales, fullJoin(shops, shop), count(name), arrange(name));
  export const listed = chain(sales, arrange(desc(id)), summarize({ ids: list(id), top: first(id), $by: shop }), arrange(shop));
  export const past = (n) => chain(sales, arrange(desc(id)), head(!!n, { $offset: 2990 }), summarize({ ids: list(id) }));
  export const tied = chain(sales, arrange(amount), head(40), select(id, shop), complete(id, shop), count(id));
  export const allShops = chain(shops, arrange(shop));
`);
test.after.always(() => db.close().finally(server.stop));

const SALES = Array.from({ length: 3000 }, (_, id) => ({ id, shop: id % 7, amount: (id * 7919) % 101 }));
const BACKWARDS = SALES.toReversed();
const SHOPS = [0, 1, 2, 3, 4, 5, 6, 7].map((shop) => ({ shop, name: `shop ${shop}` }));
const salesOf = (shop) => BACKWARDS.filter((sale) => sale.shop === shop);

test.serial("order, windows, joins and ordered lists hold across two executors", async (t) => {
  const rows = "SELECT /*+ REPARTITION(6) */ id, id % 7 AS shop, id * 7919 % 101 AS amount FROM RANGE(3000)";
  await db.execute(rawWrite(`CREATE TABLE sales USING PARQUET AS ${rows}`));
  await db.copyTo(q.shops, SHOPS, { temporary: true });
  const folder = "REFLECT('java.lang.System', 'getProperty', 'user.dir')";
  t.deepEqual(
    await rawSql(db, `SELECT COUNT(DISTINCT place) FROM (SELECT ${folder} AS place FROM RANGE(0, 8, 1, 8))`),
    [[2]],
  );

  t.deepEqual(
    await db.collect(q.sorted),
    SALES.toSorted((a, b) => b.amount - a.amount || a.id - b.id),
  );
  const totals = new Map();
  const running = BACKWARDS.map(({ id, shop, amount }, index) => {
    totals.set(shop, (totals.get(shop) ?? 0) + amount);
    return { id, place: index + 1, total: totals.get(shop), before: SALES[id + 7]?.id ?? null };
  });
  t.deepEqual(await db.collect(q.running), running);
  t.deepEqual(
    await db.collect(q.joined),
    SHOPS.map(({ shop, name }) => ({ name, n: salesOf(shop).length || 1 })),
  );
  const lists = SHOPS.slice(0, 7).map(({ shop }) => ({
    shop,
    ids: salesOf(shop).map(({ id }) => id),
    top: salesOf(shop)[0].id,
  }));
  t.deepEqual(await db.collect(q.listed), lists);
});

test.serial("an offset counts rows in their order, and tied rows that are read twice are picked once", async (t) => {
  const ids = BACKWARDS.slice(2990).map(({ id }) => id);
  for (const n of [10, Number.MAX_SAFE_INTEGER]) t.deepEqual(await db.collect(q.past(n)), [{ ids }]);
  t.is((await db.collect(q.tied)).length, 40);
});

test.serial("the server's own check of the token lets no other in", async (t) => {
  for (const url of [server.url, `${server.url}/;token=wrong`]) {
    await t.throwsAsync(connect(url), { code: "CONNECTION_FAILED", message: /Check the URL's token/ });
  }
});

test.serial("a statement outlasts the calls that the server ends", async (t) => {
  t.deepEqual(await rawSql(db, "SELECT id, REFLECT('java.lang.Thread', 'sleep', 6000L) FROM RANGE(0, 1, 1, 1)"), [
    [0, "null"],
  ]);
});

test.serial("values that are too large for the server are refused with the cause", async (t) => {
  await t.throwsAsync(db.execute(rawWrite("SELECT :p1", "x".repeat(9_000_000))), {
    code: "DATABASE",
    message: /too large/,
  });
});

test.serial("after a restart, the settings are pinned again and a temporary table is known to be lost", async (t) => {
  const pinned = raw("SELECT CURRENT_TIMEZONE(), A FROM VALUES (1) AS t (a)");
  t.deepEqual(await db.collect(pinned), [["UTC", 1]]);
  await server.restart();
  t.deepEqual(await db.collect(pinned), [["UTC", 1]]);
  await t.throwsAsync(rawSql(db, "SELECT 9223372036854775807 + 1"), { code: "OVERFLOW" });
  await t.throwsAsync(db.collect(q.allShops), { code: "TEMPORARY_TABLE_LOST" });
});
