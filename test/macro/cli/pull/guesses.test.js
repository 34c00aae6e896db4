// What `pull` makes of a data file keeps each cell's meaning, or comes with a warning that names the column.
import { createRequire } from "node:module";
import test from "ava";
import { connect } from "tidychain";
import { app, write } from "../../../support/duckdb.js";

const { pullFiles } = createRequire(import.meta.url)("../../../../dist/cjs/macro/cli/pull/files/index.js");
const db = await connect("duckdb::memory:");
test.after.always(() => db.close());

async function pulled(content, name) {
  const { source, warnings } = await pullFiles([write(content, name)]);
  const [chain] = Object.values(await app.load(source));
  return { source, warnings: warnings.join("\n"), read: () => db.collect(chain) };
}

const AS_WRITTEN = undefined;

/** The cells of a column, the values that they give, and the warning. */
const COLUMNS = [
  [["+15550100", "+15550101"], AS_WRITTEN, /may be a code/],
  [["1E5", "2E3"], AS_WRITTEN, /may be a code/],
  [["101,102", "103"], AS_WRITTEN, /thousands or a list/],
  [["$10.00", "€10.00"], AS_WRITTEN, /mixes the currencies/],
  [["NA", "NP"], AS_WRITTEN, /"NA" is kept as text/],
  [["NA", "NA"], AS_WRITTEN, /"NA" is kept as text/],
  [["1", "2", "<5"], AS_WRITTEN, /because of "<5" on line 4/],
  [["1e400", "1.5"], AS_WRITTEN, /no type of number/],
  [["Inf", "Inf"], AS_WRITTEN, /may be a code/],
  [["007", "8"], AS_WRITTEN],
  [["123E4567-E89B-12D3-A456-426614174000"], AS_WRITTEN],
  [["12345678901234567.89", "-0.50"], AS_WRITTEN],
  [["5", "-"], [5, null], /"-" is read as null/],
  [
    ["5", "NA"],
    [5, null],
  ],
  [["1.10", "1.1"], [1.1, 1.1], /"1.10" loses its last zero/],
  [["1.0", "1"], [1, 1], /"1.0" loses its fraction/],
  [["$10.50", "$2.25"], [10.5, 2.25], /sign \$ is dropped/],
  [["(1)", "2"], [-1, 2], /brackets/],
  [["101,102,103", "4"], [101102103, 4], /groups of thousands/],
  [["555 010 100"], [555010100], /groups of thousands/],
  [["1,2", "3,4"], [1.2, 3.4], /If it is a list/],
  [["+1.5", "-2.5"], [1.5, -2.5], /plus sign/],
  [["1.23457E+11", "5"], [123457e6, 5], /lost digits/],
  [
    ["0.30000000000000004", "1e-05"],
    [0.1 + 0.2, 1e-5],
  ],
  [
    ["1,234.50", "7"],
    [1234.5, 7],
  ],
];

for (const [cells, values = cells, warning] of COLUMNS) {
  test.serial(`a column of ${cells.join(" and ")}`, async (t) => {
    const { source, warnings, read } = await pulled(`id,x\n${cells.map((cell) => `1,"${cell}"\n`).join("")}`);
    t.deepEqual(
      (await read()).map(({ x }) => x),
      values,
    );
    t.regex(warnings, warning ? new RegExp(`^x: .*${warning.source}`) : /^$/);
    t.is(source.includes("// CHECK"), Boolean(warning));
  });
}

/** A file, its first row, and the warning. */
const FILES = {
  "dates as a spreadsheet counts them": [
    "day,pay\n45322,45000\n",
    { day: 45322, pay: 45000 },
    /^day: .*counts of days.*$/,
  ],
  "addresses beside fractions": [
    "ip,seconds\n192.168.100.200,1.250\n192.168.100.201,2.375\n",
    { ip: "192.168.100.200", seconds: 1.25 },
    /^$/,
  ],
  "a list beside fractions": ['ids,x\n"1,5",1.250\n', { ids: "1,5", x: 1.25 }, /^ids: .*another decimal mark/],
  "a mark that only another column shows": ["a;b\n0,5;1.250\n", { a: 0.5, b: "1.250" }, /^b: .*\$decimal/],
  "an order that only another column shows": [
    "a,b\n31/01/2024,01/02/2024\n",
    { a: "2024-01-31", b: "2024-02-01" },
    /^b: .*\$dateOrder/,
  ],
  "a column with no name": [",2023,2024\nnorth,1,2\n", { column1: "north", _2023: 1, _2024: 2 }, /column1: .*no name/],
  "a last column with no name": ["a,b,\n1,2,3\n4,5,6\n", { a: 1, b: 2, column3: 3 }, /column3: .*no name/],
  "delimiters at the ends of lines": ["a,b,\n1,2,\n", { a: 1, b: 2 }, /^$/],
  "a name that stands twice": ["a,a\n1,2\n", { column1: 1, column2: 2 }, /column2: .*"a" more than once/],
  "a title": [
    "Sales, 2024\na,b,c\n1,2,3\n4,5,6\n",
    { a: 1, b: 2, c: 3 },
    /Line 1 is skipped as a title: "Sales, 2024"/,
  ],
  "a table within a cell": [
    'a,b\n1,"x\nc;d;e\n1;2;3\n4;5;6\n7;8;9\n"\n',
    { a: 1, b: "x\nc;d;e\n1;2;3\n4;5;6\n7;8;9\n" },
    /^$/,
  ],
};

for (const [name, [content, row, warning]] of Object.entries(FILES)) {
  test.serial(name, async (t) => {
    const { warnings, read } = await pulled(content);
    t.deepEqual((await read())[0], row);
    t.regex(warnings, warning);
  });
}

test.serial("NA is a null only in the columns of numbers", async (t) => {
  const { source, read } = await pulled("country,code,the pop\nNamibia,NA,3\nNepal,NP,NA\nNowhere,,1\n");
  t.regex(source, /\$null: { the_pop: \["NA"\] }/);
  t.deepEqual(await read(), [
    { country: "Namibia", code: "NA", the_pop: 3 },
    { country: "Nepal", code: "NP", the_pop: null },
    { country: "Nowhere", code: null, the_pop: 1 },
  ]);
});

test.serial("rows are not taken for a title where later ones are wider", async (t) => {
  for (const wider of ["c,d,e\nf,g,h\ni,j,k\n", "c,d,e\nf,g,1\ni,j,2\nl,m,3\n"]) {
    const { warnings, read } = await pulled(`name,town\nAnn,Oslo\nBo,Rome\n${wider}`);
    t.regex(warnings, /line 4: This row has 3 cells/);
    await t.throwsAsync(read(), { code: "BAD_FILE", message: /line 4/ });
  }
});

test.serial("a JSON number that is rounded when read", async (t) => {
  const { warnings } = await pulled(
    '{"a": 12345678901234567.89, "b": 0.30000000000000004, "c": 123456789012345678901234}',
    "long.json",
  );
  t.regex(warnings, /^a: 12345678901234567.89 is rounded.*\nc: 123456789012345678901234 is rounded.*$/);
});
