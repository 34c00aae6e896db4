// `file(…)` on Parquet that the server can reach, and `writeFile` from Spark.
import { readFileSync, writeFileSync } from "node:fs";
import test from "ava";
import { connect } from "tidychain";
import { writeFile } from "tidychain/files";
import { createApp } from "../../support/app.js";
import { sparkUrl } from "./server.js";
import { rawSql } from "./support.js";

const app = createApp({ dialects: ["spark"] });
const db = await connect(sparkUrl());

const moduleOf = (chain) => `import { chain } from "tidychain/macro";
  import { bigint, boolean, bytes, date, decimal, enumOf, integer, json, real, struct, text, timestamp } from "tidychain";
  export default (path: string) => ${chain};`;
const query = async (chain, path) => (await app.load(moduleOf(chain))).default(path);
const read = async (path, columns, steps = "") =>
  (await db.collect(await query(`chain(file(!!path, ${columns}), ${steps})`, path))).map(Object.values);

async function save(name, select) {
  const path = app.path(name);
  await rawSql(db, `INSERT OVERWRITE DIRECTORY :p1 USING parquet ${select}`, path);
  return path;
}

const sample = await save(
  "Sample",
  `SELECT 1Y AS tiny, 2.0D AS whole, 2.5D AS half, 0.1F AS single, 1.25 AS price, '007' AS code, 'b' AS \`Shop Name\`,
    TIMESTAMP_NTZ '2024-01-31 00:00:00' AS midnight, TIMESTAMP '2024-01-31 10:00:00' AS morning,
    array(named_struct('b', 1.5D, 'a', 2)) AS points, map('k', 1) AS pairs`,
);

test("a column converts to its declared type where nothing is lost", async (t) => {
  const columns = `{ tiny: text(), whole: integer(), half: decimal(3, 1), single: real(), price: decimal(9, 4),
    code: bigint(), shop_name: enumOf("a", "b"), midnight: date(), morning: timestamp(),
    points: struct({ a: real(), b: decimal(2, 1) }).array(), pairs: json() }`;
  const morning = new Date("2024-01-31T10:00:00Z");
  t.deepEqual(await read(sample, columns), [
    ["1", 2, "2.5", 0.1, "1.2500", 7n, "b", "2024-01-31", morning, [{ a: 2, b: "1.5" }], { k: 1 }],
  ]);
});

for (const [columns, message] of [
  ["{ half: integer() }", /"half" holds 2.5/],
  ["{ price: decimal(9, 1) }", /"price" holds 1.25/],
  ["{ morning: date() }", /"morning" holds 2024-01-31 10/],
  ['{ shop_name: enumOf("a") }', /"shop_name" holds b/],
  ["{ points: struct({ b: integer() }).array() }", /"points\[\].b" holds 1.5/],
  ["{ points: struct({ c: integer() }).array() }", /No such struct field `c`/],
  ["{ half: boolean() }", /"half" is double, and cannot be read as boolean/],
  ["{ missing: text() }", /no column "missing" among "tiny"/],
]) {
  test(`refuses ${columns}`, (t) => t.throwsAsync(read(sample, columns), { code: "BAD_FILE", message }));
}

test("folders are columns, globs pick files, and rows are numbered in the order of the paths", async (t) => {
  await save("parts/zip=008", "SELECT * FROM range(3, 0, -1, 1)");
  await save("parts/zip=007", "SELECT 9L AS id");
  t.deepEqual(await read(app.path("parts"), "{ zip: text() }", "distinct(), arrange(zip)"), [["007"], ["008"]]);
  const numbered = await read(app.path("parts/*/*.parquet"), '{ id: integer() }, { $rowNumber: "at" }', "arrange(at)");
  t.deepEqual(numbered.join(" "), "1,9 2,3 3,2 4,1");
  await save("parts/zip=009", "SELECT 0.5D AS id");
  await t.throwsAsync(read(app.path("parts"), "{ id: integer() }"), { code: "BAD_FILE", message: /different types/ });
});

test("a path stays a path, whatever it holds", async (t) => {
  const name = "it's `odd` -- :p1; é";
  const path = await save(name, "SELECT 1 AS n");
  t.deepEqual(await read(path, "{ n: integer() }", "filter(n == !!1)"), [[1]]);
  t.deepEqual(await db.collect(await query(`chain(file(${JSON.stringify(path)}, { n: integer() }))`)), [{ n: 1 }]);
  await t.throwsAsync(read(`${sample}\` UNION SELECT 1 --`, "{ tiny: integer() }"), { code: "BAD_FILE" });
});

test("what is no Parquet is refused, in the build if the path is known", async (t) => {
  writeFileSync(app.path("text.parquet"), "n\n1\n");
  for (const [name, message] of [
    ["text.parquet", /no Parquet/],
    ["absent.parquet", /no such file/],
    ["sales.csv", /only Parquet/],
    ["**/*.parquet", /no \*\*/],
  ]) {
    await t.throwsAsync(read(app.path(name), "{ n: integer() }"), { code: "BAD_FILE", message });
  }
  for (const source of ['"sales.csv", { n: integer() }', '!!path, { n: integer() }, { $format: "json" }']) {
    t.regex(app.errorOf(moduleOf(`chain(file(${source}))`)), /Spark cannot run `file`/);
  }
});

test("writeFile saves a chain's rows, and Spark reads its Parquet back", async (t) => {
  const columns = "{ price: decimal(3, 2), morning: timestamp(), points: struct({ a: integer() }).array() }";
  const rows = await query(`chain(file(!!path, ${columns}))`, sample);
  t.is(await writeFile(db, rows, app.path("out.jsonl")), 1);
  t.is(JSON.parse(readFileSync(app.path("out.jsonl"), "utf8")).price, "1.25");
  await writeFile(db, rows, app.path("out.parquet"));
  t.deepEqual(await read(app.path("out.parquet"), columns), await read(sample, columns));
});

test.after.always(() => db.close());
