// DuckDB rounds, or turns to reals, where decimals of two types meet. None of that may show.
import test from "ava";
import { createLab } from "../../support/lab.js";

const lab = await createLab(test, {
  amounts: {
    columns: { wide: "decimal(38, 2).nullable()", fine: "decimal(4, 4)", full: "decimal(18, 2)", digits: "integer()" },
    rows: [
      { wide: null, fine: "0.1255", full: "9999999999999999.99", digits: 1 },
      { wide: "7.50", fine: "0.0007", full: "-1.25", digits: 1 },
    ],
  },
});

const CASES = {
  "transmute({ x: wide ?? fine })": ["0.1255", "7.5000"],
  "transmute({ x: digits > 1 ? wide : fine })": ["0.1255", "0.0007"],
  "transmute({ x: wide % fine })": [null, "0.0002"],
  "transmute({ x: intDiv(wide, fine) })": [null, "10714"],
  "transmute({ x: full + full })": ["19999999999999999.98", "-2.50"],
  "transmute({ x: full * full })": ["99999999999999999800000000000000.0001", "1.5625"],
  "transmute({ x: round(full, digits) })": ["10000000000000000.00", "-1.30"],
  "transmute({ x: asText(fine) })": ["0.1255", "0.0007"],
  "transmute({ x: wide ?? !!value })": ["0.00070001", "7.5"],
  "transmute({ x: fine < !!value })": [false, true],
  "transmute({ x: isIn(fine, !!list) })": [false, true],
  "arrange(fine), transmute({ x: lag(wide, 1, 0.125) })": ["0.125", "7.500"],
  "select({ x: wide }), unionAll(chain(amounts, select({ x: fine })))": [null, "7.5000", "0.1255", "0.0007"],
};

for (const [steps, cells] of Object.entries(CASES)) {
  const params = { value: "0.00070001", list: ["0.12551", "0.00070"] };
  test.serial(steps, (t) =>
    lab.expectRows(
      t,
      `chain(amounts, ${steps})`,
      cells.map((cell) => [cell]),
      { params },
    ),
  );
}
