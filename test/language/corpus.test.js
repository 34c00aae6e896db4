// Runs the cases of fixtures/cases on every engine.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { loadZones } from "../engines/mysql/zones.js";
import { ROOT } from "../support/app.js";
import { FIXTURE_TABLES, readFixture, revived } from "../support/fixtures.js";
import { createLab } from "../support/lab.js";

// Fourteen hours ahead of UTC, where a date or a timestamp that is read in local time lands on another day.
process.env.TZ = "Pacific/Kiritimati";

await loadZones(["Europe/London", "America/New_York", "Asia/Kolkata", "Pacific/Kiritimati", "Pacific/Pago_Pago"]);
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

/** Runs a case that writes or throws, and puts back the tables that it names. */
async function expectEffect(t, each, rows) {
  const { query, write, throws } = each;
  if (!Object.keys(lab.databasesFor(each)).length) return t.regex(lab.errorOf(write ?? query, each), /cannot run/);
  const first = (write || throws) && (await lab.query(write ?? query, each));
  const named = Object.keys(FIXTURE_TABLES).filter((name) => new RegExp(`\\b${name}\\b`).test(`${write} ${query}`));
  try {
    for (const db of first ? Object.values(lab.databasesFor(each)) : []) {
      const running = write ? db.execute(first) : db.collect(first);
      const error = throws ? await t.throwsAsync(running, { name: "TidychainError" }) : await running;
      for (const word of throws?.mentions ?? []) t.true(error.message.includes(word), error.message);
    }
    if (rows) await lab.expectRows(t, query, rows, each);
  } finally {
    for (const db of Object.values(lab.databases)) {
      for (const name of named) await db.copyTo(lab.schema[name], FIXTURE_TABLES[name].rows, { overwrite: true });
    }
  }
}

/** A Distributed table takes no mutation. */
const canRun = ({ query, write }) =>
  !query.includes("retail_sales") && !(lab.databases.shards && /\b(update|remove)\(/.test(`${write} ${query}`));

for (const file of readdirSync(join(ROOT, "fixtures", "cases"))) {
  for (const each of readFixture("cases", file).filter(canRun)) {
    test.serial(`${file.replace(".json", "")}: ${each.name}`, async (t) => {
      if (each.error) return expectError(t, each);
      const rows = revived(each.rows);
      if (each.write || each.throws || each.query.includes("returning(")) return expectEffect(t, each, rows);
      const built = await lab.expectRows(t, each.query, rows, each);
      if (each.sql) expectShape(t, built, each.sql);
    });
  }
}
