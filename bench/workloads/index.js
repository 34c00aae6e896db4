// Two workloads that the compiler's rewrites are for: the questions of TPC-H, and a forum's queries that need an index.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadApp } from "../support/app.js";
import { interleave, ratio } from "../support/measure.js";
import { printTable, showRatio, showTime } from "../support/report.js";
import { forumRows } from "./forum-data.js";
import { loadTables } from "./load.js";
import { tradeRows } from "./trade-data.js";

/** Each workload's targets by engine: for the geometric mean of the ratios, and for any one. */
const WORKLOADS = {
  trade: {
    rowsOf: tradeRows,
    targets: { sqlite: { mean: 1.25, each: 3 }, postgres: { mean: 1, each: 2 }, duckdb: { mean: 1.05, each: 2 } },
  },
  forum: { rowsOf: forumRows, targets: { sqlite: { each: 2 }, postgres: { each: 2 } } },
};

/** A turn repeats a quick query for about this long. */
const TURN_MS = 20;

/** The queries of a .sql file. Each follows a line `-- name [engine...] [values]`, and ends at an empty line. */
function queriesOf(workload, engine) {
  const file = readFileSync(join(import.meta.dirname, `${workload}.sql`), "utf8");
  const year = engine === "sqlite" ? "CAST(strftime('%Y', $1) AS INTEGER)" : "EXTRACT(year FROM $1)";
  return [...file.matchAll(/^-- (\w+)((?: sqlite| postgres)*)( \[.*\])?\n((?:.+\n)+)/gm)]
    .filter(([, , engines]) => !engines || engines.includes(engine))
    .map(([, name, , values = "[]", text]) => ({
      name,
      values: JSON.parse(values),
      text: text.replace(/YEAR\((\w+)\)/g, year),
    }));
}

/** A number may differ in its last digits, as the SQL by hand computes money with reals on SQLite. */
function isSameCell(ours, theirs) {
  if (ours instanceof Date) return ours.getTime() === new Date(theirs).getTime();
  return String(ours) === String(theirs) || Math.abs(Number(ours) / Number(String(theirs)) - 1) < 1e-9;
}

function assertSameRows(ours, theirs, label) {
  assert.equal(ours.length, theirs.length, `${label}: the number of rows differs`);
  for (const [index, row] of ours.entries()) {
    const [cells, expected] = [Object.values(row), Object.values(theirs[index])];
    const isSame = cells.length === expected.length && cells.every((cell, i) => isSameCell(cell, expected[i]));
    assert.ok(isSame, `${label}: row ${index + 1} is ${cells}, and not ${expected}`);
  }
}

/** Runs a peer until V8 has had time to compile it, and gives the number of passes that fill a turn. */
async function warmUp(peer) {
  let passes = 0;
  for (const end = performance.now() + 5 * TURN_MS; performance.now() < end; passes++) await peer.run();
  return Math.ceil(passes / 5);
}

async function compareOne(engine, chains, { name, values, text }, { quick, profile }) {
  const build = typeof chains[name] === "function" ? () => chains[name](...values) : () => chains[name];
  const peers = [{ run: () => engine.db.collect(build()) }, { run: engine.prepare(text, values) }];
  const rows = await peers[0].run();
  assertSameRows(rows, await peers[1].run(), `${name} on ${engine.name}`);
  for (const peer of peers) peer.passes = await warmUp(peer);
  const [ours, theirs] = await interleave(peers, quick ? { rounds: 1 } : { rounds: 5, fillMs: 700 });
  if (profile) console.log(`${engine.db.showQuery(build()).sql}\n\n${await engine.db.explain(build())}\n`);
  return { name, rows: rows.length, ours, theirs, ratio: ratio(ours, theirs) };
}

function report(title, results, targets) {
  const rows = results.map((result) => [
    result.name,
    String(result.rows),
    showTime(result.ours),
    showTime(result.theirs),
    showRatio(result.ratio, targets.each),
  ]);
  const mean = Math.exp(results.reduce((sum, result) => sum + Math.log(result.ratio), 0) / results.length);
  const label = targets.mean ? `Geometric mean (target ${targets.mean})` : "Geometric mean";
  rows.push([label, "", "", "", showRatio(mean, targets.mean ?? Infinity)]);
  printTable(title, ["Query", "Rows", "tidychain", "Hand-written SQL", `Ratio (target ${targets.each})`], rows);
}

export async function run({ engine, wants, ...options }) {
  const scale = options.quick ? 0.01 : 0.05;
  for (const [workload, { rowsOf, targets }] of Object.entries(WORKLOADS)) {
    const queries = queriesOf(workload, engine.name).filter(({ name }) => wants(name) || wants(workload));
    if (!queries.length) continue;
    await loadTables(engine, `${workload}-schema`, rowsOf(scale));
    const chains = await loadApp(workload);
    const results = [];
    for (const query of queries) results.push(await compareOne(engine, chains, query, options));
    report(`The workload "${workload}" on ${engine.title}, at scale ${scale}`, results, targets[engine.name]);
  }
}
