// What a page costs near the start of a large table, and deep in it.
import { loadApp } from "../support/app.js";
import { openBuilders } from "../support/builders.js";
import { assertAgree, interleave, ratio, warmUp } from "../support/measure.js";
import { printTable, showRatio, showTime } from "../support/report.js";
import { seed } from "../support/seed.js";
import { byHand, withDrizzle, withKysely, withOffset } from "./peers.js";

const TARGET = 1.2;

/** Eight places from `first` on, each in the terms of every peer. */
async function placesFrom(db, { newest, twenty }, first) {
  let { next: cursor } = await db.page(newest(first - 20, null));
  const places = [];
  for (let depth = first; places.length < 8; depth += 20) {
    const { rows, next } = await db.page(twenty(cursor));
    cursor = next;
    places.push({ cursor, depth, day: rows.at(-1).ordered_on, id: rows.at(-1).id });
  }
  return places;
}

export async function run({ engine, quick }) {
  const orders = quick ? 10_000 : 500_000;
  await seed(engine, orders);
  await engine.execute("CREATE INDEX orders_by_day ON orders (ordered_on, id)");
  await engine.execute("ANALYZE");
  const { db } = engine;
  const [chains, builders] = [await loadApp("pages"), openBuilders(engine)];
  const peers = [
    { name: "tidychain", run: async ({ cursor }) => (await db.page(chains.twenty(cursor))).rows },
    { name: "By hand", run: byHand[engine.name](engine.client) },
    { name: "Kysely", run: withKysely(builders.kysely) },
    { name: "Drizzle", run: withDrizzle(builders.drizzle) },
  ];
  // It is timed apart, on one place, as a deep page takes it a hundred times as long.
  const skipping = { name: "Kysely, OFFSET", run: withOffset(builders.kysely) };
  const rows = [];
  for (const depth of [100, orders * 0.9]) {
    const inputs = await placesFrom(db, chains, depth);
    await assertAgree(peers, inputs, `the page after ${depth} rows`);
    await assertAgree([peers[0], skipping], inputs.slice(0, 1), `the offset ${depth}`);
    for (const peer of peers) await warmUp(peer, inputs, quick);
    const [own, expert, ...built] = await interleave(peers, { rounds: quick ? 3 : 31, inputs });
    const [skipped] = await interleave([skipping], { rounds: 7, inputs: inputs.slice(0, 1) });
    built.push(skipped);
    const judged = showRatio(ratio(own, expert), TARGET);
    rows.push([depth.toLocaleString("en"), showTime(own), showTime(expert), judged, ...built.map(showTime)]);
  }
  const header = ["Rows before", ...[...peers, skipping].map(({ name }) => name)].toSpliced(
    3,
    0,
    `Ratio (target ${TARGET})`,
  );
  printTable(`A page of 20 on ${engine.title}`, header, rows);
  await builders.close();
}
