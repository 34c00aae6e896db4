import { appendFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import test from "ava";
import { buildSync } from "esbuild";
import { createApp } from "../../support/app.js";
import { app, fileChain, IMPORTS, load, open, write } from "../../support/duckdb.js";

// The reader keeps its copies in the folder for temporary files.
const scratch = app.path("scratch");
mkdirSync(scratch);
process.env.TMPDIR = scratch;

const raw = await (await DuckDBInstance.create(":memory:")).connect();

async function parquet(name, select) {
  mkdirSync(dirname(app.path(name)), { recursive: true });
  await raw.run(`COPY (${select}) TO '${app.path(name)}' (FORMAT parquet)`);
  return app.path(name);
}

const sales = await fileChain("{ id: integer(), amount: real().nullable() }", "{}", "arrange(id)");
const SALES = [
  { id: 1, amount: 2.5 },
  { id: 2, amount: null },
  { id: 3, amount: 4 },
];

test.serial("a glob reads each file by its own header, delimiter and format", async (t) => {
  const db = await open(t);
  write("id,amount\n1,2.5\n", "glob/a.csv");
  write("Amount;ID\n;2\n", "glob/b[1].csv");
  await parquet("glob/c.parquet", "SELECT 4 AS amount, 3 AS id");
  t.deepEqual(await db.collect(sales(app.path("glob/*"))), SALES);
  write("id,amount\n9,9\n", "glob/b1.csv");
  t.deepEqual(await db.collect(sales(app.path("glob/b[1].csv"))), [SALES[1]]);
});

test.serial("a file that changes is read again", async (t) => {
  const db = await open(t);
  for (const [content, amount] of [
    ["id,amount\n1,2\n", 2],
    ["amount,id\n3,1\n", 3],
  ]) {
    t.deepEqual(await db.collect(sales(write(content, "changing.csv"))), [{ id: 1, amount }]);
  }
});

test.serial("a growing file has one clean copy, also under queries that overlap", async (t) => {
  const db = await open(t);
  const path = write("Title\nid,amount\n987654,1\n");
  for (let id = 1; id <= 10; id++) {
    appendFileSync(path, `${id},2\n`);
    const results = await Promise.all([1, 2, 3].map(() => db.collect(sales(path))));
    t.deepEqual(
      results.map(({ length }) => length),
      [id + 1, id + 1, id + 1],
    );
  }
  const copies = readdirSync(scratch, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .filter((entry) => readFileSync(join(entry.parentPath, entry.name), "utf8").includes("987654"));
  t.is(copies.length, 1);
});

test.serial("a glob of many layouts is read by a few scans", async (t) => {
  const db = await open(t);
  const expected = Array.from({ length: 40 }, (_, id) => ({ id, amount: id }));
  for (const { id } of expected) {
    const extra = Array.from({ length: id }, (_, index) => `x${index}`);
    write(`${[...extra, "id", "amount"]}\n${[...extra, id, id]}\n`, `widths/${id}.csv`);
    await parquet(
      `widths/${id}.parquet`,
      `SELECT ${[...extra.map((name) => `0 AS ${name}`), `${id} AS id`, `${id} AS amount`]}`,
    );
  }
  for (const query of [sales(app.path("widths/*.csv")), sales(app.path("widths/*.parquet"))]) {
    t.deepEqual(await db.collect(query), expected);
    t.true((await db.explain(query)).split("UNION").length < 20);
  }
});

test.serial("a decimal may have an exponent", async (t) => {
  const db = await open(t);
  const amounts = await fileChain("{ x: decimal(12, 7) }");
  const files = [write("x\n1.23450E+03\n1e-7\n"), write('{"x": "1.23450E+03"}\n{"x": 1e-7}', "exponents.json")];
  for (const path of files) t.deepEqual(await db.pull(amounts(path), "x"), ["1234.5000000", "0.0000001"]);
  for (const path of [write("x\n1.5e-7\n"), write('{"x": 1.5e-7}', "exponents.json")]) {
    await t.throwsAsync(db.collect(amounts(path)), { code: "BAD_FILE", message: /1.5e-7/ });
  }
  await t.throwsAsync(db.collect(sales(write("id,amount\n1.23457E+11,1\n"))), { message: /may have lost digits/ });
});

test.serial("a path is a value, and is never run", async (t) => {
  const db = await open(t);
  t.deepEqual(await db.first(sales(write("id,amount\n1,2.5\n", `it's'); $1 "x".csv`))), SALES[0]);
  await t.throwsAsync(db.collect(sales("nowhere/*.csv")), {
    code: "BAD_FILE",
    message: /nowhere\/\*.csv: There is no such file/,
  });
  await t.throwsAsync(db.collect(sales(app.folder)), { message: /It is a folder/ });
  await t.throwsAsync(db.collect(sales(write("id\n", "data.xyz"))), { message: /Set \$format/ });
  await t.throwsAsync(db.collect(sales(write("not parquet at all", "bad.parquet"))), {
    code: "BAD_FILE",
    message: /bad.parquet/,
  });
  t.throws(() => sales(undefined), { code: "BAD_VALUE" });
});

test.serial("files join, fill tables, and are explained", async (t) => {
  const db = await open(t);
  const { totals, joined, fill, all } = await load(`
    export const totals = table("totals", { id: integer(), name: text() });
    const names = chain(file(${JSON.stringify(write("id,name\n1,a\n2,it's\n", "o'names.csv"))}, { id: integer(), name: text() }));
    export const joined = (path: string, least: number) =>
      chain(file(!!path, { id: integer() }), filter(id >= !!least), innerJoin(names, id), filter(name != "TIDYCHAIN_FILE($1, '')"));
    export const fill = chain(totals, insert(names));
    export const all = chain(totals, count(name), arrange(name));`);
  const query = joined(write('{"id": 1}\n{"id": 2}\n', "ids.jsonl"), 2);
  t.is(await db.compute(query, totals), 1);
  await db.transaction((tx) => tx.execute(fill));
  t.deepEqual(await db.collect(all), [
    { name: "a", n: 1 },
    { name: "it's", n: 2 },
  ]);
  t.regex(await db.explain(query), /READ_CSV/);
});

test.serial("Parquet keeps every type, and converts only without loss", async (t) => {
  const db = await open(t);
  const path = await parquet(
    "year=2024/types.parquet",
    `SELECT 1::TINYINT AS "Small Int", 9223372036854775807 AS big, 1.5::DECIMAL(4, 1) AS price, DATE '2024-02-29' AS day,
      TIMESTAMPTZ '2024-01-01 00:30:00+02' AS "at", {'a': [1]} AS nested, '\\x00\\xFF'::BLOB AS blob, 2.5::DOUBLE AS half`,
  );
  const read = async (columns) => db.first((await fileChain(columns))(path));
  t.deepEqual(
    await read(
      "{ small_int: integer(), big: bigint(), price: decimal(9, 2), day: date(), at: timestamp(), nested: json(), blob: bytes(), year: integer() }",
    ),
    {
      small_int: 1,
      big: 2n ** 63n - 1n,
      price: "1.50",
      day: "2024-02-29",
      at: new Date("2023-12-31T22:30Z"),
      nested: { a: [1] },
      blob: Uint8Array.of(0, 255),
      year: 2024,
    },
  );
  await t.throwsAsync(read("{ half: integer() }"), {
    code: "BAD_FILE",
    message: /"half" holds 2.5, which does not fit/,
  });
  await t.throwsAsync(read("{ price: decimal(9, 0) }"), { message: /"price" holds 1.5/ });
  await t.throwsAsync(read("{ at: date() }"), { message: /"at" holds 2023-12-31 22:30/ });
  await t.throwsAsync(read("{ day: real() }"), { message: /"day" is DATE, and cannot be read as real/ });
  await t.throwsAsync(read("{ nope: text().nullable() }"), { message: /no column "nope"/ });
});

test.serial("a later Parquet file is not rounded to the types of the first", async (t) => {
  await parquet("parts/1.parquet", "SELECT 3 AS id, 4 AS amount");
  await parquet("parts/2.parquet", "SELECT 1 AS id, 2.5::DOUBLE AS amount UNION ALL SELECT 2, NULL");
  t.deepEqual(await (await open(t)).collect(sales(app.path("parts/*.parquet"))), SALES);
});

test.serial("JSON as an array, as lines, and as Windows saves it", async (t) => {
  const db = await open(t);
  const objects = [{ id: 1, amount: 2.5 }, { id: 2 }, { amount: "4", id: 3, other: [] }];
  const array = JSON.stringify(objects, null, 2);
  const lines = objects.map((each) => JSON.stringify(each)).join("\r\n\r\n");
  for (const content of [
    array,
    lines,
    `\ufeff${array}`,
    Buffer.from(`\ufeff${lines}`, "utf16le"),
    array.replaceAll('"id"', '"ID"'),
  ]) {
    t.deepEqual(await db.collect(sales(write(content, "sales.json"))), SALES);
  }
  for (const content of ["[]", ""]) t.deepEqual(await db.collect(sales(write(content, "sales.json"))), []);
  const refused = [
    ['[{"id": 1.5, "amount": 1}]', /sales.json, record 1: the column "id" holds 1.5/],
    ['[{"id": 1, "amount": 1}, {"amount": 2}]', /sales.json, record 2: the column "id" has no value/],
    ['[{"id": 1, "amuont": 1}]', /no column "amount" among "id", "amuont"/],
    ['[{"id": 1}, 2]', /sales.json, record 2: .*array of objects/],
    ['[{"id": 1,', /sales.json: Malformed JSON/],
    ['[{"id": }, {"id": 2}]', /sales.json: Malformed JSON in record 1:/],
    ['[{"id": 1}, {"id": 2}, {"id": }]', /sales.json: Malformed JSON in record 3:/],
    ['{"id": 1}\n{"id": x}\n{"id": 3}', /sales.json: Malformed JSON in record 2:/],
  ];
  for (const [content, message] of refused) {
    await t.throwsAsync(db.collect(sales(write(content, "sales.json"))), { code: "BAD_FILE", message });
  }
  const typed = await fileChain(
    '{ at: timestamp(), big: bigint(), tags: json().nullable(), odd: text().named("a/b.c") }',
  );
  t.deepEqual(
    await db.collect(
      typed(
        write('{"at": "2024-01-01T00:30:00+02:00", "big": 9007199254740993, "tags": null, "a/b.c": "x"}', "one.json"),
      ),
    ),
    [{ at: new Date("2023-12-31T22:30Z"), big: 9007199254740993n, tags: null, odd: "x" }],
  );
});

test("other engines, and bad options, fail the build", (t) => {
  const source = (args) => `${IMPORTS}const path = "";\nexport default chain(file(${args}));`;
  t.regex(
    createApp().errorOf(source('"a.csv", { x: text() }')),
    /app.ts:5:22.*SQLite cannot read a file as a source[^]*"duckdb"/,
  );
  t.regex(app.errorOf(source('"a.csv", { x: text() }, { $null: { y: "NA" } }')), /no declared column `y`/);
  t.regex(app.errorOf(source('"a.csv", { x: text() }, { $null: { x: "NA" } }')), /`x` cannot be null/);
  t.regex(app.errorOf(source('"a.csv"')), /needs the columns[^]*npx tidychain pull "a.csv"/);
  t.regex(app.errorOf(source("path, { x: text() }")), /Write !!path/);
  t.regex(app.errorOf(source('"a.csv", { x: text() }, { $delim: ";" }')), /no option `\$delim`[^]*\$delimiter/);
  t.regex(app.errorOf(source('"a.csv", { x: text() }, { delimiter: ";" }')), /keys start with \$[^]*\$delimiter/);
  t.regex(app.errorOf(source('"a.csv", { x: text() }, { $encoding: "ansi" }')), /name of an encoding/);
});

test("only a chain that reads a file ships the reader", (t) => {
  const bundle = (source) => {
    app.compile("entry.ts", `${IMPORTS}export { wrap } from "tidychain/duckdb";\nexport default chain(${source});`);
    return buildSync({
      entryPoints: [app.path("entry.js")],
      bundle: true,
      platform: "node",
      format: "esm",
      write: false,
    }).outputFiles[0].text;
  };
  t.true(bundle('file("a.csv", { x: text() })').includes("read_csv"));
  t.false(/read_csv|january|parquet/.test(bundle("sqlTable(`SELECT 'a' AS x`, { x: text() })")));
});

test.serial(
  "lists and objects come from Parquet, JSON and CSV, and a value that does not fit is an error",
  async (t) => {
    const db = await open(t);
    const read = await fileChain("{ items: struct({ n: integer(), price: decimal(20, 2).nullable() }).array() }", "{}");
    const price = "123456789012345678.90";
    const items = `[{"n":1,"price":"${price}","other":0},{"n":2}]`;
    const paths = [
      await parquet("items.parquet", `SELECT [{n: 1, price: ${price}}, {n: 2, price: NULL}] AS items`),
      write(`{"items":${items}}`, "items.json"),
      write(`items\n"${items.replaceAll('"', '""')}"\n`, "items.csv"),
    ];
    for (const path of paths) {
      t.deepEqual(
        await db.collect(read(path)),
        [
          {
            items: [
              { n: 1, price },
              { n: 2, price: null },
            ],
          },
        ],
        path,
      );
    }
    const faults = [
      ['[{"n":1.5}]', /"items\[\]\.n" holds 1\.5/],
      ["[{}]", /"items\[\]\.n" has no value/],
      ['{"n":1}', /does not fit its type, list/],
      [`[{"n":1,"price":${price}}]`, /"items\[\]\.price" holds/],
    ];
    for (const [index, [json, message]] of faults.entries()) {
      await t.throwsAsync(db.collect(read(write(`{"items":${json}}`, `fault${index}.json`))), {
        code: "BAD_FILE",
        message,
      });
    }
  },
);
