// The help that ClickHouse 26.7 needs with the conditions of its joins.
import { and, coalesce, FALSE, integer, test } from "../../plan/build.js";
import { columnsIn, conjunctsOf, type Expr, mapColumns, mayBeConstant } from "../../plan/expr.js";
import { Extender, type Join, type Relation, spineOf } from "../../plan/relation.js";
import type { Addition, Select } from "../../plan/select.js";

/** The ids of a relation's columns, without those that may be spelled as a constant. */
function varyingIds(relation: Relation, ids = new Set<number>()): Set<number> {
  const { base, steps } = spineOf(relation);
  for (const { id } of base.kind === "scan" ? base.fields.map(({ column }) => column) : base.columns) ids.add(id);
  for (const step of steps) {
    if (step.kind === "join") varyingIds(step.right, ids);
    if (step.kind === "group") for (const { column } of step.aggregates) ids.add(column.id);
    if (step.kind === "unnest") ids.add(step.item.id).add(step.position.id);
    if (step.kind === "extend" && varies(step.expr, ids)) ids.add(step.column.id);
  }
  return ids;
}

const varies = (expr: Expr, ids: ReadonlySet<number>): boolean =>
  !mayBeConstant(mapColumns(expr, (column) => (ids.has(column.id) ? column : integer(0))));

/**
 * `join`, with no part of its condition that could be a constant null, which can count as true. With a full join in
 * `c`, this gives rows:
 *
 *     SELECT * FROM a JOIN c ON a.id >= c.id AND CASE WHEN position('a', 'b') > 0 THEN TRUE END
 */
export function withoutNullCondition(join: Join): Join {
  const ids = varyingIds(join.right, varyingIds(join.input));
  const isKey = (part: Expr): boolean => part.kind === "call" && part.fn === "equal" && varies(part, ids);
  const parts = conjunctsOf(join.condition).map((part) =>
    part.nullable && !isKey(part) ? coalesce(part, FALSE) : part,
  );
  return { ...join, condition: and(parts) };
}

/** Only a join's own condition is guarded against a constant null, so no filter may move into ON. */
export const movesFilterIntoOn = (select: Select, { side }: Addition): boolean =>
  side?.of === "left" && side.is === "right" && select.where.length > 0;

/** An outer join needs an equality between its sides. One such as `ON a.x < b.x` gets a key that all rows share. */
export function withJoinKey(join: Join): Join {
  const [left, right] = [varyingIds(join.input), varyingIds(join.right)];
  const reads = (expr: Expr, ids: Set<number>): boolean =>
    varies(expr, ids) && columnsIn([expr]).every(({ id }) => ids.has(id));
  const hasKey = conjunctsOf(join.condition).some((part) => {
    if (part.kind !== "call" || (part.fn !== "equal" && part.fn !== "matches")) return false;
    const [a, b] = part.args as [Expr, Expr];
    return (reads(a, left) && reads(b, right)) || (reads(a, right) && reads(b, left));
  });
  if (hasKey) return join;
  const sides = [new Extender(join.input), new Extender(join.right)] as const;
  const keys = sides.map((side) => side.add("key", integer(1), true));
  const condition = and([test("equal", ...keys), join.condition]);
  return { ...join, input: sides[0].relation, right: sides[1].relation, condition };
}
