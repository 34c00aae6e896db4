// MySQL's own rewrites of a plan, around those that engines share.
import { ascending, integer } from "../../../plan/build.js";
import type { Capabilities } from "../../../plan/capabilities.js";
import { type Expr, mapChildren, type SortKey, type Window } from "../../../plan/expr.js";
import { Extender, type QueryPlan, type Relation, rewrite, spineOf, type Step } from "../../../plan/relation.js";
import { bySelfJoin, needsSelfJoin } from "./frames.js";
import { withCorrelations } from "./statistics.js";
import { rewriteWindow } from "./windows.js";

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

/** MariaDB's sort shuffles ties, so rows that were numbered in the result's order would come with their numbers mixed. */
function tieBreaks({ relation, columns, order }: QueryPlan): SortKey[] {
  const numbers = new Set<number>();
  for (const step of order.length ? spineOf(relation).steps : []) {
    if (step.kind === "limit") numbers.clear();
    if (step.kind !== "extend") continue;
    const { expr } = step;
    if (expr.kind === "window" ? expr.fn === "rowNumber" : expr.kind === "column" && numbers.has(expr.id))
      numbers.add(step.column.id);
  }
  return columns.filter(({ id }) => numbers.has(id)).map(ascending);
}

export const emulate: Capabilities["emulate"] = (plan, shared) => {
  const joined = rewrite(numberDraws(plan.relation), (step) =>
    mapWindows(step, (window, before) => (needsSelfJoin(window) ? bySelfJoin(window, before) : window)),
  );
  const relation = rewrite(shared(joined), (step) =>
    step.kind === "group" ? withCorrelations(step) : mapWindows(step, rewriteWindow),
  );
  return { ...plan, relation, order: [...plan.order, ...tieBreaks(plan)] };
};
