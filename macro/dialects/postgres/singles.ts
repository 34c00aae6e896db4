// A column declared `real()` may be a float4. Postgres would calculate with its exact value, 0.10000000149 for a cell
// that reads as 0.1, or within single precision. Through text it keeps the digits that it was given.
import { COMPARISONS, isGiven } from "../../plan/as-read.js";
import type { ScalarName } from "../../plan/expr.js";
import type { Dialect, Operand } from "../../sql/dialect.js";
import { sql } from "../../sql/text.js";

/** These give the same at either precision, or do their own widening. */
const AS_STORED = [
  "asRead",
  "isNull",
  "isNotNull",
  "exactKey",
  "keysBeyond",
  "count",
  "countDistinct",
  "keyOrNull",
  "isTotal",
];

/** A comparison with a value from JavaScript has `asRead` where it needs it, which keeps the column's index. */
const comparesWithValue = (name: string, args: readonly Operand[]): boolean =>
  COMPARISONS.has(name as ScalarName) && args.filter(({ expr }) => !isGiven(expr)).length < 2;

/**
 * Only a float4 rounds 2^24 + 1. Postgres decides that test while it plans, so a column of doubles pays nothing for it,
 * and an index on a calculation still serves.
 */
function widened(x: Operand): Operand {
  const { expr } = x;
  if (expr.type.kind !== "real") return x;
  const mayBeSingle = expr.kind === "choice" || (expr.kind === "column" && expr.stored && !expr.given);
  // A field that is converted as it is read has a `bare` form.
  if (!mayBeSingle || x.bare) return x;
  const value = sql`CASE WHEN COALESCE(16777217, ${x}) = 16777217 THEN ${x} ELSE ${x}::text::float8 END`;
  // It folds to one mention, so it gives no cause to cut a select.
  return { ...x, ...value, level: x.level, length: x.length };
}

type AnySpelling = (...args: never[]) => unknown;

/** `skipped` counts the arguments that come before the operands. */
function widening<Table extends Record<string, AnySpelling | null>>(table: Table, skipped = 0): Table {
  const entries = Object.entries(table).map(([name, spell]) => {
    if (!spell || AS_STORED.includes(name)) return [name, spell];
    const widen = (arg: Operand, i: number): Operand => (i < skipped ? arg : widened(arg));
    const wrapped = (...args: Operand[]): unknown =>
      spell(...((comparesWithValue(name, args) ? args : args.map(widen)) as never[]));
    return [name, wrapped];
  });
  return Object.fromEntries(entries) as Table;
}

/** The dialect, with each stored real widened where it enters a calculation or a set operation. */
export const inDoubles = (dialect: Dialect): Dialect => ({
  ...dialect,
  united: widened,
  functions: widening(dialect.functions),
  aggregates: widening(dialect.aggregates, 1),
  windows: widening(dialect.windows),
});
