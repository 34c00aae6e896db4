// Inserting many rows into an empty table, all or nothing.
import assert from "node:assert/strict";
import { loadApp } from "../support/app.js";
import { openBuilders } from "../support/builders.js";
import { interleave, median, ratio, turn } from "../support/measure.js";
import { printProfile } from "../support/profile.js";
import { printTable, showRatio, showTime } from "../support/report.js";
import { makeOrders } from "../support/seed.js";
import { chunksOf, driverInserts } from "./driver.js";

const TARGET = 1.1;
/** SQLite takes at most 500 terms in the compound select that Knex writes. */
const BUILDER_ROWS = 500;

function builderInserts({ kysely, drizzle, knex }) {
  const inChunks = async (rows, insert) => {
    for (const chunk of chunksOf(rows, BUILDER_ROWS)) await insert(chunk);
  };
  const intoDrizzle = (tx, chunk) => tx.insert(drizzle.incoming).values(chunk);
  return {
    Kysely: (rows) =>
      kysely
        .transaction()
        .execute((tx) => inChunks(rows, (chunk) => tx.insertInto("incoming").values(chunk).execute())),
    Drizzle: (rows) =>
      drizzle.db.transaction((tx) =>
        drizzle.isSynchronous
          ? chunksOf(rows, BUILDER_ROWS).forEach((chunk) => intoDrizzle(tx, chunk).run())
          : inChunks(rows, (chunk) => intoDrizzle(tx, chunk)),
      ),
    Knex: (rows) => knex.batchInsert("incoming", rows, BUILDER_ROWS),
  };
}

export async function run({ engine, quick, profile }) {
  const [{ insertInto, allIncoming }, { incoming }] = [await loadApp("writes"), await loadApp("schema")];
  const { db } = engine;
  const rows = makeOrders(quick ? 5000 : 100_000, 2000);
  const builders = openBuilders(engine);
  const empty = () => db.copyTo(incoming, [], { overwrite: true });
  const peersOf = (ways, prefix = "") =>
    Object.entries(ways).map(([name, insert]) => ({ name: prefix + name, before: empty, run: () => insert(rows) }));
  const ours = [
    ...peersOf({ "tidychain, `insert`": (all) => db.execute(insertInto.incoming(all)) }),
    {
      name: "tidychain, `copyTo`",
      before: () => engine.execute("DROP TABLE incoming"),
      run: () => db.copyTo(incoming, rows),
    },
  ];
  const byHand = peersOf(await driverInserts[engine.name](engine.client), "Driver, ");
  const built = builders ? peersOf(builderInserts(builders)) : [];
  for (const peer of [...ours, ...byHand, ...built]) {
    await turn(peer);
    assert.deepEqual(await db.collect(allIncoming), rows, `${peer.name} stores other rows`);
  }

  const checking = { run: () => insertInto.incoming(rows) };
  const [checks, ...close] = await interleave([checking, ...ours, ...byHand], { rounds: quick ? 1 : 41 });
  // The builders are so far behind that a few rounds tell, and their garbage would disturb the close race.
  const far = await interleave(built, { rounds: quick ? 1 : 3 });
  const [best] = close.slice(ours.length).sort((a, b) => median(a) - median(b));
  const lines = [...ours, ...byHand, ...built].map(({ name }, index) => {
    const times = [...close, ...far][index];
    const share = index < close.length ? ratio(times, best) : median(times) / median(best);
    return [name, showTime(times), showRatio(share, index < ours.length ? TARGET : Infinity)];
  });
  lines.splice(1, 0, ["Of that, checking and copying the rows", showTime(checks), ratio(checks, best).toFixed(2)]);
  const title = `Inserting ${rows.length.toLocaleString("en")} rows on ${engine.title}`;
  printTable(title, ["Way", "Time", `Ratio to the driver's best (target ${TARGET})`], lines);
  for (const peer of profile ? ours : []) await printProfile(`${peer.name} on ${engine.title}`, peer);
  await builders?.close();
}
