import { chmodSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import test from "ava";
import { writeFile } from "tidychain/files";
import { createLab } from "../../support/lab.js";

const ROWS = [
  {
    id: 1,
    s: '=1+1,"x"',
    big: 2n ** 62n + 1n,
    d: "-1.50",
    r: -0.5,
    day: "2024-01-31",
    at: new Date(1500),
    j: { a: [1] },
    b: Uint8Array.of(0, 255),
  },
  { id: 2, s: "", big: null, d: null, r: null, day: null, at: null, j: null, b: null },
];
const columns = {
  id: "integer()",
  s: "text()",
  big: "bigint().nullable()",
  d: "decimal(6, 2).nullable()",
  r: "real().nullable()",
  day: "date().nullable()",
  at: "timestamp().nullable()",
  j: "json().nullable()",
  b: "bytes().nullable()",
};
const duckdb = await (await DuckDBInstance.create(":memory:")).connect();
const lab = await createLab(test, { things: { columns, rows: ROWS } });
const all = () => lab.query("chain(things, arrange(id))");
const nested = () => lab.query("chain(things, filter(id == 1), transmute({ list: [big, 2], struct: { d, day, b } }))");
const [anyDb] = Object.values(lab.databases);

async function written(db, query, name, options) {
  await writeFile(db, query, lab.app.path(name), options);
  return readFileSync(lab.app.path(name), "utf8");
}

async function parquetOf(db, query) {
  const path = lab.app.path("rows.parquet");
  await writeFile(db, query, path);
  const types = (await duckdb.runAndReadAll("DESCRIBE FROM read_parquet($1)", [path]))
    .getRows()
    .map(([, type]) => type);
  await duckdb.run("SET TimeZone = 'UTC'");
  return {
    types,
    rows: (await duckdb.runAndReadAll("SELECT COLUMNS(*)::VARCHAR FROM read_parquet($1)", [path])).getRows(),
  };
}

for (const [engine, db] of Object.entries(lab.databases)) {
  test.serial(`CSV and JSON from ${engine}`, async (t) => {
    t.is(await writeFile(db, await all(), lab.app.path("rows.csv")), 2);
    t.deepEqual((await written(db, await all(), "rows.csv")).split("\n"), [
      "id,s,big,d,r,day,at,j,b",
      `1,"'=1+1,""x""",4611686018427387905,-1.50,-0.5,2024-01-31,1970-01-01T00:00:01.500Z,"{""a"":[1]}",AP8=`,
      '2,"",,,,,,,',
      "",
    ]);
    const first = { ...ROWS[0], big: "4611686018427387905", at: "1970-01-01T00:00:01.500Z", b: "AP8=" };
    t.deepEqual(JSON.parse(await written(db, await all(), "rows.json")), [first, ROWS[1]]);
    t.is(
      await written(db, await nested(), "rows.jsonl"),
      '{"list":["4611686018427387905","2"],"struct":{"d":"-1.50","day":"2024-01-31","b":"AP8="}}\n',
    );
  });

  test.serial(`Parquet from ${engine}`, async (t) => {
    t.deepEqual(await parquetOf(db, await all()), {
      types: [
        "BIGINT",
        "VARCHAR",
        "BIGINT",
        "DECIMAL(6,2)",
        "DOUBLE",
        "DATE",
        "TIMESTAMP WITH TIME ZONE",
        "JSON",
        "BLOB",
      ],
      rows: [
        [
          "1",
          '=1+1,"x"',
          "4611686018427387905",
          "-1.50",
          "-0.5",
          "2024-01-31",
          "1970-01-01 00:00:01.5+00",
          '{"a":[1]}',
          "\\x00\\xFF",
        ],
        ["2", "", null, null, null, null, null, null, null],
      ],
    });
    const { types, rows } = await parquetOf(db, await nested());
    t.deepEqual(types, ["BIGINT[]", 'STRUCT(d DECIMAL(6,2), "day" DATE, b BLOB)']);
    t.deepEqual(rows, [["[4611686018427387905, 2]", "{'d': -1.50, 'day': 2024-01-31, 'b': \\x00\\xFF}"]]);
  });
}

test.serial("text stays text in a spreadsheet, in names too, unless that is turned off", async (t) => {
  const query = await lab.query(
    'chain(things, filter(id == 1), transmute({ "@a": "+1", b: " -1", c: "x;=1", n: -1 }))',
  );
  t.is(await written(anyDb, query, "rows.csv"), `'@a,b,c,n\n'+1,' -1,"x;=1",-1\n`);
  t.is(await written(anyDb, query, "rows.csv", { escapeFormulas: false }), '@a,b,c,n\n+1," -1","x;=1",-1\n');
});

test.serial("no rows still give the columns", async (t) => {
  const none = await lab.query("chain(things, filter(id > 9), select(id, d))");
  t.is(await written(anyDb, none, "none.txt", { format: "tsv" }), "id\td\n");
  t.deepEqual(JSON.parse(await written(anyDb, none, "none.json")), []);
  t.deepEqual(await parquetOf(anyDb, none), { types: ["BIGINT", "DECIMAL(6,2)"], rows: [] });
});

test.serial("a failed write leaves the old file, and a good one keeps its permissions", async (t) => {
  const failing = {
    async *stream() {
      for (let count = 0; count < 5000; count++) yield ROWS[0];
      throw new Error("The connection is lost.");
    },
  };
  mkdirSync(lab.app.path("old"));
  for (const name of ["old/a.csv", "old/a.parquet"]) {
    lab.app.write(name, "old");
    chmodSync(lab.app.path(name), 0o640);
    await t.throwsAsync(writeFile(failing, await all(), lab.app.path(name)), { message: /is lost/ });
    t.is(readFileSync(lab.app.path(name), "utf8"), "old");
    t.not(await written(anyDb, await all(), name), "old");
    t.is(statSync(lab.app.path(name)).mode & 0o777, 0o640);
  }
  t.deepEqual(readdirSync(lab.app.path("old")), ["a.csv", "a.parquet"]);
  await t.throwsAsync(written(anyDb, await all(), "lost/a.csv"), {
    code: "BAD_FILE",
    message: /folder does not exist/,
  });
  await t.throwsAsync(written(anyDb, await all(), "a.xls"), { code: "BAD_OPTION", message: /The formats are csv/ });
});
