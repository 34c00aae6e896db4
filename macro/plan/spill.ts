// SQL has no local variables, so `least(x, y)` may have to spell `x` twice. Nested, such copies would grow without
// bound. This pass gives each long part that would be copied a column of its own.
import type { Measure } from "./capabilities.js";
import { childrenOf, type Expr, mapChildren, partsOf } from "./expr.js";
import { Extender, mapExprs, type Relation, rewrite } from "./relation.js";

/** Characters of SQL up to which a copy is better than a subquery. */
const MAX_COPIED = 160;

function spilled(root: Expr, before: Extender, measure: Measure): Expr {
  const parents = new Map<Expr, number>();
  for (const part of partsOf([root])) {
    for (const child of childrenOf(part)) parents.set(child, (parents.get(child) ?? 0) + 1);
  }
  const isLong = (expr: Expr): boolean => "args" in expr && measure(expr) > MAX_COPIED;
  const pinned = (expr: Expr): Expr => (isLong(expr) ? before.add("value", expr, true) : expr);
  const done = new Map<Expr, Expr>();
  const visit = (expr: Expr): Expr => {
    let result = done.get(expr);
    if (result) return result;
    result = mapChildren(expr, visit);
    const long = childrenOf(result).filter(isLong);
    if (long.length && result.kind !== "choice") {
      // What the parent gains by a child, against a short stand-in, shows whether it spells the child twice.
      const standIn = new Extender(before.relation);
      const without = mapChildren(result, (child) => (isLong(child) ? standIn.add("value", child) : child));
      const once = long.reduce((sum, child) => sum + measure(child), 0);
      if (measure(result) - measure(without) > once + MAX_COPIED / 2) result = mapChildren(result, pinned);
    }
    // Raw SQL may give another value each time that it is spelled.
    if (parents.get(expr)! > 1) result = result.kind === "raw" ? before.add("value", result, true) : pinned(result);
    done.set(expr, result);
    return result;
  };
  return visit(root);
}

export function spill(root: Relation, measure: Measure): Relation {
  return rewrite(root, (step) => {
    // A join's condition reads both sides, so there is no place before it for a column.
    if ("right" in step) return step;
    const before = new Extender(step.input);
    const short = mapExprs(step, (expr) => ("args" in expr ? spilled(expr, before, measure) : expr));
    return { ...short, input: before.relation };
  });
}
