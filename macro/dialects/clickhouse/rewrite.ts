// ClickHouse's own rewrites of a plan, after those that engines share.
import { COUNT, windowOf } from "../../plan/build.js";
import type { Hooks } from "../../plan/hooks.js";
import { Extender, type Group, rewrite as rewriteSteps } from "../../plan/relation.js";
import { withJoinKey, withoutNullCondition } from "./join-conditions.js";

/** An aggregate takes no ORDER BY, so `join` and `list` get each row's position as a last argument. */
function withPositions(group: Group): Group {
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

export const rewrite: Hooks["rewrite"] = (root, emulate) =>
  rewriteSteps(emulate(root), (step) => {
    if (step.kind === "group") return withPositions(step);
    if (step.kind !== "join" || step.how === "cross") return step;
    const join = withoutNullCondition(step);
    return join.how === "inner" ? join : withJoinKey(join);
  });
