// Rewrites of a plan that several dialects share.
import { columnFor, COUNT, integer, windowOf } from "../plan/build.js";
import { type Expr, mapChildren, type Window } from "../plan/expr.js";
import { Extender, type Group, type Relation, type Scan, type Step } from "../plan/relation.js";

/** The step with what `change` makes of its window, which may add columns before it. */
export function mapWindows(step: Step, change: (window: Window, before: Extender) => Expr): Relation {
  if (step.kind !== "extend") return step;
  const before = new Extender(step.input);
  const visit = (expr: Expr): Expr => {
    if (expr.kind === "window") return change(expr, before);
    return expr.kind === "choice" ? mapChildren(expr, visit) : expr;
  };
  const expr = visit(step.expr);
  return { ...step, input: before.relation, expr };
}

/** For an engine whose aggregates take no ORDER BY: `join` and `list` get each row's position as a last argument. */
export function withPositions(group: Group): Group {
  const before = new Extender(group.input);
  const aggregates = group.aggregates.map(({ column, expr }) => {
    if (expr.kind !== "aggregate" || !expr.order.length) return { column, expr };
    const position = before.add(
      "position",
      windowOf("rowNumber", [], COUNT, { partition: group.keys, order: expr.order }),
    );
    return { column, expr: { ...expr, args: [...expr.args, position], order: [] } };
  });
  return { ...group, input: before.relation, aggregates };
}

/** `withPositions` numbers rows within the finest groups, which is no order for a total. */
export const mayNeedPositions = ({ aggregates }: Group): boolean =>
  aggregates.some(({ expr }) => expr.kind !== "aggregate" || expr.order.length > 0);

/** So many rows, each with the number 1. */
export function ones(count: number): Scan {
  const values = Array.from({ length: count }, () => integer(1));
  const fields = [{ name: "one", column: columnFor("one", integer(1)) }];
  return { kind: "scan", source: { kind: "constants", values }, fields };
}
