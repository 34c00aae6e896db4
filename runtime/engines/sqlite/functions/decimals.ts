import type { SqliteFunction } from "../../../contract/statement.js";
import { add, aligned, type DecimalCell, type Exact, parse, round, type Rounding, spell } from "./exact.js";
import { aggregateOf } from "./fold.js";
import { nullPassing } from "./null-passing.js";

const binary = (name: string, compute: (a: Exact, b: Exact) => Exact | null): SqliteFunction =>
  nullPassing(name, (a: DecimalCell, b: DecimalCell) => {
    const result = compute(parse(a), parse(b));
    return result && spell(result);
  });

export const sqliteDecimalAdd = /* @__PURE__ */ binary("tc_decimal_add", add);

export const sqliteDecimalSubtract = /* @__PURE__ */ binary("tc_decimal_subtract", (a, b) =>
  add(a, { ...b, units: -b.units }),
);

export const sqliteDecimalMultiply = /* @__PURE__ */ binary("tc_decimal_multiply", (a, b) => ({
  units: a.units * b.units,
  scale: a.scale + b.scale,
}));

export const sqliteDecimalQuotient = /* @__PURE__ */ binary("tc_decimal_quotient", (a, b) => {
  const [x, y] = aligned(a, b);
  return y ? { units: x / y, scale: 0 } : null;
});

export const sqliteDecimalRemainder = /* @__PURE__ */ binary("tc_decimal_remainder", (a, b) => {
  const [x, y, scale] = aligned(a, b);
  return y ? { units: x % y, scale } : null;
});

export const sqliteDecimalRound = /* @__PURE__ */ nullPassing(
  "tc_decimal_round",
  (x: DecimalCell, digits: bigint, mode: Rounding) => spell(round(parse(x), Number(digits), mode)),
);

export const sqliteDecimalText = /* @__PURE__ */ nullPassing("tc_decimal_text", (x: DecimalCell, scale: bigint = 0n) =>
  spell(parse(x), Number(scale)),
);

/** Text that sorts as the number does: the count of whole digits, then the digits; both flipped if it is negative. */
export const sqliteDecimalKey = /* @__PURE__ */ nullPassing("tc_decimal_key", (x: DecimalCell) => {
  const spelling = spell(parse(x));
  const [whole = "", fraction = ""] = spelling.replace("-", "").split(".");
  const key = String(whole.length).padStart(4, "0") + whole + fraction;
  return spelling.startsWith("-") ? `N${key.replace(/\d/g, (digit) => String(9 - Number(digit)))}~` : `P${key}`;
});

const reduction = (name: string, merge: (a: Exact, b: Exact) => Exact, isWindow: boolean): SqliteFunction => ({
  name,
  aggregate: aggregateOf<Exact | null, DecimalCell>(
    {
      start: () => null,
      add: (state, [cell]) => (state ? merge(state, parse(cell!)) : parse(cell!)),
      result: (state) => state && spell(state),
    },
    isWindow,
  ),
});

/** What a term of a sum has beyond the whole `units` that SQLite adds for it. */
export const sqliteDecimalRest: SqliteFunction = {
  name: "tc_decimal_rest",
  scalar: (term: DecimalCell | null, units: bigint | null, scale: bigint) =>
    term === null ? null : spell(add(parse(term), { units: -(units ?? 0n), scale: Number(scale) })),
};

/** A sum, from the whole `units` that SQLite has added and a list of the rests. Null if there are neither. */
export const sqliteDecimalTotal: SqliteFunction = {
  name: "tc_decimal_total",
  scalar(units: bigint | null, scale: bigint, rests: string | null) {
    if (units === null && rests === null) return null;
    const start = { units: units ?? 0n, scale: Number(scale) };
    return spell(rests === null ? start : rests.split(",").map(parse).reduce(add, start));
  },
};

function lesser(a: Exact, b: Exact): Exact {
  const [x, y] = aligned(a, b);
  return x <= y ? a : b;
}

const greater = (a: Exact, b: Exact): Exact => (lesser(a, b) === a ? b : a);

export const sqliteDecimalSum = /* @__PURE__ */ reduction("tc_decimal_sum", add, false);
export const sqliteDecimalSumWindow = /* @__PURE__ */ reduction("tc_decimal_sum_window", add, true);
export const sqliteDecimalMin = /* @__PURE__ */ reduction("tc_decimal_min", lesser, false);
export const sqliteDecimalMinWindow = /* @__PURE__ */ reduction("tc_decimal_min_window", lesser, true);
export const sqliteDecimalMax = /* @__PURE__ */ reduction("tc_decimal_max", greater, false);
export const sqliteDecimalMaxWindow = /* @__PURE__ */ reduction("tc_decimal_max_window", greater, true);
