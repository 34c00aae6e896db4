import { and, test, totalTest } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { provenNonNull, provenUnlessTrue } from "../compare.js";
import { resolveCondition } from "../expression.js";
import { type Frame, narrowed } from "../frame.js";
import type { RowScope } from "../scope.js";
import type { Verb } from "../step.js";
import { rowScopeOf, WINDOW_OPTIONS } from "./window-options.js";

/** The frame after a step that dropped rows. Within a `when` the step may not happen, so nothing is learned. */
export function picked(frame: Frame, optional: boolean, nonNull: readonly number[] = []): Frame {
  if (optional) return frame;
  return { ...narrowed(frame, new Set(nonNull)), target: frame.target && { ...frame.target, filtered: true } };
}

export function keeping(rows: RowScope, condition: Expr, nonNull = provenNonNull(condition, true)): Frame {
  rows.keep(condition);
  return picked(rows.frame, rows.context.guard.length > 0, nonNull);
}

const filtering = (name: string, summary: string, apply: (rows: RowScope, condition: Expr) => Frame): Verb => ({
  usage: `${name}(condition, ...others)`,
  summary,
  options: WINDOW_OPTIONS,
  keepsColumns: true,
  optional: true,
  picksRows: true,
  apply(step) {
    const rows = rowScopeOf(step);
    return apply(rows, and(step.context.all(step.args, (arg) => resolveCondition(rows, arg, name))));
  },
});

export const filterVerbs: readonly Verb[] = [
  filtering("filter", "Keeps the rows where all conditions are true.", keeping),
  filtering(
    "filterOut",
    "Drops the rows where all conditions are true, and so keeps those where one is null.",
    (rows, condition) =>
      keeping(
        rows,
        condition.nullable ? totalTest("isNotTrue", condition) : test("not", condition),
        provenUnlessTrue(condition),
      ),
  ),
];
