import test from "ava";
import { connect } from "tidychain";
import { fileChain, write } from "../../support/duckdb.js";
import { serial, workbook } from "../../support/workbook.js";

process.env.TZ = "Pacific/Kiritimati";
const db = await connect("duckdb::memory:");
test.after.always(() => db.close());

let books = 0;
const book = (sheets, options) => write(workbook(sheets, options), `book${++books}.xlsx`);
const read = async (path, columns, options) => db.collect((await fileChain(columns, options))(path));

async function column(type, cells, { options, date1904 } = {}) {
  const path = book({ Data: [["id", "x"], ...cells.map((cell) => [1, cell])] }, { date1904 });
  return (await read(path, `{ x: ${type} }`, options)).map(({ x }) => x);
}

test.serial("a sheet under a title, with every kind of cell", async (t) => {
  const rows = [
    ["Sales report"],
    [],
    ["Shop Name", "day", "amount", "open", "code"],
    ['The "Corner",\nEast ', serial(45322), 0.1 + 0.2, true, "007"],
    ["Nord", serial(45323), null, false, 8],
  ];
  const columns = "{ shop_name: text(), day: date(), amount: decimal(5, 2).nullable(), open: boolean(), code: text() }";
  t.deepEqual(await read(book({ Sales: rows }), columns), [
    { shop_name: 'The "Corner",\nEast', day: "2024-01-31", amount: "0.30", open: true, code: "007" },
    { shop_name: "Nord", day: "2024-02-01", amount: null, open: false, code: "8" },
  ]);
});

test.serial("$sheet takes a name or a position", async (t) => {
  const path = book({ One: [["x"], [1]], Two: [["x"], [2]] });
  const xOf = async (options) => (await read(path, "{ x: integer() }", options))[0].x;
  t.deepEqual([await xOf(), await xOf('{ $sheet: "Two" }'), await xOf("{ $sheet: 2 }")], [1, 2, 2]);
  await t.throwsAsync(xOf('{ $sheet: "Three" }'), { code: "BAD_FILE", message: /The sheets are "One", "Two"/ });
});

test.serial("times are exact to the second, in UTC, and from either epoch", async (t) => {
  const iso = { attributes: 't="d"', content: "<v>2024-01-31T14:05:09</v>" };
  const expected = new Date("2024-01-31T14:05:09Z");
  t.deepEqual(await column("timestamp()", [serial(45322.58690972222), iso]), [expected, expected]);
  t.deepEqual(await column("date()", [serial(43860)], { date1904: true }), ["2024-01-31"]);
  t.deepEqual(await column("date()", [serial(1), serial(61)]), ["1900-01-01", "1900-03-01"]);
  t.deepEqual(await column("text()", [serial(0.4375), serial(1.25)]), ["10:30:00", "30:00:00"]);
});

test.serial("text never changes how a number is read", async (t) => {
  await t.throwsAsync(column("real()", [1.234, "1,5"]), { message: /line 3.*\$decimal/ });
  t.deepEqual(await column("real()", [1.234, "1,5", 1 / 7], { options: '{ $decimal: "," }' }), [1.234, 1.5, 1 / 7]);
});

test.serial("an error, or a formula with no value, is no null", async (t) => {
  const error = { attributes: 't="e"', content: "<f>1/0</f><v>#DIV/0!</v>" };
  const calculated = { attributes: "", content: "<f>1+1</f><v>2</v>" };
  const uncalculated = { attributes: "", content: "<f>1+2</f><v></v>" };
  await t.throwsAsync(column("real().nullable()", [calculated, error]), { message: /xlsx, line 3.*"#DIV\/0!"/ });
  await t.throwsAsync(column("real().nullable()", [uncalculated]), { message: /"=1\+2"/ });
  t.deepEqual(await column("real().nullable()", [calculated, error], { options: '{ $null: "#DIV/0!" }' }), [2, null]);
});

test.serial("what is no workbook, or too large a one, is refused", async (t) => {
  const far = { at: "XFD1048576", attributes: "", content: "<v>1</v>" };
  await t.throwsAsync(column("integer()", [far]), { code: "BAD_FILE", message: /too large/ });
  await t.throwsAsync(read(write("x\n1\n", "text.xlsx"), "{ x: integer() }"), {
    code: "BAD_FILE",
    message: /text.xlsx: It cannot be read as an .xlsx workbook/,
  });
});
