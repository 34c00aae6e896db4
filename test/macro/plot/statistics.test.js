// The statistics in a spec equal ggplot2's, on every engine.
import test from "ava";
import { readFixture } from "../../support/fixtures.js";
import { roundedTo } from "../../support/lab.js";
import { createStudio, rowsOf } from "./studio.js";

const { drawAll } = await createStudio(test);

for (const { plot: steps, stats } of readFixture("plots.json")) {
  test.serial(steps, async (t) => {
    for (const [engine, plot] of await drawAll(t, `penguins, ${steps}`)) {
      // Of a fitted line, the fixture has both ends and the middle.
      const rows = rowsOf(plot).filter((_, i) => !steps.includes("geomSmooth") || (i % 81) % 40 === 0);
      const found = rows.map((row) => Object.fromEntries(Object.keys(stats[0]).map((key) => [key, row[key]])));
      t.deepEqual(roundedTo(found, stats), stats, engine);
    }
  });
}

const asNumber = (cell) => (Array.isArray(cell) ? cell.length : typeof cell === "string" ? Date.parse(cell) : cell);

for (const { chain, fields, rows: expected, tolerance, every } of readFixture("ggplot2.json")) {
  test.serial(chain, async (t) => {
    const allowances = fields.map((_, i) => tolerance * Math.max(...expected.map((row) => Math.abs(row[i]))));
    for (const [engine, plot] of await drawAll(t, chain)) {
      const left = rowsOf(plot).flatMap((row, i) => (i % every ? [] : [fields.map((field) => asNumber(row[field]))]));
      const distance = (a, b) =>
        Math.max(...a.map((cell, i) => (cell === b[i] ? 0 : Math.abs(cell - b[i]) / allowances[i])));
      // The order of the rows is no part of a statistic, so each is paired with the nearest.
      const missing = expected.filter((wanted) => {
        const distances = left.map((row) => distance(row, wanted));
        const nearest = Math.min(...distances);
        if (nearest <= 1) left.splice(distances.indexOf(nearest), 1);
        return !(nearest <= 1);
      });
      t.deepEqual(left, missing, `${engine}: ${fields.join(", ")}`);
    }
  });
}
