// MySQL's own rewrites of a plan, around those that engines share.
import { integer } from "../../plan/build.js";
import { type Expr, mapChildren, type Window } from "../../plan/expr.js";
import { Extender, type Relation, rewrite, type Step } from "../../plan/relation.js";
import { withOwnLower } from "../optimize.js";
import { bySelfJoin, needsSelfJoin } from "./frames.js";
import { rewriteFramed } from "./lone-rows.js";
import { withoutNestedAggregates } from "./nested-aggregates.js";
import { byGroups } from "./set-operations.js";
import { withCorrelations } from "./statistics.js";
import { groupWithOneZero, unionWithOneZero } from "./zeros.js";

function mapWindows(step: Step, change: (window: Window, before: Extender) => Expr): Relation {
  if (step.kind !== "extend") return step;
  const before = new Extender(step.input);
  const visit = (expr: Expr): Expr =>
    expr.kind === "window" ? change(expr, before) : expr.kind === "choice" ? mapChildren(expr, visit) : expr;
  const expr = visit(step.expr);
  return { ...step, input: before.relation, expr };
}

/** Gives each draw of random numbers a number of its own, for its seed. */
function numberDraws(root: Relation): Relation {
  let draws = 0;
  return rewrite(root, (step) =>
    step.kind === "extend" && step.expr.kind === "call" && step.expr.fn === "random"
      ? { ...step, expr: { ...step.expr, args: [integer(++draws)] } }
      : step,
  );
}

export function rewritePlan(root: Relation, emulate: (root: Relation) => Relation): Relation {
  const joined = rewrite(numberDraws(rewrite(withOwnLower(root), withoutNestedAggregates)), (step) =>
    mapWindows(step, (window, before) => (needsSelfJoin(window) ? bySelfJoin(window, before) : window)),
  );
  const emulated = rewrite(
    emulate(joined),
    (step) => (step.kind === "group" ? withCorrelations(step) : mapWindows(step, rewriteFramed)),
    byGroups,
  );
  return rewrite(emulated, (step) => (step.kind === "group" ? groupWithOneZero(step) : step), unionWithOneZero);
}
