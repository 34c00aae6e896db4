// What a few parents cost with their children, among many children.
import { loadApp } from "../support/app.js";
import { openBuilders } from "../support/builders.js";
import { dice } from "../support/dice.js";
import { assertAgree, interleave, ratio, warmUp } from "../support/measure.js";
import { printProfile } from "../support/profile.js";
import { printTable, showRatio, showTime } from "../support/report.js";
import { ORDERS_PER_CUSTOMER, seed } from "../support/seed.js";
import { drizzleReads, expertReads, kyselyReads } from "./peers.js";

const TARGET = 1.2;
const WORK = { children: "20 parents with their children", hasChild: "20 parents with `exists`" };

export async function run({ engine, quick, profile, wants }) {
  const orders = quick ? 10_000 : 500_000;
  await seed(engine, orders);
  const [chains, builders, roll] = [await loadApp("nested"), openBuilders(engine), dice(1_000_003)];
  const inputs = Array.from({ length: 8 }, () => roll(orders / ORDERS_PER_CUSTOMER - 20));
  const others = Object.entries({
    "By hand": expertReads[engine.name](engine.client),
    Kysely: kyselyReads(builders.kysely, engine.name),
    Drizzle: drizzleReads(builders.drizzle),
  });
  const rows = [];
  for (const [work, title] of Object.entries(WORK).filter(([work]) => wants(work))) {
    const peers = [
      { name: "tidychain", run: (input) => engine.db.collect(chains[work](input)) },
      ...others.map(([name, reads]) => ({ name, run: reads[work] })),
    ];
    await assertAgree(peers, inputs, work);
    for (const peer of peers) await warmUp(peer, inputs, quick);
    const [own, expert, ...built] = await interleave(peers, {
      rounds: quick ? 3 : 31,
      fillMs: quick ? 0 : 10_000,
      inputs,
    });
    if (profile) await printProfile(`${title} on ${engine.title}`, peers[0], inputs);
    rows.push([title, showTime(own), showTime(expert), showRatio(ratio(own, expert), TARGET), ...built.map(showTime)]);
  }
  const header = ["Read", "tidychain", ...others.map(([name]) => name)].toSpliced(3, 0, `Ratio (target ${TARGET})`);
  printTable(`Nested reads on ${engine.title}`, header, rows);
  await builders.close();
}
