import { ascending } from "./build.js";
import { type Expr, sameKey } from "./expr.js";
import { type QueryPlan, spineOf } from "./relation.js";

/**
 * Breaks ties in the result's order by a column of `rowNumber()` that was counted in that order.
 * An engine that sorts anew for each step could otherwise show row 2 before row 1.
 */
export function withNumberedTies(plan: QueryPlan): QueryPlan {
  const { order } = plan;
  const numbers = new Set<number>();
  const isNumbering = (expr: Expr): boolean =>
    expr.kind === "column"
      ? numbers.has(expr.id)
      : expr.kind === "window" &&
        expr.fn === "rowNumber" &&
        expr.order.length === order.length &&
        expr.order.every((key, i) => sameKey(key, order[i]!));
  for (const step of spineOf(plan.relation).steps) {
    if (step.kind === "extend" && isNumbering(step.expr)) numbers.add(step.column.id);
  }
  const column = order.length ? plan.columns.find(({ id }) => numbers.has(id)) : undefined;
  return column ? { ...plan, order: [...order, ascending(column)] } : plan;
}
