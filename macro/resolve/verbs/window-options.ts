// `$by`, `$order`, `$frame` and `$range`, which several verbs share.
import { fail, failSilently, type Span } from "../../diagnostics/diagnostic.js";
import type { Bound, Column, RowFrame } from "../../plan/expr.js";
import type { Syntax } from "../../read/syntax.js";
import type { Context } from "../context.js";
import { constantOf, literalOf, spliced, tryConstant } from "../expand.js";
import { expectAmount, requireComparable } from "../expect.js";
import { expandIn, resolveTerm } from "../expression.js";
import { findColumn, type Frame, groupColumns } from "../frame.js";
import { RowScope } from "../scope.js";
import { type Sorter, sortKeys } from "../sort-keys.js";
import type { Step } from "../step.js";
import { assignKeys } from "./keys.js";
import { rangeOf } from "./range-option.js";

export const WINDOW_OPTIONS = ["$by", "$order", "$frame", "$range"];

export function requireKeys(columns: readonly Column[], who: string, span: Span): void {
  for (const { type, name } of columns) requireComparable({ span, type }, who, name);
}

interface Partitioned {
  readonly frame: Frame;
  readonly partition: readonly Column[];
}

/** The groups that the step works by: those of `$by`, whose computed keys join the frame, or else the chain's. */
export function partitionOf(step: Step): Partitioned {
  const by = step.options.get("$by");
  if (!by) return { frame: step.frame, partition: groupColumns(step.frame) };
  if (step.frame.groups.length) {
    fail(
      by.span,
      `\`$by\` cannot be used while the chain is grouped by ${step.frame.groups.join(", ")}.`,
      "Put ungroup() before this step.",
    );
  }
  if (step.frame.uncertain) failSilently();
  const rows = new RowScope(step.context, step.frame);
  const given = expandIn(rows, by);
  const items = given.kind === "array" ? spliced(step.context, given.items) : [given];
  const partition = assignKeys(rows, items, "$by").map((name) => findColumn(rows.columns, name)!);
  requireKeys(partition, "$by", by.span);
  return { frame: rows.frame, partition };
}

/** Takes the computed keys out of the columns again, and names them so that none is mistaken for a column. */
function withHiddenKeys({ columns }: Step, { frame, partition }: Partitioned): Partitioned {
  const hidden = (key: Column): Column => {
    let { name } = key;
    while (findColumn(frame.columns, name)) name += "_key";
    return { ...key, name };
  };
  return {
    frame: { ...frame, columns },
    partition: partition.map((key) => (columns.includes(key) ? key : hidden(key))),
  };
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

export function rowScopeOf(
  step: Step,
  takesOrder = true,
  { frame, partition } = withHiddenKeys(step, partitionOf(step)),
): RowScope {
  const { context, options } = step;
  const rows = new RowScope(context, frame, { partition, takesOrder });
  const [order, rowFrame] = [options.get("$order"), options.get("$frame")];
  rows.options = {
    ...rows.options,
    order: order && sortKeys(sorterIn(rows, "$order"), [order]),
    rowFrame: rowFrame && rowFrameOf(context, rowFrame),
  };
  const range = options.get("$range");
  if (!range) return rows;
  if (rowFrame) fail(range.span, "Give `$frame` or `$range`, and not both.");
  const measured = rangeOf(rows, range);
  const hint = "In `$range`, negative means earlier in the order, also a descending one.";
  for (const { frame: ends } of measured.frames) requireForwards(ends, range.span, hint);
  rows.options = { ...rows.options, rowFrame: measured.frames[0]!.frame, range: measured };
  return rows;
}
