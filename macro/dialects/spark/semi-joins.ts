// A semi join as LEFT SEMI JOIN or LEFT ANTI JOIN. Spark 4.1 makes the same of EXISTS, but fails on the way with
// "None.get" where the subquery turns out to have no rows, and loses a field of an object that the match reads.
import { rawsIn } from "../../plan/raw-text.js";
import type { Addition, Select } from "../../plan/select.js";
import type { Dialect } from "../../sql/dialect.js";
import { pieces } from "../../sql/text.js";

/** The other side has to stand in the join as one item. */
export const isJoinedSubquery = ({ joins, where }: Select, { side }: Addition): boolean =>
  side?.of === "subquery" && (joins.length > 0 || where.some((each) => "exists" in each));

export const semiJoinClause: Dialect["semiJoinClause"] = (outer, { exists, negated }, line) => {
  // Raw SQL may hold a subquery, which ON does not always take.
  if (rawsIn(exists.exprs).length) return undefined;
  const inner = outer.nested(exists);
  const item = `${line}LEFT ${negated ? "ANTI" : "SEMI"} JOIN ${inner.item(exists.from)}`;
  return pieces([item, inner.note(exists.from), inner.clause("ON", exists.where, `${line}  `)]);
};
