// Turns a subquery that matches by any condition into joins. It is worked out once for each set of the outer values:
//
//     SELECT (SELECT LIST(y) FROM b WHERE b.x < a.x) FROM a
//     SELECT g.ys FROM a LEFT JOIN (
//       SELECT v.x, LIST(y) AS ys FROM (SELECT DISTINCT x FROM a) AS v JOIN b ON b.x < v.x GROUP BY v.x
//     ) AS g ON g.x IS NOT DISTINCT FROM a.x
//
// The rows stay the same, as each outer row meets at most one group.
import { and, freshCopy, isSame } from "../build.js";
import type { Column, Subquery } from "../expr.js";
import { columnsOf, type Definition, extend, type Extender, type Filter, type Relation, spineOf } from "../relation.js";
import { withArguments } from "./build.js";

/** The round of a recursion can be read only once. */
export function canBeReadTwice(relation: Relation): boolean {
  const { base } = spineOf(relation);
  return base.kind !== "scan" || base.source.kind !== "round";
}

/** Joins the `aggregates` of the rows that `match` keeps to the outer rows. */
export function joinByValues(
  subquery: Subquery,
  match: Filter,
  aggregates: readonly Definition[],
  outer: Extender,
): void {
  const values = subquery.args.map((arg) => outer.add("value", arg));
  const shared = { relation: outer.relation, columns: columnsOf(outer.relation) };
  const [own, others] = [shared.columns.map(freshCopy), shared.columns.map(freshCopy)];
  const keys = values.map(({ id }): Column => others[shared.columns.findIndex((column) => column.id === id)]!);

  const distinct: Relation = { kind: "group", input: { kind: "reuse", shared, columns: others }, keys, aggregates: [] };
  const condition = withArguments({ ...subquery, args: keys }, match.condition);
  const pairs: Relation = { kind: "join", how: "inner", input: distinct, right: match.input, condition };
  outer.relation = {
    kind: "join",
    how: "left",
    input: shared.columns.reduce<Relation>((input, column, i) => extend(input, column, own[i]!), {
      kind: "reuse",
      shared,
      columns: own,
    }),
    right: { kind: "group", input: pairs, keys, aggregates },
    condition: and(values.map((value, i) => isSame(value, keys[i]!, "matches"))),
  };
}
