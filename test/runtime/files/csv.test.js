// A CSV as people save it gives the rows of the clean one, or an error that says what to set.
import { gzipSync } from "node:zlib";
import test from "ava";
import fc from "fast-check";
import { connect } from "tidychain";
import { fileChain, toArray, write } from "../../support/duckdb.js";

process.env.TZ = "Pacific/Kiritimati";
const db = await connect("duckdb::memory:");

const COLUMNS = `{ id: integer(), shop_name: text(), opened: date(), revenue: real().nullable(), price: decimal(8, 2), open: boolean() }`;
const CLEAN = `id,shop_name,opened,revenue,price,open
1,Café €,2024-01-31,12345.5,19.99,true
2,"The ""Corner"", East",2023-02-03,,1250.00,false
1204,Nørrebro,2021-07-04,-987.125,0.05,false
`;
const ROWS = [
  { id: 1, shop_name: "Café €", opened: "2024-01-31", revenue: 12345.5, price: "19.99", open: true },
  { id: 2, shop_name: 'The "Corner", East', opened: "2023-02-03", revenue: null, price: "1250.00", open: false },
  { id: 1204, shop_name: "Nørrebro", opened: "2021-07-04", revenue: -987.125, price: "0.05", open: false },
];

const shops = await fileChain(COLUMNS);
test.after.always(() => db.close());

const body = CLEAN.slice(CLEAN.indexOf("\n") + 1);
const delimited = (delimiter) => CLEAN.replace(/,(?! )/g, delimiter);
const dated = (spell) => CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, (_, y, m, d) => spell(y, m, d));
const monthName = (m) => "Jan Feb Mar Apr May Jun Jul".split(" ")[m - 1];
const windows1252 = Buffer.from(CLEAN.replace("€", "\x80"), "latin1");

const SAME = {
  "a clean file": CLEAN,
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16": Buffer.from(`\ufeff${delimited("\t")}`, "utf16le"),
  "UTF-16 with no mark": Buffer.from(CLEAN, "utf16le"),
  "big-endian UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
  gzip: gzipSync(CLEAN),
  "gzip of an untidy file": gzipSync(`Shops\n${CLEAN}`),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "mixed line breaks": CLEAN.replace("true\n", "true\r\n"),
  "no last line break": CLEAN.trimEnd(),
  "Ctrl-Z at the end": `${CLEAN}\x1a`,
  "blank lines": CLEAN.replaceAll("\n", "\n\n"),
  "rows of delimiters and spaces": CLEAN.replaceAll("\n", "\n,,,,,\n  \n"),
  "a title above the header": `Price,,,,,\n"Shops, as of 2024\n\n${CLEAN}`,
  "Excel's sep line": `sep=;\n${delimited(";")}`,
  "header case and spaces": ` ID,Shop Name ,OPENED,Revenue,price,Open\n${body}`,
  "another order, and more columns": CLEAN.replace(/^(\w+),(.*)$/gm, "x,$2,$1"),
  "spaces around cells": delimited(" , "),
  "a delimiter after every row": body.replaceAll("\n", ",\n").replace(/^/, CLEAN.split("\n")[0] + "\n"),
  "a header that comes again": CLEAN.replace("1204", `\ufeff${CLEAN.split("\n")[0]}\n1204`),
  "semicolons and decimal commas": delimited(";")
    .replaceAll(".", ",")
    .replace("1250", "1.250")
    .replace("1204", "1.204"),
  pipes: delimited("|"),
  "thousands and currency": CLEAN.replace("12345.5", '"12,345.50"')
    .replace("1250.00", '"$1,250.00"')
    .replace("1204", '"1,204"'),
  "a negative in brackets": CLEAN.replace("-987.125", "(987.125)"),
  "whole numbers with a point": CLEAN.replace("1204", "1204.0"),
  "yes and no": CLEAN.replace("true", "Yes").replaceAll("false", "N"),
  "day first": dated((y, m, d) => `${d}.${m}.${y}`),
  "month first": dated((y, m, d) => `${+m}/${+d}/${y} 0:00`),
  "year first with slashes": dated((y, m, d) => `${y}/${+m}/${+d}`),
  "dates with no separator": dated((y, m, d) => y + m + d),
  "names of months": dated((y, m, d) => `"${monthName(m)} ${+d}, ${y}"`),
};

for (const [name, content] of Object.entries(SAME)) {
  test.serial(`the same rows from ${name}`, async (t) => t.deepEqual(await db.collect(shops(write(content))), ROWS));
}

/** The file, the error that it gives, and the options that then give the clean rows. */
const ASKS = {
  "Windows-1252": [windows1252, /line 2: The text is not UTF-8.*\$encoding/, '{ $encoding: "windows-1252" }'],
  "years of two digits": [
    dated((y, m, d) => `${d}-${monthName(m)}-${y % 100}`),
    /line 2.*\$firstYear/,
    '{ $firstYear: 1950, $dateOrder: "dmy" }',
  ],
  "NA for null": [
    CLEAN.replace(",,", ",NA,"),
    /line 3: The column "revenue" holds "NA".*\$null: "NA"/,
    '{ $null: "NA" }',
  ],
  "a row of totals": [`${CLEAN}Total,,,11358,,\n`, /line 5.*"Total".*\$footer/, "{ $footer: 1 }"],
  comments: [CLEAN.replace("1204", "# closed\n1204"), /line 4: This row has 1 cell.*\$comment/, '{ $comment: "#" }'],
  "a row above the header": [body.replace(/\n[^]*/, `\n${CLEAN}`), /line 1.*\$skip: 1/, "{ $skip: 1 }"],
  "no header": [body, /line 1: There is no column "id".*\$header: false/, "{ $header: false }"],
  "another delimiter": [delimited("~"), /\$delimiter/, '{ $delimiter: "~" }'],
  "backslashes before quotes": [CLEAN.replace('""Corner""', '\\"Corner\\"'), /line 3.*\$escape/, '{ $escape: "\\\\" }'],
  "an extra delimiter in one row": [
    CLEAN.replace("false\n", "false,\n"),
    /line 3: This row has 7 cells.*\$ragged/,
    "{ $ragged: true }",
  ],
};

for (const [name, [content, message, options]] of Object.entries(ASKS)) {
  test.serial(`${name} needs an option`, async (t) => {
    await t.throwsAsync(db.collect(shops(write(content))), { code: "BAD_FILE", message });
    t.deepEqual(await db.collect((await fileChain(COLUMNS, options))(write(content))), ROWS);
  });
}

const REFUSED = {
  "a cell with a bare delimiter": [
    CLEAN.replace("Café €", "Café, Bar"),
    /line 2: This row has 7 cells, and should have 6/,
  ],
  "a file that was cut short": [CLEAN.slice(0, -12), /line 4: This row has 4 cells/],
  "a quote that is never closed": [CLEAN.replace("Nørre", '"Nørre'), /line 4: A quote is never closed/],
  "a fraction in an integer column": [CLEAN.replace("1204", "12.5"), /line 4.*"12.5".*real\(\)/],
  "an integer past 2^53": [CLEAN.replace("1204", "9007199254740993"), /bigint\(\)/],
  "a decimal that would be rounded": [CLEAN.replace("19.99", "19.995"), /more digits than decimal\(8, 2\)/],
  "a day that does not exist": [CLEAN.replace("2023-02-03", "2023-02-29"), /line 3.*"2023-02-29"/],
  "a time in a date column": [CLEAN.replace("2023-02-03", "2023-02-03 10:00"), /timestamp\(\)/],
  "two orders of dates": [
    CLEAN.replace("2024-01-31", "31/01/2024").replace("2021-07-04", "07/24/2021"),
    /line 4.*another way than "31\/01\/2024" on line 2/,
  ],
  "two decimal marks": [CLEAN.replace("0.05", '"0,05"'), /line 4.*another way than "12345.5" on line 2/],
  "an empty cell": [CLEAN.replace("19.99", ""), /line 2: The column "price" is empty. Declare it .nullable/],
  "a missing column": [CLEAN.replace("revenue", "income"), /no column "revenue" among "id", .*"income"/],
  "two columns of one name": [CLEAN.replace(/^(\w+),(.*)$/gm, "$1,$2,$1"), /"id" could be any of "id", "id"/],
  "an empty file": ["", /It is empty/],
  "a spreadsheet": [Buffer.from("PK\x03\x04...."), /Save it as CSV/],
};

for (const [name, [content, message]] of Object.entries(REFUSED)) {
  test.serial(`refuses ${name}`, (t) =>
    t.throwsAsync(db.collect(shops(write(content))), { code: "BAD_FILE", message }),
  );
}

const column = async (type, content, options) =>
  db.pull((await fileChain(`{ x: ${type} }`, options))(write(content)), "x");

test.serial("what only the writer knows is asked for", async (t) => {
  const dates = "x\n01/02/2024\n03/04/2024\n";
  await t.throwsAsync(column("date()", dates), {
    message: /line 2.*\$dateOrder: "dmy" } for 2024-02-01, or .*"mdy" } for 2024-01-02/,
  });
  t.deepEqual(await column("date()", dates, '{ $dateOrder: "mdy" }'), ["2024-01-02", "2024-03-04"]);
  const numbers = "x;y\n1.234;a\n5;b\n";
  await t.throwsAsync(column("real()", numbers), { message: /\$decimal: "." } for 1.234, or .*"," } for 1234/ });
  t.deepEqual(await column("real()", numbers, '{ $decimal: "," }'), [1234, 5]);
  t.deepEqual(await column("real()", numbers, '{ $decimal: "." }'), [1.234, 5]);
  const summed = "name,x\na,1\nb,2\nTotal,3\n";
  await t.throwsAsync(column("integer()", summed), { message: /line 4.*row of totals/ });
  t.deepEqual(await column("integer()", summed, "{ $footer: 1 }"), [1, 2]);
  t.deepEqual(await column("integer()", summed, "{ $footer: 0 }"), [1, 2, 3]);
  const gap = "x\n1\n\n2\n";
  await t.throwsAsync(column("integer().nullable()", gap), { message: /line 3.*\$keepBlank/ });
  t.deepEqual(await column("integer().nullable()", gap, "{ $keepBlank: true }"), [1, null, 2]);
  t.deepEqual(await column("integer().nullable()", gap, "{ $keepBlank: false }"), [1, 2]);
});

test.serial("a late row decides how the early ones are read", async (t) => {
  const values = await column("real()", `x;y\n${"1.234;some text to fill many chunks\n".repeat(40_000)}0,5;a\n`);
  t.deepEqual([values.length, values[0], values.at(-1)], [40_001, 1234, 0.5]);
});

test.serial("timestamps are in UTC unless they have an offset", async (t) => {
  const expected = new Date("2024-03-15T00:05:09.120Z");
  const spellings = [
    "2024-03-15 00:05:09.12",
    "2024-03-15T00:05:09.120Z",
    "2024-03-14T22:05:09.12-02:00",
    "3/15/2024 12:05:09.12 AM",
  ];
  for (const spelling of spellings) t.deepEqual(await column("timestamp()", `x\n${spelling}\n`), [expected], spelling);
});

test.serial("text stays as it is written", async (t) => {
  const content = 'x,y\n007,1\nNA,1\n" a\r\nb ",1\n,1\n 5" disk ,1\n';
  t.deepEqual(await column("text()", content, '{ $null: "NA" }'), ["007", "NA", " a\r\nb ", "", '5" disk']);
  t.deepEqual(await column("text().nullable()", content, '{ $null: "NA", $trim: false }'), [
    "007",
    null,
    " a\r\nb ",
    null,
    ' 5" disk ',
  ]);
  t.deepEqual(await column("text()", "x,y\nNA,1\n,1\n", '{ $null: "NA" }'), ["NA", ""]);
});

test.serial("the other types, and a file with no rows", async (t) => {
  const id = "123e4567-e89b-12d3-a456-426614174000";
  t.deepEqual(await column("uuid()", `x\n${id.toUpperCase()}\n`), [id]);
  t.deepEqual(await column("bigint()", "x\n-9223372036854775808\n"), [-(2n ** 63n)]);
  t.deepEqual(await column("json()", 'x\n"{""a"": [1]}"\n'), [{ a: [1] }]);
  t.deepEqual(await column('timestamp().storedAs("unixSeconds")', "x\n86400\n"), [new Date("1970-01-02")]);
  t.deepEqual(await column('integer().named("Total sales")', "Total sales\n5\n"), [5]);
  await t.throwsAsync(column('enumOf("a", "b")', "x\nc\n"), { message: /The labels are "a", "b"/ });
  for (const content of ["x", "x\n", "Title\nx\n"]) t.deepEqual(await column("integer()", content), []);
});

test.serial("cells with line breaks survive the ends of chunks", async (t) => {
  const cell = 'a "quoted" é\r\n€ line';
  const notes = await fileChain("{ n: integer(), x: text() }");
  const lines = Array.from({ length: 70_000 }, (_, n) => `${n},"${cell.replaceAll('"', '""')}"\r\n`);
  const rows = await toArray(db.stream(notes(write(`n,x\r\n${lines.join("")}`))));
  t.deepEqual([rows.length, rows.every(({ n, x }, index) => n === index && x === cell)], [70_000, true]);
});

test.serial("a cell of many megabytes, lines and quotes", async (t) => {
  const cell = 'a "b"\n'.repeat(2_000_000);
  const [read] = await column("text()", `x\n"${cell.replaceAll('"', '""')}"\n`);
  t.true(read === cell);
});

test.serial("DuckDB reads a clean file as the careful reader does", async (t) => {
  const mixed = await fileChain(
    "{ a: text(), b: real().nullable(), c: text().nullable(), d: timestamp().nullable() }",
    '{ $null: "NA" }',
  );
  const text = fc.constantFrom(
    "",
    "a",
    "NA",
    '"NA"',
    '""',
    '"a,b"',
    '"a""b"',
    '" a"',
    " a",
    "a b",
    "é",
    "'a'",
    "\\",
    '"\\"',
    "#a",
    "a",
    "\ufeffa",
    "b",
  );
  const number = fc.constantFrom(
    "",
    '""',
    "NA",
    "1",
    "-0",
    "007",
    "1.234",
    '"2.5"',
    "1e5",
    "0.1E-07",
    "123456789012345678901234",
  );
  const time = fc.constantFrom(
    "",
    "2024-02-29 23:59:59",
    "0001-01-01T00:00:00Z",
    "1969-12-31 23:59:59.9999+00",
    "2024-01-01T01:02:03.4+00:00",
  );
  const rows = fc.array(fc.tuple(text, number, text, time), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(rows, fc.constantFrom("\n", "\r\n"), fc.boolean(), async (cells, newline, ended) => {
      const content = ["a,b,c,d", ...cells].join(newline) + (ended ? newline : "");
      t.deepEqual(
        await db.collect(mixed(write(content))),
        await db.collect(mixed(write(`Title${newline}${content}`))),
        content,
      );
    }),
    { numRuns: 150, seed: 1 },
  );
});

test("$rowNumber counts through the files of a glob in the order of their paths", async (t) => {
  const ids = (file, count) => Array.from({ length: count }, (_, i) => file * 1_000_000 + i);
  write(`id,tag\n${ids(1, 300_000).join(",a\n")},a\n`, "numbered/1.csv");
  write(`tag,id\nb,${ids(2, 2).join("\nb,")}\n`, "numbered/2.csv");
  const last = write(`id,tag\n${ids(3, 2).join(",c\n")},c\n`, "numbered/3.csv");
  const steps = 'filter(line != minRank(id) || tag != "a"), select(line, tag)';
  const read = await fileChain("{ id: integer(), tag: text() }", '{ $rowNumber: "line" }', steps);
  const rows = await db.collect(read(last.replace("3.csv", "*.csv")));
  t.deepEqual(
    rows,
    [..."bbcc"].map((tag, i) => ({ line: 300_001 + i, tag })),
  );
});
