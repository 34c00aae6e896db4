// Over no rows, ClickHouse gives 0 or an empty text unless the function's name ends in OrNull.
import { BIGINT_BITS, bitsOf } from "../../plan/magnitude.js";
import { isWhole } from "../../plan/types.js";
import type { AggregateSpelling, Dialect, Operand } from "../../sql/dialect.js";
import { atom, bareOf, fn, pieces, sql, type Sql } from "../../sql/text.js";
import { aggregateNamed, named } from "../standard.js";
import { listOfValues } from "./nested.js";
import { checked } from "./numbers.js";
import { keysOfTotals } from "./totals.js";
import { alternatives, wideDecimal } from "./types.js";

/** No table has more rows than 2 to this power. */
const ROW_BITS = 44;

const orNull =
  (name: string): AggregateSpelling =>
  ({ over }, x) =>
    over(fn(`${name}OrNull`, x));

/** The functions without Stable in their name lose all digits when the values are large and close together. */
const spread =
  (name: string): AggregateSpelling =>
  ({ over }, x) =>
    sql`if(${over(fn("count", x))} > 1, ${over(fn(name, x))}, NULL)`;

const ofPairs =
  (name: string): AggregateSpelling =>
  ({ over }, x, y) => {
    const value = over(fn(name, x, y));
    return sql`if(isFinite(${value}), ${value}, NULL)`;
  };

const nullable = (x: Sql): Sql => fn("toNullable", x);

function offset(name: string): (x: Operand, distance: Operand, fallback?: Operand) => Sql {
  // The default must fit the value's type, and an array gives both the type that they share.
  return (x, distance, fallback) => {
    if (!fallback) return fn(name, nullable(x), distance);
    const [value, otherwise] = alternatives([x, fallback]) as [Sql, Sql];
    return sql`${name}([${nullable(value)}, ${otherwise}][1], ${distance}, ${otherwise})`;
  };
}

export const aggregates: Dialect["aggregates"] = {
  countRows: ({ over }) => fn("toInt64", over(atom("count()"))),
  count: (form, x) => fn("toInt64", aggregateNamed("count")(form, x)),
  countDistinct: ({ over }, x) => sql`toInt64(ifNull(${over(fn("uniqExact", x))}, 0))`,
  sum({ over }, x) {
    const sumOf = (value: Sql): Sql => over(fn("sumOrNull", value));
    if (!isWhole(x.type)) return sumOf(x.type.kind === "decimal" ? wideDecimal(x) : x);
    return bitsOf(x.expr) + ROW_BITS < BIGINT_BITS ? fn("toInt64", sumOf(x)) : checked(sumOf(fn("toInt128", x)));
  },
  mean: orNull("avg"),
  min: orNull("min"),
  max: orNull("max"),
  anyValue: orNull("any"),
  quantile: ({ over }, x, share) => over(sql`quantileExactInclusiveOrNull(${bareOf(share)})(${x})`),
  variance: spread("varSampStable"),
  sd: spread("stddevSampStable"),
  cor: ofPairs("corrStable"),
  cov: ofPairs("covarSampStable"),
  ...keysOfTotals,
  join({ over }, x, separator, position?: Operand) {
    const items = position ? sql`arraySort(groupArray((${position}, ${x}))).2` : over(fn("groupArray", x));
    return sql`if(${over(fn("count", x))} > 0, arrayStringConcat(${items}, ${separator}), NULL)`;
  },
  list: listOfValues,
  gather: null,
};

export const windows: Dialect["windows"] = {
  rowNumber: named("row_number"),
  rank: named("rank"),
  denseRank: named("dense_rank"),
  percentRank: named("percent_rank"),
  cumeDist: named("cume_dist"),
  ntile: (buckets) => fn("ntile", fn("toUInt64", buckets)),
  lag: offset("lag"),
  lead: offset("lead"),
  firstValue: (x) => pieces([fn("first_value", nullable(x)), " RESPECT NULLS"]),
  lastValue: (x) => pieces([fn("last_value", nullable(x)), " RESPECT NULLS"]),
  nthValue: (x, position) => fn("nth_value", nullable(x), position),
};
