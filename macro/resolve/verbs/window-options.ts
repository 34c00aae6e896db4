// `$by`, `$order`, `$frame` and `$range`, which several verbs share.
import { fail, type Span } from "../../diagnostics/diagnostic.js";
import type { Bound, Column, RowFrame } from "../../plan/expr.js";
import type { Syntax } from "../../read/syntax.js";
import type { Context } from "../context.js";
import { constantOf, literalOf, tryConstant } from "../expand.js";
import { expectAmount, requireComparable } from "../expect.js";
import { resolveTerm } from "../expression.js";
import { groupColumns } from "../frame.js";
import { RowScope } from "../scope.js";
import { selectColumns } from "../selectors.js";
import { type Sorter, sortKeys } from "../sort-keys.js";
import type { Step } from "../step.js";
import { rangeOf } from "./range-option.js";

export const WINDOW_OPTIONS = ["$by", "$order", "$frame", "$range"];

export function requireKeys(columns: readonly Column[], who: string, span: Span): void {
  for (const { type, name } of columns) requireComparable({ span, type }, who, name);
}

/** The groups that the step works by: those of `$by`, or else the chain's. */
export function partitionOf(step: Step): Column[] {
  const by = step.options.get("$by");
  if (!by) return groupColumns(step.frame);
  if (step.frame.groups.length) {
    fail(
      by.span,
      `\`$by\` cannot be used while the chain is grouped by ${step.frame.groups.join(", ")}.`,
      "Put ungroup() before this step.",
    );
  }
  const columns = selectColumns(step, [by]);
  requireKeys(columns, "$by", by.span);
  return columns;
}

function boundOf(context: Context, syntax: Syntax): Bound {
  const value = tryConstant(context, syntax);
  if (Number.isSafeInteger(value) || value === Infinity || value === -Infinity) return (value as number) + 0;
  const before = syntax.kind === "unary" && syntax.operator === "-";
  const count = before ? syntax.operand : syntax;
  if (count.kind !== "value" || value !== undefined) {
    fail(syntax.span, "An end of `$frame` is a whole number of rows, or Infinity.");
  }
  return { size: expectAmount(context, count, "count", "$frame"), sign: before ? -1 : 1 };
}

function rowFrameOf(context: Context, given: Syntax): RowFrame {
  const syntax = given.kind === "value" ? literalOf(constantOf(context, given, "`$frame`"), given) : given;
  const example = "Write [-11, 0] for this row and the 11 before it, or [-Infinity, 0] for all so far.";
  if (syntax.kind !== "array" || syntax.items.length !== 2) {
    return fail(syntax.span, "`$frame` takes the first and the last row.", example);
  }
  const frame = syntax.items.map((item) => boundOf(context, item)) as [Bound, Bound];
  requireForwards(frame, syntax.span, example);
  return frame;
}

function requireForwards([start, end]: RowFrame, span: Span, example: string): void {
  const rough = (bound: Bound, other: Bound): number =>
    typeof bound === "number"
      ? bound
      : typeof other === "number" && Math.sign(other) === bound.sign
        ? other
        : bound.sign;
  if (start === Infinity || end === -Infinity || rough(start, end) > rough(end, start)) {
    fail(span, "This frame ends before it starts.", example);
  }
}

export const sorterIn = (rows: RowScope, who: string): Sorter => ({
  who,
  scope: rows,
  rows,
  term: (syntax, scope = rows) => resolveTerm(scope, syntax),
});

export function rowScopeOf(step: Step, takesOrder = true): RowScope {
  const { context, frame, options } = step;
  const rows = new RowScope(context, frame, { partition: partitionOf(step), takesOrder });
  const [order, rowFrame] = [options.get("$order"), options.get("$frame")];
  rows.options = {
    ...rows.options,
    order: order && sortKeys(sorterIn(rows, "$order"), [order]),
    rowFrame: rowFrame && rowFrameOf(context, rowFrame),
  };
  const range = options.get("$range");
  if (!range) return rows;
  if (rowFrame) fail(range.span, "Give `$frame` or `$range`, and not both.");
  rows.options = { ...rows.options, ...rangeOf(rows, range) };
  requireForwards(
    rows.options.rowFrame!,
    range.span,
    "In `$range`, negative means earlier in the order, also a descending one.",
  );
  return rows;
}
