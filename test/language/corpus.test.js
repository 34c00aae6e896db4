// Runs the cases of fixtures/cases, whose rows come from R, on every engine.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { ROOT } from "../support/app.js";
import { readFixture } from "../support/fixtures.js";
import { createLab } from "../support/lab.js";

// Fourteen hours ahead of UTC, where a date or a timestamp that is read in local time lands on another day.
process.env.TZ = "Pacific/Kiritimati";

const lab = await createLab(test);

function expectError(t, { query, error, ...options }) {
  const source = lab.sourceOf(query, options);
  const prose = lab.errorOf(query, options).replace(/^\s*>?\s*\d*\s*\|.*$/gm, "");
  for (const word of error.mentions) t.true(prose.includes(word), `${word} is missing from: ${prose}`);
  const [, line, column] = /app\.ts:(\d+):(\d+)/.exec(prose);
  const offset = source.split("\n", line - 1).join("\n").length + Number(column) - source.lastIndexOf(error.at);
  t.true(offset >= 0 && offset < error.at.length, `The position is outside ${error.at}: ${prose}`);
}

function expectShape(t, built, shape) {
  for (const [engine, db] of Object.entries(lab.databases)) {
    const { maxSelects = Infinity, has = "", lacks } = { ...shape, ...shape[engine] };
    const { sql } = db.showQuery(built);
    t.true(sql.match(/\bSELECT\b/g).length <= maxSelects && sql.includes(has) && !(lacks && sql.includes(lacks)), sql);
  }
}

for (const file of readdirSync(join(ROOT, "fixtures", "cases"))) {
  for (const each of readFixture("cases", file).filter(({ query }) => !query.includes("retail_sales"))) {
    test.serial(`${file.replace(".json", "")}: ${each.name}`, async (t) => {
      if (each.error) return expectError(t, each);
      const instant = (cell) =>
        typeof cell === "string" && /^\d{4}-\d\d-\d\dT.*Z$/.test(cell) ? new Date(cell) : cell;
      const built = await lab.expectRows(
        t,
        each.query,
        each.rows.map((row) => row.map(instant)),
        each,
      );
      if (each.sql) expectShape(t, built, each.sql);
    });
  }
}
