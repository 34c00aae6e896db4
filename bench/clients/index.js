// What a read costs through `pg` and node:sqlite, against statements that are prepared by hand on the same client.
import { driverReads } from "../reads/driver.js";
import { ORDERS, WORK } from "../reads/work.js";
import { loadApp } from "../support/app.js";
import { POSTGRES_PARSERS } from "../support/engines.js";
import { assertAgree, interleave, ratio, warmUp } from "../support/measure.js";
import { printTable, showRatio, showTime } from "../support/report.js";
import { seed } from "../support/seed.js";

const TARGET = 1.05;

async function openPg(engine) {
  const [{ default: pg }, { wrap }] = await Promise.all([import("pg"), import("tidychain/pg")]);
  const types = { getTypeParser: (oid) => POSTGRES_PARSERS[oid] ?? pg.types.getTypeParser(oid) };
  // One connection for both. Two server processes can differ by a tenth, by which core each lands on.
  const pool = new pg.Pool({ connectionString: engine.url, max: 1, types });
  await seed(engine, ORDERS);
  return { title: `pg on ${engine.title}`, db: wrap(pool), byHand: driverReads.pg(pool) };
}

async function openNodeSqlite() {
  const builtIn = process.getBuiltinModule("node:sqlite");
  if (!builtIn) return undefined;
  const { wrap } = await import("tidychain/node-sqlite");
  const client = new builtIn.DatabaseSync(":memory:");
  const db = wrap(client);
  await seed({ name: "sqlite", db, execute: (text) => client.exec(text) }, ORDERS);
  return { title: `node:sqlite on Node ${process.versions.node}`, db, byHand: driverReads.sqlite(client) };
}

export async function run({ engine, quick, wants }) {
  const opened = await (engine.name === "postgres" ? openPg(engine) : openNodeSqlite());
  if (!opened) return console.log("node:sqlite needs Node 22.13 or later.\n");
  const { title, db, byHand } = opened;
  const chains = await loadApp("reads");
  const rows = [];
  for (const [work, [name, inputs]] of Object.entries(WORK).filter(([work]) => wants(work))) {
    const peers = [{ run: (input) => db.collect(chains[work](input)) }, { name: "By hand", run: byHand[work] }];
    await assertAgree(peers, inputs, work);
    for (const peer of peers) await warmUp(peer, inputs, quick);
    const [own, hand] = await interleave(peers, { rounds: quick ? 3 : 61, fillMs: quick ? 0 : 4000, inputs });
    rows.push([name, showTime(own), showTime(hand), showRatio(ratio(own, hand), TARGET)]);
  }
  printTable(`Reads through ${title}`, ["Read", "tidychain", "By hand", `Ratio (target ${TARGET})`], rows);
  await db.close();
}
