import test from "ava";
import { createApp } from "../../support/app.js";
import { schemaSource } from "../../support/fixtures.js";

const app = createApp();
app.write("schema.ts", schemaSource());
app.write(
  "stats.ts",
  `import { define } from "tidychain/macro";\nexport const zScore = define((x) => (x - mean(x)) / sd(x));\nexport const kilos = define(() => body_mass / 1000);`,
);
const HEAD = `import { chain, define } from "tidychain/macro";\nimport { penguins, readings, sites, events } from "./schema.js";\nimport { zScore, kilos } from "./stats.js";\n`;

const FAULTS = {
  "an unknown column": "chain(penguins, filter(body_mas_g > 4000));",
  "a column like no other": "chain(sites, select(weather));",
  "a dropped column": "chain(penguins, count(island), arrange(species));",
  "a renamed column": "chain(penguins, rename({ kind: species }), filter(species == 'Adelie'));",
  "a suffixed column": "chain(readings, leftJoin(sites, site), arrange(score));",
  "a variable without !!": "const min = 1;\nchain(penguins, filter(body_mass_g > min));",
  "a property without !!": "const opts = { min: 1 };\nchain(penguins, filter(body_mass_g > opts.min));",
  "a column with its table": "chain(penguins, filter(penguins.year > 2007));",
  "an R name": "chain(penguins, group_by(island), summarize({ m: avg(year) }));",
  "a function as a step": "chain(penguins, mean(year));",
  "a JavaScript function": "chain(penguins, mutate({ x: Math.max(year, 1), y: species.toUpper() }));",
  "mismatched types":
    "chain(penguins, filter(species > 3), mutate({ x: year > 2007 ? 'late' : 0, y: species + year }));",
  "a value with no type": "chain(penguins, mutate({ tag: !!tag }));",
  "a name that is taken": "chain(penguins, rename({ island: species }));",
  "an unnamed column": "chain(penguins, mutate(year + 1));",
  "a row's value in a summary": "chain(penguins, summarize({ s: species, r: minRank(year) }));",
  "no order": "chain(readings, when(!!a, arrange(id)), mutate({ before: lag(level) }));",
  "a step that a when cannot hold": "chain(readings, when(!!a, mutate({ x: 1 })));",
  "a list that is not constant": "export const f = (names: string[]) => chain(penguins, select(...!!names));",
  "a list that is changed": "const names = ['id'];\nnames.push('year');\nchain(penguins, select(...!!names));",
  "an argument of a definition": "chain(penguins, mutate({ z: zScore(species) }));",
  "the body of a definition": "chain(penguins, mutate({ kg: kilos() }));",
  "a cycle of definitions":
    "const a = define((x) => b(x));\nconst b = define((x) => a(x));\nchain(penguins, mutate({ y: a(year) }));",
  "a cycle of chains": "const a = chain(b, head(1));\nconst b = chain(a, head(2));",
  "a source that may change": "let source = penguins;\nchain(source, head(1));",
  "unsupported syntax": "chain(penguins, filter(year in [1], new Date() > year, year & 1, typeof species == 'A'));",
  "a rounded integer": "chain(penguins, filter(id == 9007199254740993));",
  "a hole within quotes": "chain(penguins, filter(sql.boolean`${species} like '%${!!part}%'`));",
  "what one engine cannot run": "chain(events, filter(/a{300}/.test(note)));",
  "the macro as a value": "const other = chain;",
  "several chains and steps":
    "chain(penguins, filter(yaer > 1 && sxe == 'male'), mutate({ a: islnd }), arrange(a, idd));\nchain(sites, fliter(cap > 1), select(nothing));",
};

for (const [title, source] of Object.entries(FAULTS)) test(title, (t) => t.snapshot(app.errorOf(HEAD + source)));

test("positions count from the first character after a BOM, and survive CRLF and emoji", (t) => {
  const line =
    'import { chain } from "tidychain/macro"; import { sites } from "./schema.js"; chain(sites, select(nope));';
  t.regex(app.errorOf(`\uFEFF${line}`), new RegExp(`^app.ts:1:${line.indexOf("nope") + 1}:`));
  t.regex(app.errorOf(`// 🐧\r\n\r\n/*🐧*/${line}`), new RegExp(`^app.ts:3:${line.indexOf("nope") + 7}:`));
});

test("a setting that is wrong is reported in package.json", (t) => {
  const other = createApp({ dialects: ["sqlite", "postgresql"] });
  t.regex(
    other.errorOf('import { chain } from "tidychain/macro";'),
    /^package.json:1:\d+: error: Unknown dialect "postgresql"[^]*Did you mean `"postgres"`/,
  );
});
