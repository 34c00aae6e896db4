// `$range`. The order's key becomes a number, as only that has a RANGE frame on every engine.
import { fail } from "../../diagnostics/diagnostic.js";
import { and, apply, call, integer, isNull, literal, nonNull, test, text } from "../../plan/build.js";
import type { Bound, Column, Expr, RowFrame, SortKey, TimeUnit } from "../../plan/expr.js";
import { Extender } from "../../plan/relation.js";
import { DATE, describeType, INTEGER, isNumeric, isTemporal, isWhole, REAL } from "../../plan/types.js";
import type { Syntax } from "../../read/syntax.js";
import type { Context } from "../context.js";
import { constantOf, expand, literalOf, tryConstant } from "../expand.js";
import { expectAmount } from "../expect.js";
import { MILLISECONDS, millisOf } from "../functions/date-diff.js";
import { durationOf, isDuration } from "../functions/dates.js";
import { parameterOf } from "../literals.js";
import type { Range, RowScope } from "../scope.js";
import { widen } from "../term.js";

const EXAMPLE = "Write [-days(6), 0] for this day and the six before it, or [-10, 10] for numbers.";
const MAX_MONTHS = 1000 * 12;

/** One end as it is written: `factor` times a number or a `!!` value. */
interface End {
  readonly syntax: Syntax;
  readonly amount: number | Syntax;
  readonly factor: number;
  readonly unit?: TimeUnit;
}

/** An end, for the rows that meet these conditions. */
interface Variant {
  readonly end: End;
  readonly when: readonly Expr[];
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
  }
  if (key.type.kind === "date" && ends.every(({ unit }) => unit === "days")) {
    return { key: call("daysBetween", [key, literal("1970-01-01", DATE)], INTEGER), sizeOf: () => 1 };
  }
  return { key: millisOf(key), sizeOf: ({ unit }) => MILLISECONDS[unit!.slice(0, -1)]! };
}

/** Each number of days that lies between a date and the one so many months from it. */
function lengthsOf(months: number): number[] {
  const lengths = new Set<number>();
  // The calendar repeats after 400 years, and the days up to the 28th of a month are all alike.
  for (let month = 0; month < 400 * 12; month++) {
    const lastDay = new Date(Date.UTC(2000, month + months + 1, 0)).getUTCDate();
    for (const day of [28, 29, 30, 31]) {
      const from = new Date(Date.UTC(2000, month, day));
      const to = Date.UTC(2000, month + months, Math.min(day, lastDay));
      if (from.getUTCDate() === day) lengths.add((to - from.getTime()) / MILLISECONDS.day!);
    }
  }
  return [...lengths].sort((a, b) => a - b);
}

/** A frame's ends are the same for all rows. So months become a few numbers of days, each for the rows that it suits. */
function variantsOf(rows: RowScope, { expr: key, descending }: SortKey, end: End): Variant[] {
  const { syntax, amount, factor, unit } = end;
  if (unit !== "months" || isUnitless(end) || !isTemporal(key.type)) return [{ end, when: [] }];
  if (typeof amount !== "number") {
    return fail(
      syntax.span,
      "In `$range`, a count of months or years must be known in the build.",
      "Write the number, or use days.",
    );
  }
  const direction = descending ? -1 : 1;
  const months = amount * factor * direction;
  if (Math.abs(months) > MAX_MONTHS) fail(syntax.span, "This end of `$range` is too far.", "Use Infinity.");
  const day = key.type.kind === "date" ? key : call("toDate", [key], DATE);
  const shifted = apply("addTime", day, integer(months), text("months"));
  const length = rows.hide("days", call("daysBetween", [shifted, day], INTEGER));
  return lengthsOf(months).map((days) => ({
    end: { syntax, amount: days, factor: direction, unit: "days" },
    when: [test("equal", length, integer(days))],
  }));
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
export function rangeOf(rows: RowScope, given: Syntax): Range {
  const { context } = rows;
  const syntax = given.kind === "value" ? literalOf(constantOf(context, given, "`$range`"), given) : given;
  if (syntax.kind !== "array" || syntax.items.length !== 2) {
    return fail(syntax.span, "`$range` takes the first and the last value, counted from this row's.", EXAMPLE);
  }
  const sortKey = onlyKey(rows, given);
  const column = sortKey.expr as Column;
  const [starts, ends] = syntax.items.map((item) => variantsOf(rows, sortKey, endOf(context, item))) as [
    Variant[],
    Variant[],
  ];
  const measured = [...starts, ...ends].map(({ end }) => end).filter((end) => !isUnitless(end));
  const scale = isTemporal(column.type) ? timeScale(column, measured) : numberScale(column, measured, given);
  const frames = starts.flatMap((first) =>
    ends.map((last) => {
      const frame: RowFrame = [boundOf(context, first.end, scale), boundOf(context, last.end, scale), "values"];
      return { frame, when: and([...first.when, ...last.when]) };
    }),
  );

  // A computed key may be a constant, which is left out of an ORDER BY unless it is read from a subquery.
  const keyed = new Extender(rows.frame.relation);
  const key = keyed.add("key", scale.key, !column.stored);
  rows.frame = { ...rows.frame, relation: keyed.relation };
  // With the nulls in a partition of their own, no end reaches them, and the order needs no second key for them.
  const partition = key.nullable ? [isNull(key)] : [];
  return { partition, order: [{ ...sortKey, expr: nonNull(key) }], frames };
}
