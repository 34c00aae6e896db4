// `$range`. The order's key becomes a number, as only that has a RANGE frame on every engine.
import { fail } from "../../diagnostics/diagnostic.js";
import { apply, call, integer, isNull, literal, nonNull } from "../../plan/build.js";
import type { Bound, Column, Expr, SortKey, TimeUnit } from "../../plan/expr.js";
import { Extender } from "../../plan/relation.js";
import { DATE, describeType, INTEGER, isNumeric, isTemporal, isWhole, REAL } from "../../plan/types.js";
import type { Syntax } from "../../read/syntax.js";
import type { Context } from "../context.js";
import { constantOf, expand, literalOf, tryConstant } from "../expand.js";
import { expectAmount } from "../expect.js";
import { MILLISECONDS, millisOf } from "../functions/date-diff.js";
import { durationOf, isDuration } from "../functions/dates.js";
import { parameterOf } from "../literals.js";
import type { RowScope, WindowOptions } from "../scope.js";
import { widen } from "../term.js";

const EXAMPLE = "Write [-days(6), 0] for this day and the six before it, or [-10, 10] for numbers.";

/** One end as it is written: `factor` times a number or a `!!` value. */
interface End {
  readonly syntax: Syntax;
  readonly amount: number | Syntax;
  readonly factor: number;
  readonly unit?: TimeUnit;
}

/** The key as a number, and how many of its units make one of an end's. */
interface Scale {
  readonly key: Expr;
  readonly sizeOf: (end: End) => number;
}

function endOf(context: Context, given: Syntax): End {
  const syntax = expand(context, given);
  const constant = tryConstant(context, syntax);
  if (typeof constant === "number" || typeof constant === "bigint") {
    return { syntax, amount: Number(constant), factor: 1 };
  }
  if (syntax.kind === "value" && constant === undefined) return { syntax, amount: syntax, factor: 1 };
  if (syntax.kind === "unary" && syntax.operator === "-") {
    const end = endOf(context, syntax.operand);
    return { ...end, syntax, factor: -end.factor };
  }
  if (!isDuration(syntax)) fail(syntax.span, "An end of `$range` is a number, a duration or Infinity.", EXAMPLE);
  const { amount, unit, factor } = durationOf(syntax);
  const count = endOf(context, amount);
  if (count.unit || (typeof count.amount === "number" && !Number.isSafeInteger(count.amount))) {
    fail(amount.span, "A duration needs a whole number.");
  }
  return { syntax, amount: count.amount, factor: factor * count.factor, unit };
}

/** Whether it means the same in any unit. */
const isUnitless = ({ amount }: End): boolean => amount === 0 || amount === Infinity || amount === -Infinity;

function timeScale(key: Column, ends: readonly End[]): Scale {
  for (const { syntax, unit } of ends) {
    if (!unit) {
      fail(syntax.span, `\`$range\` needs a duration here, as \`${key.name}\` is a ${key.type.kind}.`, EXAMPLE);
    }
    if (unit === "months") {
      const hint = `Use days, or count calendar months: $order: year(${key.name}) * 12 + month(${key.name}), $range: [-11, 0].`;
      fail(syntax.span, "`$range` cannot take months or years, whose lengths vary.", hint);
    }
  }
  if (key.type.kind === "date" && ends.every(({ unit }) => unit === "days")) {
    return { key: call("daysBetween", [key, literal("1970-01-01", DATE)], INTEGER), sizeOf: () => 1 };
  }
  return { key: millisOf(key), sizeOf: ({ unit }) => MILLISECONDS[unit!.slice(0, -1)]! };
}

function digitsOf({ amount }: End): number {
  const spelling = typeof amount === "number" ? amount.toLocaleString("en", { maximumFractionDigits: 15 }) : "";
  return spelling.split(".")[1]?.length ?? 0;
}

function numberScale(key: Column, ends: readonly End[], range: Syntax): Scale {
  const timed = ends.find(({ unit }) => unit);
  if (timed) fail(timed.syntax.span, `\`$range\` needs a number here, as \`${key.name}\` is one.`, EXAMPLE);
  const digits = Math.max(0, ...ends.map(digitsOf));
  if (key.type.kind !== "decimal") return { key: digits ? widen(key, REAL) : key, sizeOf: () => 1 };
  if (key.type.scale === undefined) {
    fail(range.span, `\`$range\` needs to know the digits of \`${key.name}\`.`, "Round it, or convert it with asReal.");
  }
  // Counted in its last digit, a decimal stays exact.
  const places = Math.max(key.type.scale, digits);
  const factor = literal(`1${"0".repeat(places)}`, { kind: "decimal", precision: places + 1, scale: 0 });
  const scaled = call("multiply", [key, factor], { kind: "decimal", scale: key.type.scale });
  return { key: call("toInteger", [scaled], INTEGER), sizeOf: () => 10 ** places };
}

function boundOf(context: Context, end: End, { key, sizeOf }: Scale): Bound {
  const { amount, factor, syntax } = end;
  if (isUnitless(end)) return (amount as number) * factor + 0;
  const size = Math.abs(factor) * sizeOf(end);
  const sign = factor < 0 ? -1 : 1;
  if (typeof amount === "number") {
    const offset = sign * amount * size;
    if (Math.abs(offset) > Number.MAX_SAFE_INTEGER) {
      fail(syntax.span, "This end of `$range` is too far.", "Use Infinity.");
    }
    return isWhole(key.type) ? Math.round(offset) : offset;
  }
  if (!isWhole(key.type)) return { size: parameterOf(context, amount, REAL), sign };
  const count = expectAmount(context, amount, "count", "$range");
  return { size: size === 1 ? count : apply("multiply", count, integer(size)), sign };
}

function onlyKey(rows: RowScope, { span }: Syntax): SortKey {
  const [key, second] = rows.orderFor({ name: "$range", span });
  if (second || key!.guard.length) {
    const cause = key!.guard.length ? "it is chosen at run time" : "there are several";
    fail(span, `\`$range\` needs one key in the order, and ${cause}.`, "Give the verb an $order of one key.");
  }
  const { type, name } = key!.expr as Column;
  if (!isNumeric(type) && !isTemporal(type)) {
    fail(
      span,
      `\`$range\` needs an order by a number, a date or a timestamp, and \`${name}\` is ${describeType(type)}.`,
    );
  }
  return key!;
}

/** What `$range` makes of the verb's aggregates. It adds the columns that they need to `rows`. */
export function rangeOf(rows: RowScope, given: Syntax): Pick<WindowOptions, "rowFrame" | "range"> {
  const { context } = rows;
  const syntax = given.kind === "value" ? literalOf(constantOf(context, given, "`$range`"), given) : given;
  if (syntax.kind !== "array" || syntax.items.length !== 2) {
    return fail(syntax.span, "`$range` takes the first and the last value, counted from this row's.", EXAMPLE);
  }
  const sortKey = onlyKey(rows, given);
  const column = sortKey.expr as Column;
  const ends = syntax.items.map((item) => endOf(context, item));
  const measured = ends.filter((end) => !isUnitless(end));
  const scale = isTemporal(column.type) ? timeScale(column, measured) : numberScale(column, measured, given);
  const [start, end] = ends.map((each) => boundOf(context, each, scale)) as [Bound, Bound];

  // A computed key may be a constant, which is left out of an ORDER BY unless it is read from a subquery.
  const keyed = new Extender(rows.frame.relation);
  const key = keyed.add("key", scale.key, !column.stored);
  rows.frame = { ...rows.frame, relation: keyed.relation };
  // With the nulls in a partition of their own, no end reaches them, and the order needs no second key for them.
  const partition = key.nullable ? [isNull(key)] : [];
  return { rowFrame: [start, end, "values"], range: { partition, order: [{ ...sortKey, expr: nonNull(key) }] } };
}
