// MySQL's own rewrites of a plan, around those that engines share.
import { integer } from "../../plan/build.js";
import { type Relation, rewrite } from "../../plan/relation.js";
import { withOwnLower } from "../optimize.js";
import { mapWindows } from "../rewrites.js";
import { bySelfJoin, needsSelfJoin } from "./frames.js";
import { rewriteFramed } from "./lone-rows.js";
import { withoutNestedAggregates } from "./nested-aggregates.js";
import { byGroups } from "./set-operations.js";
import { withCorrelations } from "./statistics.js";
import { groupWithOneZero, unionWithOneZero } from "./zeros.js";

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
