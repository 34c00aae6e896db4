// Small projects that compile, as `{ name: text }`, for mutations to start from.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../support/app.js";
import { FIXTURE_TABLES, readFixture, SCHEMA_IMPORT, schemaSource } from "../../support/fixtures.js";
import { Dice } from "../dice.js";
import { pipelineOf } from "../model/pipeline.js";
import { randomTables } from "../model/tables.js";

const MACRO_IMPORT = 'import { chain, define } from "tidychain/macro";';

function projectOf(tables, { chain, setup = "", params = {} }) {
  const used = Object.entries(tables).filter(([name]) => new RegExp(`\\b${name}\\b`).test(`${setup} ${chain}`));
  const app = [
    MACRO_IMPORT,
    `import { ${used.map(([name]) => name).join(", ")} } from "./schema.js";`,
    `export default (${Object.keys(params).join(", ")}) => {\n${setup}\nreturn ${chain};\n};`,
  ];
  return { "app.ts": app.join("\n"), "schema.ts": schemaSource(Object.fromEntries(used)) };
}

const CASES = readdirSync(join(ROOT, "fixtures", "cases"))
  .flatMap((file) => readFixture("cases", file))
  .filter(({ query, error }) => !error && !query.includes("retail_sales"));

function fromCase(dice) {
  const { query, ...options } = dice.pick(CASES);
  return projectOf(FIXTURE_TABLES, { chain: query, ...options });
}

const tables = randomTables(new Dice(1));

function fromModel(dice) {
  const steps = dice.times(1, 3, () => ({ seed: dice.between(0, 1e9), depth: dice.between(0, 1) }));
  const declared = Object.entries(tables).map(([name, { declared }]) => [name, { columns: declared }]);
  return projectOf(Object.fromEntries(declared), pipelineOf({ source: dice.between(0, 1e9), steps }, tables));
}

const SCHEMA = `${SCHEMA_IMPORT}
const key = integer().primaryKey().generated();
const SIZES = ["small", "large"] as const;
const stamps = { seen: timestamp().nullable().named("seen_at"), born: date() };
export const penguins = table("penguins", {
  id: key, island: text(), mass: integer().nullable(), size: enumOf(...SIZES), price: decimal(8, 2),
  tag: uuid(), notes: json<string[]>().nullable(), photo: bytes().nullable(), ...stamps,
}, { schema: "main" });
export default table("islands", { island: text().primaryKey(), area: real(), visits: bigint(), cold: boolean() });`;

const SHARED = `${MACRO_IMPORT}
import { penguins } from "./schema.js";
export * from "./schema.js";
export { default as islands } from "./schema.js";
export const KEYS = ["island", "size"] as const;
export const zScore = define((x) => (x - mean(x)) / sd(x));
export const meanBy = define((key, x) => [groupBy(key), summarize({ avg: mean(zScore(x)) })]);
export const heavy = (least: number) => chain(penguins, filter(mass > !!least));
export function light(most: number) { return chain(heavy(0), filter(mass < !!most)); }`;

const USES = [
  "chain(heavy(p.least), mutate({ z: zScore(mass) }), meanBy(island, z))",
  "chain(shared.light(5), leftJoin(islands), select(...!!KEYS, notes), showQuery())",
  "chain(penguins, count(...!!KEYS), when(!!p.top, arrange(desc(n)), head(!!p.top)))",
  "chain(penguins, summarize({ [!!KEYS[0]]: sql.integer`count(distinct ${id})`, at: now() }))",
  "chain(sqlTable(`SELECT 1 AS a`, { a: integer() }), crossJoin(heavy(1)), filter(born < today()))",
  "chain(penguins, insert(!!p.rows), returning(id))",
  "chain(islands, upsert(!!p.rows, { $by: island }))",
  "chain(islands, insert(chain(islands, mutate({ area: area * 2 }))))",
  "chain(penguins, filter(id == !!p.id), update({ mass: mass - !!p.loss, notes: !!p.notes }), returning(everything()))",
  "chain(penguins, antiJoin(islands, island), remove())",
];

const acrossFiles = (dice) => ({
  "app.ts": `${MACRO_IMPORT}
import { heavy, islands, KEYS, meanBy, penguins, zScore } from "./shared.js";
import * as shared from "./shared.js";
export const query = (p: any) => ${dice.pick(USES)};`,
  "shared.ts": SHARED,
  "schema.ts": SCHEMA,
});

export const randomProject = (dice) => dice.pick([fromCase, fromCase, fromModel, acrossFiles, acrossFiles])(dice);
