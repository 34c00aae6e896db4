// Makes subqueries, and filters that hold them.
import { and, columnFor, test } from "../build.js";
import {
  type Column,
  conjunctsOf,
  type Expr,
  type Guard,
  hasSubquery,
  type InnerQuery,
  mapColumns,
  type Subquery,
} from "../expr.js";
import { filter, type Relation } from "../relation.js";
import { BOOLEAN } from "../types.js";

/** The column that stands for `value` within a subquery. */
export const standInFor = (value: Expr): Column => ({ ...columnFor("outer", value), isOuter: true });

export function subquery(query: InnerQuery, args: readonly Expr[], nullable = false): Subquery {
  return { kind: "subquery", query, args, type: query.value?.type ?? BOOLEAN, nullable };
}

/** A condition from within a subquery, in terms of its arguments. */
export function withArguments({ query, args }: Subquery, condition: Expr): Expr {
  return mapColumns(condition, (column) => args[query.outer.findIndex(({ id }) => id === column.id)] ?? column);
}

const isCall = (expr: Expr, fn: string): expr is Expr & { kind: "call" } => expr.kind === "call" && expr.fn === fn;

const isNeverTrue = (expr: Expr): boolean =>
  conjunctsOf(expr).some((part) => part.kind === "literal" && part.value === null);

/** Conditions that are all true just when `condition` is. */
function requirementsOf(condition: Expr): Expr[] {
  return conjunctsOf(condition).flatMap((part) => {
    if (!hasSubquery(part)) return [part];
    if (isCall(part, "not") && isCall(part.args[0]!, "or")) {
      return part.args[0].args.flatMap((arm) => requirementsOf(test("not", arm)));
    }
    const arms = isCall(part, "or") ? part.args.filter((arm) => !isNeverTrue(arm)) : [];
    return arms.length === 1 ? requirementsOf(arms[0]!) : [part];
  });
}

/** A filter. An `exists` that it requires becomes a semi or an anti join, for which each dialect has its best form. */
export function filterWithSubqueries(input: Relation, condition: Expr, guard: Guard): Relation {
  if (!hasSubquery(condition)) return filter(input, condition, guard);
  const others: Expr[] = [];
  let relation = input;
  for (const part of requirementsOf(condition)) {
    const negated = isCall(part, "not");
    const tested = negated ? part.args[0]! : part;
    if (tested.kind !== "subquery" || tested.query.value || !tested.args.length) others.push(part);
    else if (tested.query.relation.kind === "filter") {
      const { input: right, condition: matches } = tested.query.relation;
      relation = { kind: "match", negated, input: relation, right, condition: withArguments(tested, matches), guard };
    } else others.push(part);
  }
  return others.length ? filter(relation, and(others), guard) : relation;
}
