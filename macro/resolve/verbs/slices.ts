// Each slice keeps some rows of each group, and orders its result by the groups first.
import { fail } from "../../diagnostics/diagnostic.js";
import { and, apply, ascending, COUNT, FALSE, integer, isNotNull, test } from "../../plan/build.js";
import type { Column, Expr, SortKey } from "../../plan/expr.js";
import { INTEGER, REAL } from "../../plan/types.js";
import { isCallOf, type Syntax } from "../../read/syntax.js";
import { constantInteger, spliced } from "../expand.js";
import { expectAmount } from "../expect.js";
import { type Frame, narrowed } from "../frame.js";
import { anyKeyIsNull } from "../functions/windows.js";
import { parameterOf } from "../literals.js";
import type { RowScope } from "../scope.js";
import { followedBy, sortKeys } from "../sort-keys.js";
import type { Step, Verb } from "../step.js";
import { widen } from "../term.js";
import { limited } from "./order.js";
import { drawingKey, drawnWithReplacement, keepWeighted } from "./samples.js";
import { rowScopeOf, sorterIn } from "./window-options.js";

const SIZE_OPTIONS = ["$by", "$prop"];

const finished = (rows: RowScope, order: readonly SortKey[]): Frame => ({
  ...rows.frame,
  order: followedBy(rows.partition.map(ascending), order),
});

const rowNumber = (rows: RowScope, order: readonly SortKey[]): Column => rows.window("rowNumber", [], COUNT, { order });

/** How many rows of a group to keep: n, or a share of its size, rounded down. */
function sizeOf(step: Step, rows: RowScope, n?: Syntax): Expr {
  const { context, name } = step;
  const share = step.options.get("$prop");
  if (share && n) fail(share.span, `Give \`${name}\` a count or a \`$prop\`, and not both.`);
  if (!share) return n ? expectAmount(context, n, "count", name) : integer(1);
  const size = widen(rows.window("countRows", [], COUNT), REAL);
  return apply("floor", apply("multiply", size, expectAmount(context, share, "share", "$prop")));
}

const isAtMost = (position: Expr, size: Expr): Expr => test("lessOrEqual", widen(position, size.type), size);

/** Keeps the first rows of each group by `order`. With no groups and a fixed count, that is a LIMIT. */
function keepFirst(rows: RowScope, order: readonly SortKey[], size: Expr): void {
  if (rows.partition.length || size.type.kind !== "integer") rows.keep(isAtMost(rowNumber(rows, order), size));
  else rows.frame = { ...limited({ ...rows.frame, order }, size), order: rows.frame.order };
}

function positionsTest({ context, name }: Step, given: Syntax, position: Column): Expr {
  if (isCallOf(given, "range")) {
    const [first, last] = given.args.map((end) => expectAmount(context, end, "position", "range"));
    return and([test("greaterOrEqual", position, first!), test("lessOrEqual", position, last!)]);
  }
  if (given.kind === "value") return test("inList", position, parameterOf(context, given, INTEGER, { list: true }));
  const items = given.kind === "array" ? spliced(context, given.items, "literals") : [given];
  if (!items.length) return FALSE;
  if (items.every((item) => item.kind === "unary")) {
    const dropped = items.map((item) => -constantInteger(context, item, "A position"));
    return test("not", test("isIn", position, ...dropped.map(integer)));
  }
  const repeated = items.find(
    (item, i) =>
      item.kind === "literal" &&
      items.slice(0, i).some((other) => other.kind === "literal" && other.value === item.value),
  );
  if (repeated) fail(repeated.span, "A slice cannot repeat a row.");
  return test("isIn", position, ...items.map((item) => expectAmount(context, item, "position", name)));
}

function slice(step: Step): Frame {
  const [given, extra] = step.args as [Syntax, Syntax?];
  if (extra) {
    const hint = "Write slice(range(10, 20)) for the rows from 10 to 20, or slice([10, 20]) for those two.";
    fail(step.span, "`slice` takes one argument: dplyr and arrays disagree on what two numbers mean.", hint);
  }
  const rows = rowScopeOf(step, false);
  const order = rows.orderFor(step);
  if (isCallOf(given, "range")) {
    if (given.args.length !== 2) fail(given.span, "`range` takes the first and the last position.");
    const [first, last] = given.args.map((end) => expectAmount(step.context, end, "position", "range"));
    if (first!.kind === "literal" && last!.kind === "literal") {
      const [from, to] = [Number(first!.value), Number(last!.value)];
      if (from > to) fail(given.span, "This range ends before it starts.");
      if (!rows.partition.length) {
        return limited(rows.frame, integer(to - from + 1), from > 1 ? integer(from - 1) : undefined);
      }
    }
  }
  rows.keep(positionsTest(step, given, rowNumber(rows, order)));
  return finished(rows, order);
}

const byValue = (name: string, descending: boolean): Verb => ({
  usage: `${name}(x, n?)`,
  summary: `The n rows of each group with the ${descending ? "highest" : "lowest"} x, and those that tie with them. Null is left out.`,
  options: [...SIZE_OPTIONS, "$withTies"],
  keepsColumns: true,
  apply(step) {
    const rows = rowScopeOf(step, false);
    const keys = sortKeys(sorterIn(rows, name), [step.args[0]!], descending);
    // As in dplyr, a share is of all the group's rows, so the size comes before the nulls go.
    const size = sizeOf(step, rows, step.args[1]);
    const [key] = keys;
    const missing = anyKeyIsNull(keys);
    const isPlain = keys.length === 1 && !key!.guard.length;
    if (missing) rows.keep(isPlain ? isNotNull(key!.expr) : test("not", missing));
    const present = keys.map((each) => ({ ...each, expr: { ...each.expr, nullable: false } }));
    const order = followedBy(present, step.frame.order);
    if (step.flag("$withTies", true)) rows.keep(isAtMost(rows.window("rank", [], COUNT, { order: present }), size));
    else keepFirst(rows, order, size);
    return narrowed(finished(rows, order), new Set(isPlain ? [(key!.expr as Column).id] : []));
  },
});

const bySize = (name: string, summary: string, keep: (rows: RowScope, size: Expr, step: Step) => void): Verb => ({
  usage: `${name}(n?)`,
  summary,
  options: SIZE_OPTIONS,
  keepsColumns: true,
  apply(step) {
    const rows = rowScopeOf(step, false);
    keep(rows, sizeOf(step, rows, step.args[0]), step);
    return finished(rows, step.frame.order);
  },
});

export const sliceVerbs: readonly Verb[] = [
  {
    usage: "slice(positions, ...)",
    summary: "The rows of each group at these positions, from 1: a number, a list or a range.",
    options: ["$by"],
    keepsColumns: true,
    apply: slice,
  },
  bySize("sliceHead", "The first n rows of each group.", (rows, size, step) =>
    keepFirst(rows, rows.orderFor(step), size),
  ),
  bySize("sliceTail", "The last n rows of each group.", (rows, size, step) => {
    const after = apply("subtract", rows.window("countRows", [], COUNT), rowNumber(rows, rows.orderFor(step)));
    rows.keep(test("less", widen(after, size.type), size));
  }),
  {
    usage: "sliceSample(n?)",
    summary: "n rows of each group, drawn at random. By default no row is drawn twice.",
    options: [...SIZE_OPTIONS, "$wt", "$replace"],
    keepsColumns: true,
    apply(step) {
      const rows = rowScopeOf(step, false);
      const size = sizeOf(step, rows, step.args[0]);
      const weight = keepWeighted(step, rows);
      if (step.flag("$replace")) return drawnWithReplacement(step, rows, size, weight);
      keepFirst(rows, [ascending(drawingKey(rows, weight))], size);
      return finished(rows, step.frame.order);
    },
  },
  byValue("sliceMin", false),
  byValue("sliceMax", true),
];
