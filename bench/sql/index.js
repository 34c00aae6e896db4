// The SQL that the compiler writes against SQL written by hand, on a million orders.
import assert from "node:assert/strict";
import { loadApp } from "../support/app.js";
import { fastest, interleave, ratio } from "../support/measure.js";
import { printTable, showRatio, showTime } from "../support/report.js";
import { seed } from "../support/seed.js";
import { expertSql } from "./expert.js";

const TARGET = 1.1;

const TITLES = {
  statusSummary: "Grouped summary",
  fourWayJoin: "Four-way join",
  topCustomers: "Top 20 of a joined summary",
  topPerCategory: "Top 3 per group",
  latestPerCustomer: "Latest row per group",
  movingAverage: "Moving average",
  monthlyGrowth: "Monthly growth, running total",
  cohortRetention: "Cohort retention",
  pivot: "Pivot",
  rollup: "Subtotals (rollup)",
  cube: "Subtotals (cube)",
  antiJoin: "Anti join",
  semiJoin: "Semi join",
  aboveOwnAverage: "Rows above their group's mean",
};

/** Reals may differ in their last digits, as the order of a parallel sum does. */
function assertClose(actual, expected, label) {
  const isClose = (a, b) => !Number.isInteger(b) && typeof b === "number" && Math.abs(a - b) <= 1e-9 * Math.abs(b);
  const settled = actual.map((row, index) =>
    Object.fromEntries(
      Object.entries(row).map(([name, cell]) => {
        const other = expected[index]?.[name];
        return [name, isClose(cell, other) ? other : cell];
      }),
    ),
  );
  assert.ok(expected.length, `${label} gives no rows`);
  assert.deepEqual(settled, [...expected], `${label}: the rows differ`);
}

async function compareOne(engine, name, query, { quick, profile }) {
  const expected = await engine.db.collect(query);
  const candidates = [];
  for (const text of expertSql(engine.name)[name]) {
    const run = await engine.prepare(text);
    assertClose(await run(), expected, `${name} on ${engine.name}`);
    candidates.push({ text, run });
  }
  const expert = await fastest(candidates);
  const peers = [{ run: () => engine.db.collect(query) }, expert];
  const [ours, theirs] = await interleave(peers, quick ? { rounds: 3 } : { rounds: 15, fillMs: 6000 });
  for (const text of profile ? [engine.db.showQuery(query).sql, expert.text] : []) {
    console.log(`${text}\n\n${await engine.profileOf(text)}\n`);
  }
  return [TITLES[name], showTime(ours), showTime(theirs), showRatio(ratio(ours, theirs), TARGET)];
}

export async function run({ engine, ...options }) {
  const chains = await loadApp("analytics");
  const orders = options.quick ? 50_000 : 1_000_000;
  const rows = [];
  await seed(engine, orders);
  for (const name of Object.keys(TITLES).filter(options.wants)) {
    rows.push(await compareOne(engine, name, chains[name], options));
  }
  const title = `The SQL on ${engine.title}, ${orders.toLocaleString("en")} orders`;
  const header = ["Query", "tidychain", "Hand-written SQL", `Ratio (target ${TARGET})`];
  printTable(title, header, rows);
}
