// A summary and a join on ClickHouse against SQL written by hand, on one server and on two shards.
import assert from "node:assert/strict";
import { createClient } from "@clickhouse/client";
import { connect } from "tidychain";
import { freshDatabase, startShards } from "../../test/engines/clickhouse/server.js";
import { distribute } from "../../test/engines/clickhouse/shards.js";
import { installClients } from "../../test/engines/prepare.js";
import { createApp } from "../../test/support/app.js";
import { roundedTo } from "../../test/support/lab.js";
import { sourceOf } from "../support/app.js";
import { interleave, ratio } from "../support/measure.js";
import { printTable, showRatio, showTime } from "../support/report.js";

const TARGET = 1.1;

const BY_HAND = {
  summary: `SELECT channel, count() AS sold, sum(amount) AS revenue
    FROM sales WHERE day >= '2021-01-01' GROUP BY channel ORDER BY channel`,
  join: `SELECT region, count() AS sold, sum(amount) AS revenue
    FROM sales JOIN stores USING store GROUP BY region ORDER BY region`,
};

async function seed({ sql }, count) {
  await sql(`CREATE TABLE sales (id Int64, store Int64, day Date32, channel String, amount Float64)
    ENGINE = MergeTree ORDER BY id`);
  await sql(`INSERT INTO sales SELECT number, cityHash64(number) % 10000, toDate32('2020-01-01') + number % 1461,
    ['web', 'shop', 'phone', 'post'][1 + cityHash64(number, 1) % 4], cityHash64(number, 2) % 50000 / 100
    FROM numbers(${count})`);
  await sql("CREATE TABLE stores (store Int64, region String) ENGINE = MergeTree ORDER BY store");
  await sql("INSERT INTO stores SELECT number, concat('region ', toString(number % 12)) FROM numbers(10000)");
}

async function compare(database, chains, place, { quick, wants }) {
  const db = await connect(database.url());
  const clickhouse_settings = { output_format_json_quote_64bit_integers: 0 };
  const client = createClient({ url: database.url().replace("clickhouse:", "http:"), clickhouse_settings });
  const rows = [];
  for (const [name, text] of Object.entries(BY_HAND).filter(([each]) => wants(each))) {
    const query = place === "two shards" ? text.replace("JOIN", "GLOBAL JOIN") : text;
    const peers = [
      { run: () => db.collect(chains[name]) },
      { run: async () => (await client.query({ query, format: "JSONEachRow" })).json() },
    ];
    const expected = await peers[1].run();
    assert.deepEqual(roundedTo(await peers[0].run(), expected), expected, `${name}: the rows differ`);
    const [ours, theirs] = await interleave(peers, quick ? { rounds: 3 } : { rounds: 21, fillMs: 8000 });
    rows.push([`The ${name}, ${place}`, showTime(ours), showTime(theirs), showRatio(ratio(ours, theirs), TARGET)]);
  }
  await Promise.all([db.close(), client.close()]);
  return rows;
}

export async function run(options) {
  installClients();
  const chains = await createApp({ dialects: ["clickhouse"] }).load(sourceOf("shards"));
  const count = options.quick ? 200_000 : 10_000_000;
  const servers = await startShards();
  try {
    const database = await freshDatabase(servers.ports);
    await seed(database, count);
    await database.sql("OPTIMIZE TABLE sales FINAL");
    const rows = await compare(database, chains, "one server", options);
    await distribute(database, "sales", "id");
    await distribute(database, "stores", "store");
    await database.onEach("OPTIMIZE TABLE sales_local FINAL");
    rows.push(...(await compare(database, chains, "two shards", options)));
    const version = await database.sql("SELECT version()");
    const header = ["Query", "tidychain", "Hand-written SQL", `Ratio (target ${TARGET})`];
    printTable(`ClickHouse ${version}, ${count.toLocaleString("en")} sales`, header, rows);
  } finally {
    await servers.stop();
  }
}
