// The SQL is part of the product: people read it in logs, and planners have to find indexes through it.
import test from "ava";
import { compile, readableSql } from "../../../dist/cjs/macro/compile.js";
import { createApp } from "../../support/app.js";
import { schemaSource } from "../../support/fixtures.js";

const app = createApp();
app.write("schema.ts", schemaSource());

function compiled(chain) {
  const head =
    'import { chain } from "tidychain/macro"; import { penguins, readings, sites, economics } from "./schema.js";';
  return compile(app.path("app.ts"), `${head}\n${chain}`);
}

const CHAINS = {
  "a summary":
    "chain(penguins, filter(body_mass_g > !!min), groupBy(island), summarize({ n: n(), depth: mean(bill_depth_mm) }), filter(n > 5), arrange(desc(n)))",
  "a filter after head": "chain(readings, arrange(desc(weight)), head(10), filter(ok), select(id))",
  "computed columns":
    "chain(penguins, mutate({ kg: body_mass_g / 1000, size: kg > 4 ? 'large' : 'small' }), select(id, kg, size), arrange(kg))",
  "an unused window": "chain(readings, mutate({ total: sum(score) }), filter(id < 5), select(id))",
  "the top of each group": "chain(penguins, sliceMax(body_mass_g, 2, { $by: species }), select(species, body_mass_g))",
  "a moving average": "chain(economics, transmute({ date, avg: mean(unemploy), $order: date, $frame: [-11, 0] }))",
  joins:
    "chain(readings, leftJoin(chain(sites, filter(cap > 1)), site), antiJoin(sites, { id: cap }), select(id, region))",
  "a chain read twice":
    "const counts = chain(readings, count(site)); chain(counts, innerJoin(counts, left.n < right.n))",
  "the first of each key":
    "chain(readings, arrange(desc(taken)), distinct(site, { $keepAll: true }), select(site, level))",
  "a pivot":
    "chain(readings, select(site, kind, score), pivotWider(kind, score, { $names: ['rain', 'sun'], $fill: 0 }))",
  "a search":
    "chain(penguins, when(!!kind, filter(species == !!kind)), arrange(direction(oneOf(!!by, [year, body_mass_g]), !!way), id), head(!!n), select(id))",
  "an update": "chain(readings, filter(id == !!id), update({ score: score - !!n }), returning(score))",
};

for (const [title, chain] of Object.entries(CHAINS)) {
  test(title, (t) => {
    const { chains, diagnostics } = compiled(chain);
    t.deepEqual(diagnostics, []);
    t.snapshot([chain, ...readableSql(chains.at(-1)).map(({ dialect, sql }) => `-- ${dialect}\n${sql}`)].join("\n\n"));
  });
}

test("showQuery prints the SQL so far, and changes nothing", (t) => {
  const [shown, plain] = ["showQuery(), ", ""].map((step) => compiled(`chain(sites, select(cap), ${step}head(1))`));
  t.deepEqual(
    shown.notes,
    ["sqlite", "postgres"].map((dialect) => `-- app.ts:2:27 (${dialect})\nSELECT "cap"\nFROM "sites"`),
  );
  t.is(shown.hoisted, plain.hoisted);
});

const TYPES = {
  "chain(readings, summarize({ a: min(score), b: sum(level), c: n(), d: mean(score), e: sd(score), f: any(ok), $by: kind }))":
    "text integer integer integer real real? boolean",
  "chain(readings, summarize({ a: min(score), b: mean(score) }))": "integer? real?",
  "chain(readings, filter(level != null && ok), filterOut(site == null), dropNull(weight), select(level, site, weight, ok))":
    "integer text real boolean?",
  "chain(readings, when(!!x, filter(level != null)), select(level))": "integer?",
  "chain(readings, transmute({ a: level ?? 0, b: score / 2, c: score / id, d: level == null ? 0 : level, e: score + 0.5, f: score * !!x }))":
    "integer real real? integer real real",
  "chain(readings, select(id, site), rightJoin(chain(sites, select(site, score)), site))": "integer? text? integer",
  "chain(readings, select(id, score), fullJoin(chain(sites, select(score, cap)), score))": "integer? integer integer?",
  "chain(readings, arrange(id), transmute({ a: lag(id), b: lag(id, 1, 0), c: minRank(level), d: minRank(id), e: max(id) }))":
    "integer? integer integer? integer integer",
  "chain(readings, select(id, kind, score), pivotWider(kind, score, { $names: ['rain'], $fill: 0 }))":
    "integer integer",
};

for (const [chain, types] of Object.entries(TYPES)) {
  test(`types of ${chain}`, (t) => {
    const { columns } = compiled(chain).chains.at(-1).frame;
    t.is(columns.map(({ type, nullable }) => type.kind + (nullable ? "?" : "")).join(" "), types);
  });
}
