// The rewrites that SQLite gets, and its spellings for them.
import { type Expr, partsOf } from "../../plan/expr.js";
import type { Hooks } from "../../plan/hooks.js";
import { useDateRanges } from "../../plan/optimize/date-ranges.js";
import { addImpliedByOr } from "../../plan/optimize/implied-by-or.js";
import { type RowComparison, seekByKeys } from "../../plan/optimize/keyset.js";
import { asSubqueries, lookUpSummaries } from "../../plan/optimize/look-up-summary.js";
import { narrowBeforeJoins } from "../../plan/optimize/narrow-before-join.js";
import { byJoin, bySemiJoin, type Restriction, restrictSummaries } from "../../plan/optimize/restrict-summary.js";
import { type Addition, type Select, selectsOf } from "../../plan/select.js";
import { BOOLEAN } from "../../plan/types.js";
import { infix, LEVEL } from "../../sql/text.js";
import { narrowed, unread } from "../as-read.js";
import { own, rowsCompared, withOwnLower } from "../optimize.js";
import { CALENDAR } from "./calendar.js";
import { boundsOf, comparable } from "./compare.js";
import { keepUnionsOfOuterJoins } from "./unions.js";

/** Text compares by the collation of the left operand, and IN has the summary's key there. */
const restriction: Restriction = (input, few, keys) => {
  const needsJoin = keys.some(({ own: key, isGivenFirst }) => isGivenFirst && key.type.kind === "text");
  return (needsJoin ? byJoin : bySemiJoin)(input, few, keys);
};

const rowComparison: RowComparison = (order, keys): Expr | undefined => {
  // A UUID equals its own in capitals, and does not sort with it.
  if (keys.slice(0, -1).some(({ subject }) => subject.type.kind === "uuid")) return undefined;
  const row = rowsCompared(order, keys, (a, b) => comparable(unread(a), b));
  const { subject, value } = keys[0]!;
  if (subject.type.kind !== "timestamp") return row;
  const side = order.startsWith("less") ? "<" : ">";
  return own(BOOLEAN, [subject, value, row], (time, edge, test) => narrowed(side, boundsOf(unread(time), edge), test));
};

const lookUp = asSubqueries((key, rows) => own(BOOLEAN, [key, rows], (x, list) => infix("IN", LEVEL.compare, x, list)));

/** In the select of the groups, a window would have its own copy of the sum, and JavaScript would spell each total twice. */
function readsDecimalSum(select: Select, { clause, computes = [] }: Addition): boolean {
  if (clause !== "window" || !select.groupBy) return false;
  const parts = [...partsOf(computes.map((expr) => select.inline(expr)))];
  return parts.some((part) => part.kind === "aggregate" && part.fn === "sum" && part.type.kind === "decimal");
}

export const hooks: Hooks = {
  optimize: (root) => restrictSummaries(lookUpSummaries(narrowBeforeJoins(root), lookUp), { restriction }),
  rewrite: (root, emulate) => emulate(withOwnLower(root)),
  cutBefore: (select, addition) => (readsDecimalSum(select, addition) ? "plain" : undefined),
  finish(tree) {
    keepUnionsOfOuterJoins(tree);
    for (const select of selectsOf(tree)) {
      addImpliedByOr(select);
      useDateRanges(select, CALENDAR);
      seekByKeys(select, rowComparison);
    }
  },
};
