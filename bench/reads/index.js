// What a read costs in tidychain, in the bare driver and in the query builders.
import { loadApp } from "../support/app.js";
import { openBuilders } from "../support/builders.js";
import { assertAgree, interleave, ratio, warmUp } from "../support/measure.js";
import { printProfile } from "../support/profile.js";
import { judged, printTable, showRatio, showTime } from "../support/report.js";
import { seed } from "../support/seed.js";
import { driverReads } from "./driver.js";
import { drizzleReads, preparedDrizzleReads } from "./drizzle.js";
import { floorOf } from "./floor.js";
import { knexReads } from "./knex.js";
import { kyselyReads } from "./kysely.js";
import { ORDERS, WORK } from "./work.js";

const TARGETS = { sqlite: 0.9, postgres: 1.05 };

export async function run({ engine, quick, profile, wants }) {
  await seed(engine, ORDERS);
  const [chains, builders, { db }] = [await loadApp("reads"), openBuilders(engine), engine];
  const ours = Object.keys(WORK).map((work) => [work, chains[work]]);
  const contenders = Object.entries({
    tidychain: Object.fromEntries(ours.map(([work, query]) => [work, (input) => db.collect(query(input))])),
    Driver: driverReads[engine.name](engine.client),
    Kysely: kyselyReads(builders.kysely),
    Drizzle: drizzleReads(builders.drizzle),
    "Drizzle, prepared": preparedDrizzleReads(builders.drizzle),
    Knex: knexReads(builders.knex),
  });
  const target = TARGETS[engine.name];
  const hasFloor = engine.name === "sqlite";
  const [rows, floors] = [[], []];
  for (const [work, [title, inputs]] of Object.entries(WORK).filter(([work]) => wants(work))) {
    const peers = contenders.map(([name, reads]) => ({ name, run: reads[work] }));
    await assertAgree(peers, inputs, work);
    if (hasFloor) peers.push({ run: floorOf(engine, chains[work], inputs) });
    for (const peer of peers) await warmUp(peer, inputs, quick);
    const [own, driver, ...others] = await interleave(peers, {
      rounds: quick ? 3 : 61,
      fillMs: quick ? 0 : 15_000,
      inputs,
    });
    if (profile) await printProfile(`${title} on ${engine.title}`, peers[0], inputs);
    const floor = hasFloor && others.pop();
    if (floor) floors.push([title, showTime(floor), ratio(floor, driver).toFixed(2), ratio(own, floor).toFixed(2)]);
    const built = others.map((times) => judged(showTime(times), ratio(own, times) < 1));
    rows.push([title, showTime(own), showTime(driver), showRatio(ratio(own, driver), target), ...built]);
  }
  const header = ["Read", ...contenders.map(([name]) => name)].toSpliced(3, 0, `Ratio (target ${target})`);
  printTable(`Reads on ${engine.title}`, header, rows);
  if (hasFloor) {
    printTable(
      `The floor of reads on ${engine.title}`,
      ["Read", "Floor", "Floor ÷ driver", "tidychain ÷ floor"],
      floors,
    );
  }
  await builders.close();
}
