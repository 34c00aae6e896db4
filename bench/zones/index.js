// Counting a million rows by local day, against the same by day in UTC.
import assert from "node:assert/strict";
import { loadApp } from "../support/app.js";
import { dice } from "../support/dice.js";
import { interleave, ratio } from "../support/measure.js";
import { printTable, showRatio, showTime } from "../support/report.js";

const TARGET = 3;
const SECONDS_IN_FIVE_YEARS = 5 * 365 * 86_400;
const KEYS = { start: '`floorDate(at, "day")`', date: "`asDate(at)`" };

export async function run({ engine, quick }) {
  const { db } = engine;
  const app = await loadApp("zones");
  const size = quick ? 50_000 : 1_000_000;
  const roll = dice(7);
  const visit = () => ({ at: new Date(Date.UTC(2020, 0) + roll(SECONDS_IN_FIVE_YEARS) * 1000) });
  await db.copyTo(app.visits, Array.from({ length: size }, visit));

  const rows = [];
  for (const [name, title] of Object.entries(KEYS)) {
    const peers = [app[`${name}InZone`], app[`${name}InUtc`]].map((query) => ({ run: () => db.collect(query) }));
    const counted = (await peers[0].run()).reduce((total, { n }) => total + n, 0);
    assert.equal(counted, size);
    const [local, utc] = await interleave(peers, { rounds: quick ? 3 : 5 });
    rows.push([title, showTime(local), showTime(utc), showRatio(ratio(local, utc), TARGET)]);
  }
  const header = ["Key", "In Europe/London", "In UTC", `Ratio (target ${TARGET})`];
  printTable(`Counting by day on ${engine.title}, ${size.toLocaleString("en")} rows`, header, rows);
}
