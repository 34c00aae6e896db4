// A summary and a join on Spark against SQL written by hand, on one executor and on two.
import assert from "node:assert/strict";
import { connect } from "tidychain";
import { startSpark } from "../../test/engines/spark/server.js";
import { rawSql } from "../../test/engines/spark/support.js";
import { createApp } from "../../test/support/app.js";
import { roundedTo } from "../../test/support/lab.js";
import { sourceOf } from "../support/app.js";
import { interleave, ratio } from "../support/measure.js";
import { printTable, showRatio, showTime } from "../support/report.js";

const TARGET = 1.1;
/** Until the JVM has compiled Spark's own code, each run is faster than the one before. */
const WARM_UP_RUNS = 10;

const PLACES = { "one executor": 1, "two executors": 2 };

const SETTINGS = {
  "spark.sql.shuffle.partitions": 2,
  // Otherwise a session reads stale rows, unless it refreshes each table first, as only the chains would.
  "spark.sql.filesourceTableRelationCacheSize": 0,
};

const BY_HAND = {
  summary: `SELECT channel, count(*) AS sold, sum(amount) AS revenue
    FROM sales WHERE day >= DATE '2021-01-01' GROUP BY channel ORDER BY channel`,
  join: `SELECT region, count(*) AS sold, sum(amount) AS revenue
    FROM sales JOIN stores USING (store) GROUP BY region ORDER BY region`,
};

async function seed(db, count) {
  const sales = `SELECT id, pmod(xxhash64(id), 10000) AS store, DATE '2020-01-01' + int(id % 1461) AS day,
    array('web', 'shop', 'phone', 'post')[int(pmod(xxhash64(id, 1), 4))] AS channel,
    pmod(xxhash64(id, 2), 50000) / 100D AS amount FROM range(0, ${count}, 1, 4)`;
  await rawSql(db, `CREATE TABLE sales AS ${sales}`);
  await rawSql(db, "CREATE TABLE stores AS SELECT id AS store, concat('region ', id % 12) AS region FROM range(10000)");
}

async function compare(db, chains, place, { quick, wants }) {
  const rows = [];
  for (const [name, text] of Object.entries(BY_HAND).filter(([each]) => wants(each))) {
    const peers = [{ run: () => db.collect(chains[name]) }, { run: () => rawSql(db, text) }];
    const expected = (await peers[1].run()).map(([group, sold, revenue]) => [group, Number(sold), revenue]);
    const actual = (await peers[0].run()).map(Object.values);
    assert.deepEqual(roundedTo(actual, expected), expected, `${name}: the rows differ`);
    for (let left = quick ? 0 : WARM_UP_RUNS; left > 0; left--) for (const peer of peers) await peer.run();
    const [ours, theirs] = await interleave(peers, { rounds: quick ? 3 : 21 });
    rows.push([`The ${name}, ${place}`, showTime(ours), showTime(theirs), showRatio(ratio(ours, theirs), TARGET)]);
  }
  return rows;
}

export async function run(options) {
  const chains = await createApp({ dialects: ["spark"] }).load(sourceOf("shards"));
  const count = options.quick ? 200_000 : 10_000_000;
  const rows = [];
  let version;
  for (const [place, executors] of Object.entries(PLACES)) {
    const server = await startSpark({ master: `local-cluster[${executors},1,1024]`, settings: SETTINGS });
    try {
      const db = await connect(server.url);
      await seed(db, count);
      rows.push(...(await compare(db, chains, place, options)));
      [[version]] = await rawSql(db, "SELECT substring_index(version(), ' ', 1)");
      await db.close();
    } finally {
      await server.stop();
    }
  }
  const header = ["Query", "tidychain", "Hand-written SQL", `Ratio (target ${TARGET})`];
  printTable(`Spark ${version}, ${count.toLocaleString("en")} sales`, header, rows);
}
