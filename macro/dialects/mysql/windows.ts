// Rewrites the windows that MariaDB lacks, rounds, or takes quadratic time for.
import { apply, ascending, cases, COUNT, integer, isNull, real, windowOf } from "../../plan/build.js";
import { type Expr, mapColumns, mayBeConstant, type SortKey, type Window } from "../../plan/expr.js";
import { type Extender, type Relation, spineOf } from "../../plan/relation.js";
import { INTEGER } from "../../plan/types.js";
import { OF_PAIRS, type Parts, ratio, slidingSum, toReal, variance } from "./statistics.js";

const NEED_ORDER: readonly Window["fn"][] = ["rank", "denseRank", "ntile", "lag", "lead", "nthValue"];
const NO_ORDER: SortKey = ascending({ kind: "raw", texts: ["NULL"], args: [], type: INTEGER, nullable: false });

function definitionsIn(relation: Relation, found = new Map<number, Expr>()): Map<number, Expr> {
  for (const step of spineOf(relation).steps) {
    if (step.kind === "join") definitionsIn(step.right, found);
    if (step.kind !== "extend") continue;
    const expr = mapColumns(step.expr, (column) => found.get(column.id) ?? column);
    if (mayBeConstant(expr)) found.set(step.column.id, expr);
  }
  return found;
}

/** Whether it may be constant once its columns' definitions are put in their place. */
function mayTurnConstant(expr: Expr, relation: Relation): boolean {
  if (expr.kind === "column" && expr.stored) return false;
  const constants = definitionsIn(relation);
  return mayBeConstant(mapColumns(expr, (column) => constants.get(column.id) ?? column));
}

export function rewriteWindow(window: Window, before: Extender): Expr {
  const { fn, args, partition, order, frame } = window;
  const x = args[0]!;
  const add = (expr: Expr): Expr => before.add("value", expr.kind === "window" ? rewriteWindow(expr, before) : expr);
  const parts: Parts = {
    partition,
    add,
    reduce: (name, value, typed) => add(windowOf(name, [value], typed, { partition, order, frame })),
  };
  const isWhole = frame ? frame[0] === -Infinity && frame[1] === Infinity : !order.length;
  const lessOne = (count: Expr): Expr => apply("subtract", toReal(count), real(1));
  const size = (): Expr => add(windowOf("countRows", [], COUNT, { partition }));

  if (fn === "cor" || fn === "cov") return OF_PAIRS[fn](args, parts);
  // These two come with ten digits.
  if (fn === "percentRank") return ratio(lessOne(add({ ...window, ...COUNT, fn: "rank" })), lessOne(size()));
  if (fn === "cumeDist") return ratio(toReal(add({ ...window, ...COUNT, fn: "countRows" })), toReal(size()));
  if ((fn === "lag" || fn === "lead") && args[2]) {
    const shifted = (value: Expr): Expr =>
      add({ ...window, args: [value, args[1]!], type: value.type, nullable: true });
    return cases([[isNull(shifted(integer(1))), args[2]]], shifted(x));
  }
  // For these, MariaDB reads the whole frame again for each row.
  if (isWhole && (fn === "min" || fn === "max")) {
    const extreme = { ...ascending(x), descending: fn === "max" };
    return windowOf("firstValue", [x], window, { partition, order: [extreme] });
  }
  // Over its own sort key, MySQL takes the frame's first or last value for these, even if that is null.
  if ((fn === "min" || fn === "max") && x.nullable) return { ...window, args: [apply("coalesce", x)] };
  if (isWhole && fn === "variance") return variance(x, parts);
  if (isWhole && fn === "sd") return apply("sqrt", variance(x, parts));
  if (frame && frame[0] !== -Infinity && (fn === "sum" || fn === "mean") && x.type.kind === "real") {
    const sum = slidingSum(x, (value) =>
      before.add("value", { ...window, fn: "sum", args: [value], type: value.type, nullable: true }),
    );
    return fn === "sum" ? sum : ratio(sum, toReal(parts.reduce("count", x, COUNT)));
  }
  // A constant key is not printed, and MariaDB refuses these with no ORDER BY.
  const mayLackOrder =
    !frame?.[2] &&
    NEED_ORDER.includes(fn) &&
    order.every(({ expr, guard }) => guard.length || mayTurnConstant(expr, before.relation));
  return mayLackOrder ? { ...window, order: [...order, NO_ORDER] } : window;
}
