// What the build says of a name from SQL, R or JavaScript, and of a misspelling.
import { readFileSync } from "node:fs";
import test from "ava";
import { createApp } from "../../support/app.js";
import { nearest } from "../../../dist/cjs/macro/diagnostics/suggest.js";
import { FOREIGN_FUNCTIONS, FOREIGN_METHODS, FOREIGN_VERBS } from "../../../dist/cjs/macro/resolve/foreign-names.js";
import { FUNCTIONS, METHODS } from "../../../dist/cjs/macro/resolve/functions/index.js";
import { isSentence } from "../../../dist/cjs/macro/resolve/hints.js";
import { VERBS } from "../../../dist/cjs/macro/resolve/verbs/index.js";
import { schemaSource } from "../../support/fixtures.js";

const app = createApp();
app.write("schema.ts", schemaSource());
const HEAD = 'import { chain } from "tidychain/macro";\nimport { penguins } from "./schema.js";\n';
const hintOf = (step) => /hint: (.*)/.exec(app.errorOf(`${HEAD}chain(penguins, ${step});`))[1];

test("a foreign name shows our spelling", (t) => {
  const hints = {
    "summarize({ x: count(sex) })": "n(x)",
    "summarize({ x: STDDEV_SAMP(year) })": "`sd`",
    "summarize({ x: string_agg(sex) })": "`strFlatten`",
    "filter(is.na(sex))": "x == null",
    "filter(sex == NA)": "`null`",
    "mutate({ x: as.numeric(sex) })": "`asReal`",
    "mutate({ x: as.Date(sex) })": "`asDate`",
    "mutate({ x: lower(sex) })": "x.toLowerCase()",
    "mutate({ x: sex.substring(1) })": "x.slice(",
    "mutate({ x: year.toString() })": "asText(",
    "mutate({ x: Math.pow(year, 2) })": "x ** y",
    "filter(starts_with(sex, 'm'))": "column.startsWith(",
    "order_by(year)": "`arrange`",
    "select(all_of(year))": "...!!names",
  };
  for (const [step, part] of Object.entries(hints)) t.true(hintOf(step).includes(part), `${step}: ${hintOf(step)}`);
});

test("a guess is a slip of the hand, and never another word", (t) => {
  const others = {
    cos: "cor",
    forUpdate: "update",
    log3: "log2",
    min_price: "max_price",
    created_at: "updated_at",
    unpaid_sum: "paid_sum",
    scaleXDate: "scaleYDate",
  };
  for (const [name, other] of Object.entries(others)) t.is(nearest(name, [other]), undefined, name);
  const slips = {
    fliter: "filter",
    meen: "mean",
    group_by: "groupBy",
    sumarise: "summarize",
    leftJion: "leftJoin",
    sxe: "sex",
  };
  for (const [name, meant] of Object.entries(slips)) t.is(nearest(name, [meant]), meant, name);
});

test("every name that a quick fix writes exists", (t) => {
  const tables = [
    [FOREIGN_VERBS, VERBS],
    [FOREIGN_FUNCTIONS, FUNCTIONS],
    [FOREIGN_METHODS, METHODS],
  ];
  for (const [table, ours] of tables) {
    t.deepEqual(
      Object.values(table).filter((value) => !isSentence(value) && !ours.has(value)),
      [],
    );
  }
});

test("a source that the build cannot read says what to write instead", (t) => {
  t.regex(app.errorOf(`${HEAD}export const top = (rows) => chain(rows, head(1));`), /is a parameter.*with define/s);
  t.regex(app.errorOf(`${HEAD}chain(sqlTable(sql\`SELECT 1 AS x\`, { x: integer() }));`), /Drop the tag/);
  app.compile(
    "built.ts",
    `${HEAD}export const all = chain(penguins), from = (n) => chain(penguins, filter(id > !!n));`,
  );
  app.write("node_modules/queries/index.js", readFileSync(app.path("built.js"), "utf8"));
  for (const source of ["all", "from(1)"]) {
    const error = app.errorOf(`${HEAD}import { all, from } from "queries"; chain(${source}, head(1));`);
    t.regex(error, /already built.*source is needed/s);
  }
});
