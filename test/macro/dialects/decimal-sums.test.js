// SQLite and DuckDB work out decimals in 64 bits where they fit. No digit may be lost where they do not.
import test from "ava";
import Sqlite from "better-sqlite3";
import { wrap } from "tidychain/sqlite";
import { createApp } from "../../support/app.js";
import { createLab } from "../../support/lab.js";

const LARGEST = "9999999999999.99";
const rowsOf = (kind, ...pairs) => pairs.map(([price, rate]) => ({ kind, price, rate, units: 3 }));

const { total } = await createApp().load(`
  import { table, decimal } from "tidychain"; import { chain } from "tidychain/macro";
  const cells = table("cells", { x: decimal(15, 2) });
  export const total = chain(cells, summarize({ x: round(sum(x * 100), 1) }));`);

const totalOf = (cells) =>
  wrap(new Sqlite(":memory:").exec(`CREATE TABLE cells (x); INSERT INTO cells VALUES ${cells}`)).pull(total, "x");

const lab = await createLab(test, {
  lines: {
    columns: { kind: "text()", price: "decimal(15, 2).nullable()", rate: "decimal(15, 2)", units: "integer()" },
    rows: [
      ...rowsOf("cancelling", [LARGEST, "7.77"], [`-${LARGEST}`, "7.77"], ["0.01", "0.01"]),
      ...rowsOf("mixed", [LARGEST, LARGEST], ["0.10", "0.30"], [null, "1.00"]),
      ...rowsOf("none", [null, "1.00"]),
      ...rowsOf("small", ["0.10", "0.07"], ["0.20", "-1.15"]),
    ],
  },
  many: {
    columns: { price: "decimal(15, 2)" },
    rows: Array.from({ length: 10_000 }, () => ({ price: LARGEST })),
  },
});

const SUMS = {
  price: ["0.01", "10000000000000.09", "0.00", "0.30"],
  "price * rate": ["0.0001", "99999999999999800000000000.0301", "0.0000", "-0.2230"],
  "price * (1 - rate) + units": ["9.0099", "-99999999999989799999999993.9401", "0.0000", "6.5230"],
  "rate > 1 ? -price : price ?? 0.5": ["0.01", "-9999999999999.39", "0.50", "0.30"],
};

for (const [term, cells] of Object.entries(SUMS)) {
  test(`sum(${term}) is exact`, (t) =>
    lab.expectRows(
      t,
      `chain(lines, summarize({ total: sum(${term}), $by: kind }), arrange(kind), select(total))`,
      cells.map((cell) => [cell]),
      { ordered: true },
    ));
}

test("a sum may pass 64 bits", (t) =>
  lab.expectRows(t, "chain(many, summarize({ total: sum(price) }))", [["99999999999999900.00"]]));

test("a sum or a product compares exactly with a value that has more digits", async (t) => {
  const totals = "lines, summarize({ total: sum(price), $by: kind })";
  for (const [value, kinds] of [
    ["0.3", ["mixed"]],
    ["0.29999999999999999999", ["mixed", "small"]],
    ["10000000000000.089", ["mixed"]],
    ["10000000000000.09", []],
  ]) {
    const rows = kinds.map((kind) => [kind]);
    await lab.expectRows(t, `chain(${totals}, filter(total > !!value), select(kind))`, rows, { params: { value } });
    await lab.expectRows(t, `chain(${totals}, head(9), filter(total * 1 > !!value), select(kind))`, rows, {
      params: { value },
    });
  }
  await lab.expectRows(t, "chain(lines, filter(price * rate == 0.007), select(kind))", [["small"]]);
  await lab.expectRows(t, "chain(lines, filter(price * rate > price + rate), count())", [[3]]);
  await lab.expectRows(t, "chain(lines, filter(price >= !!low, price < 1), count())", [[1]], {
    params: { low: "0.100000000000000001" },
  });
});

test("on SQLite a sum takes reals, integers and text, and every digit of each", async (t) => {
  t.deepEqual(await totalOf("(0.1), (2), ('0.30'), (1.005), ('12345678901234567.89')"), ["1234567890123457129.5"]);
});

test("on SQLite a sum refuses a cell that is no number", async (t) => {
  for (const cell of ["''", "'1,5'", "'12 euros'"]) {
    await t.throwsAsync(totalOf(`(1), (${cell})`), { message: /not a number/ });
  }
});
