// Where a database's users can write a function that gives several rows, no name tells it from one that gives a value.
// So raw SQL that calls an unfamiliar function stays in the query even if nothing reads it:
//
//   chain(t, mutate({ k: sql.integer`my_parts(${id})` }), tally())
//   WITH step1 AS (SELECT my_parts("id") AS "k" FROM "t") SELECT COUNT(*) FROM step1
//
// If the function gives one value, the engine drops the column by itself.
import { type Expr, mapChildren } from "./expr.js";
import { callsUnfamiliar, rawsIn } from "./raw-text.js";
import { exprsOf, mapExprs, type Relation, rewrite } from "./relation.js";

export function suspectOwnFunctions(root: Relation): Relation {
  const done = new Map<Expr, Expr>();
  const mark = (expr: Expr): Expr => {
    if (!done.has(expr)) {
      const inner = mapChildren(expr, mark);
      done.set(expr, inner.kind === "raw" && callsUnfamiliar(inner) ? { ...inner, mayGiveRows: true } : inner);
    }
    return done.get(expr)!;
  };
  return rewrite(root, (step) => (rawsIn(exprsOf(step)).some(callsUnfamiliar) ? mapExprs(step, mark) : step));
}
