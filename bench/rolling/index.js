// Rolling joins and `$range`, against the fastest of several forms of SQL written by hand.
import assert from "node:assert/strict";
import { loadApp } from "../support/app.js";
import { fastest, interleave, ratio } from "../support/measure.js";
import { printTable, showRatio, showTime } from "../support/report.js";
import { seed } from "../support/seed.js";

const TARGET = 1.2;
const PRODUCTS = 2000;
const MONTHS = 48;

const TITLES = {
  rollingJoin: "Rolling join, no index",
  keyedRollingJoin: "Rolling join, by primary key",
  lookUp: "The same, against only the forms that use the key",
  partRollingJoin: "The same, for a tenth of the orders",
  range: "Sum over 30 days",
};

/** Each form gives all the prices that tie, unless the table's key rules ties out. */
function rollingJoins(engine, prices, isKeyed, orders = "orders") {
  const total = "SELECT count(*) AS n, CAST(sum(p.cents) AS bigint) AS listed";
  const earlier = "product = o.product_id AND since <= o.ordered_on";
  const atNearest = (rows) =>
    `${total} FROM (${rows}) o JOIN ${prices} p ON p.product = o.product AND p.since = o.nearest`;
  const bySort = atNearest(`SELECT * FROM (
    SELECT product, side, max(since) OVER (PARTITION BY product ORDER BY day, side ROWS UNBOUNDED PRECEDING) AS nearest
    FROM (SELECT product, since AS day, 0 AS side, since FROM ${prices}
      UNION ALL SELECT product_id, ordered_on, 1, NULL FROM ${orders} o) merged) filled WHERE side = 1`);
  if (engine === "duckdb") {
    const asOf = `FROM ${orders} o ASOF JOIN ${prices} p ON ${earlier}`;
    return [isKeyed ? `${total} ${asOf}` : atNearest(`SELECT product, since AS nearest ${asOf}`), bySort];
  }
  const latest = `SELECT max(since) FROM ${prices} WHERE ${earlier}`;
  const first = `SELECT cents FROM ${prices} WHERE ${earlier} ORDER BY since DESC LIMIT 1`;
  const byIndex = [
    `${total} FROM ${orders} o JOIN ${prices} p ON p.product = o.product_id AND p.since = (${latest})`,
    engine === "postgres" && `${total} FROM ${orders} o CROSS JOIN LATERAL (${first}) p`,
  ];
  return [bySort, ...(isKeyed ? byIndex.filter(Boolean) : [])];
}

function expertSql(engine) {
  const frame = engine === "sqlite" ? "julianday(ordered_on) RANGE 29" : "ordered_on RANGE INTERVAL '29 days'";
  return {
    rollingJoin: rollingJoins(engine, "prices", false),
    keyedRollingJoin: rollingJoins(engine, "keyed_prices", true),
    lookUp: rollingJoins(engine, "keyed_prices", true).filter((text) => !text.includes("UNION ALL")),
    partRollingJoin: rollingJoins(engine, "keyed_prices", true, "(SELECT * FROM orders WHERE customer_id % 10 = 0)"),
    range: [
      `SELECT count(*) AS n, CAST(max(recent) AS bigint) AS most FROM (
         SELECT sum(total_cents) OVER (PARTITION BY customer_id ORDER BY ${frame} PRECEDING) AS recent FROM orders) sums`,
    ],
  };
}

function priceChanges() {
  return Array.from({ length: PRODUCTS * MONTHS }, (_, i) => {
    const product = 1 + (i % PRODUCTS);
    const since = new Date(Date.UTC(2021, Math.floor(i / PRODUCTS), 1 + (product % 28)));
    return { product, since: since.toISOString().slice(0, 10), cents: 199 + ((i * 7919) % 20_000) };
  });
}

const figuresOf = ([row]) => Object.values(row).map(Number);

export async function run({ engine, quick, wants }) {
  const { db, name: engineName } = engine;
  const app = await loadApp("rolling");
  const orders = quick ? 50_000 : 200_000;
  await seed(engine, orders);
  for (const table of [app.prices, app.keyedPrices]) await db.copyTo(table, priceChanges());
  await engine.execute("ANALYZE");

  const rows = [];
  for (const name of Object.keys(TITLES).filter(wants)) {
    const own = { run: () => db.collect(app[name === "lookUp" ? "keyedRollingJoin" : name]) };
    const expected = figuresOf(await own.run());
    const candidates = [];
    for (const text of expertSql(engineName)[name]) {
      candidates.push({ text, run: await engine.prepare(text) });
      assert.deepEqual(figuresOf(await candidates.at(-1).run()), expected, `${name} on ${engineName}`);
    }
    const [ours, theirs] = await interleave([own, await fastest(candidates)], {
      rounds: quick ? 3 : 11,
      fillMs: quick ? 0 : 4000,
    });
    rows.push([TITLES[name], showTime(ours), showTime(theirs), showRatio(ratio(ours, theirs), TARGET)]);
  }
  const header = ["Query", "tidychain", "Hand-written SQL", `Ratio (target ${TARGET})`];
  printTable(`Rolling joins and ranges on ${engine.title}, ${orders.toLocaleString("en")} orders`, header, rows);
}
