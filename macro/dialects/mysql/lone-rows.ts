// When MySQL 8.4 knows that a select has one row, as after a lookup by key, it puts that row in every frame. This is 1:
//
//     SELECT COUNT(*) OVER (ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) FROM a WHERE id = 7
import { and, cases, COUNT, FALSE, integer, isNull, or, test, windowOf } from "../../plan/build.js";
import type { Bound, Expr, Window } from "../../plan/expr.js";
import type { Extender } from "../../plan/relation.js";
import { rewriteWindow } from "./windows.js";

/** What must hold for a frame to reach the current row, if this end of it can lie on the `far` side of that row. */
function reaches(bound: Bound, far: 1 | -1): Expr[] {
  if (typeof bound === "number") return bound * far > 0 ? [FALSE] : [];
  return bound.sign === far ? [test("equal", bound.size, integer(0))] : [];
}

/** Rewrites a window, and gives a group's only row the value of an empty frame if its frame leaves that row out. */
export function rewriteFramed(window: Window, before: Extender): Expr {
  const { fn, frame, partition } = window;
  const rewritten = rewriteWindow(window, before);
  const conditions = frame ? [...reaches(frame[0], 1), ...reaches(frame[1], -1)] : [];
  if (!conditions.length) return rewritten;
  const value = before.add("value", rewritten);
  const hasOthers = test("greater", before.add("size", windowOf("countRows", [], COUNT, { partition })), integer(1));
  // A null key is in its own frame, wherever that lies.
  const excuses = frame![2] ? [hasOthers, isNull(window.order[0]!.expr)] : [hasOthers];
  const isSound = or(conditions.includes(FALSE) ? excuses : [...excuses, and(conditions)]);
  return cases([[isSound, value]], fn === "count" || fn === "countRows" ? integer(0) : undefined);
}
