// As in ggplot2, a statistic sees its values as the scale has them: logarithms, roots, or days or seconds since 1970.
import { and, apply, call, isNotNull, literal, onlyIf, or, real, test, totalTest } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { type ColumnType, DATE, INTEGER, isNumeric, isTextual, REAL, TEXT, TIMESTAMP } from "../../plan/types.js";
import { widen } from "../../resolve/term.js";
import type { Scale } from "../model.js";

/** The value as a real, before the scale's transformation. */
function asNumber(x: Expr, { kind }: Scale): Expr {
  if (isNumeric(x.type)) return widen(x, REAL);
  if (kind === "date") return widen(call("daysBetween", [x, literal("1970-01-01", DATE)], INTEGER), REAL);
  const days = call("daysBetween", [widen(x, TIMESTAMP), literal("1970-01-01T00:00:00.000Z", TIMESTAMP)], REAL);
  return apply("divide", apply("round", apply("multiply", days, real(86_400_000))), real(1000));
}

function withinDomain(x: Expr, { transform }: Scale): Expr[] {
  return transform ? [test(transform === "log10" ? "greater" : "greaterOrEqual", widen(x, REAL), real(0))] : [];
}

export function onScale(x: Expr, scale: Scale): Expr {
  const number = asNumber(x, scale);
  // An engine may compute this before it filters, so the domain is guarded here too.
  return scale.transform ? apply(scale.transform, onlyIf(and(withinDomain(x, scale)), number)) : number;
}

function withinLimits(x: Expr, scale: Scale): Expr[] {
  const given = (scale.limits?.exprs ?? []).filter((each) => each.kind !== "literal" || each.value !== null);
  if (!given.length) return [];
  if (scale.kind === "discrete") {
    const type: ColumnType = isTextual(x.type) ? TEXT : x.type;
    const [first] = given;
    if (first!.kind === "parameter" && first!.list) return [test("inList", widen(x, type), first!)];
    const isListed = test("isIn", ...[x, ...given].map((each) => widen(each, type)));
    return [given.length < scale.limits!.exprs.length ? or([isListed, totalTest("isNull", x)]) : isListed];
  }
  const [value, ...ends] = [x, ...given].map((each) => asNumber(each, scale)) as [Expr, Expr, Expr?];
  const [atLeast, atMost] = (["greaterOrEqual", "lessOrEqual"] as const).map(
    (fn) => (end: Expr) => test(fn, value, end),
  );
  const [a, b] = ends;
  if (!b) return [(given[0] === scale.limits!.exprs[0] ? atLeast! : atMost!)(a)];
  // Ends in falling order reverse the axis.
  if (a.kind === "literal" && b.kind === "literal" && a.value! <= b.value!) return [atLeast!(a), atMost!(b)];
  return [or([and([atLeast!(a), atMost!(b)]), and([atLeast!(b), atMost!(a)])])];
}

/** What must hold of a value for it to have a place on the scale. */
export function fitsScale(x: Expr, scale: Scale | undefined, isAxis: boolean): Expr[] {
  // On an axis of categories, null is one of them.
  if (isAxis && scale?.kind === "discrete") return withinLimits(x, scale);
  const isFinite =
    x.type.kind === "real" && x.kind !== "literal"
      ? [test("lessOrEqual", apply("abs", x), real(Number.MAX_VALUE))]
      : [];
  const present = isFinite.length ? isFinite : x.nullable ? [isNotNull(x)] : [];
  return scale ? [...present, ...withinDomain(x, scale), ...(isAxis ? withinLimits(x, scale) : [])] : present;
}
