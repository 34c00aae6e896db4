// Turns a subquery that matches on equal keys into a join with groups. That reads the inner rows once, index or not:
//
//     SELECT (SELECT LIST(x) FROM b WHERE b.a_id = a.id) FROM a
//     SELECT COALESCE(g.xs, []) FROM a LEFT JOIN (SELECT a_id, LIST(x) AS xs FROM b GROUP BY a_id) AS g ON g.a_id = a.id
//
// The rows stay the same, as each outer row meets at most one group.
import { and, coalesce, columnFor, COUNT, integer, isNotNull, test, TRUE } from "../build.js";
import { conjunctsOf, type Expr, type Guard, mapChildren, mapSubqueries, type Subquery } from "../expr.js";
import { emptyList } from "../nested.js";
import {
  type Definition,
  exprsOf,
  Extender,
  type Filter,
  filter,
  mapExprs,
  type Relation,
  rewrite,
  spineOf,
  type Step,
} from "../relation.js";
import { withArguments } from "./build.js";
import { canBeReadTwice, joinByValues } from "./by-values.js";
import { keyMatchOf, readsOuter } from "./push-keys.js";

interface Strategy {
  readonly joins: (subquery: Subquery) => boolean;
  /** Whether one that matches by more than equal keys is joined too. */
  readonly byValues?: boolean;
  /** Sees the rows of each subquery that is joined. */
  readonly visit?: (relation: Relation) => Relation;
}

function countOfRows(): Definition {
  const expr: Expr = { kind: "aggregate", fn: "countRows", args: [], order: [], ...COUNT };
  return { column: columnFor("matches", expr), expr };
}

/** A subquery that reads nothing from outside has one row for all. */
function joinedOnce({ query: { relation, value }, nullable }: Subquery, outer: Extender): Expr {
  const count = countOfRows();
  const right: Relation = value ? relation : { kind: "group", input: relation, keys: [], aggregates: [count] };
  outer.relation = { kind: "join", how: nullable ? "left" : "cross", input: outer.relation, right, condition: TRUE };
  return value ? { ...value, nullable } : test("greater", count.column, integer(0));
}

/** A join is there even if its `when` does not hold. The values under that are then null, and a limit takes no null. */
function withGuardedLimits(subquery: Subquery, guard: Guard): Subquery {
  const guarded = (step: Step): Step => (step.kind === "limit" ? { ...step, guard: [...guard, ...step.guard] } : step);
  return { ...subquery, query: { ...subquery.query, relation: rewrite(subquery.query.relation, guarded) } };
}

function joinByKeys(
  subquery: Subquery,
  match: Filter,
  aggregates: readonly Definition[],
  outer: Extender,
  { visit = (rows) => rows }: Strategy,
): void {
  const parts = conjunctsOf(match.condition);
  const [ties, own] = [parts.filter(readsOuter), parts.filter((part) => !readsOuter(part))];
  const rows = new Extender(visit(own.length ? filter(match.input, and(own)) : match.input));
  const keys = ties.map((tie) => rows.add("key", keyMatchOf(tie)!.inner));
  const tests = ties.map((tie, i) => mapChildren(tie, (side) => (readsOuter(side) ? side : keys[i]!)));
  const right: Relation = { kind: "group", input: rows.relation, keys, aggregates };
  const condition = withArguments(subquery, and(tests));
  outer.relation = { kind: "join", how: "left", input: outer.relation, right, condition };
}

function joined(subquery: Subquery, outer: Extender, strategy: Strategy): Expr {
  const { relation, value } = subquery.query;
  const gathers = relation.kind === "group" && value?.type.kind === "list";
  const match = gathers ? relation.input : relation;
  if (match.kind !== "filter" || spineOf(match.input).steps.flatMap(exprsOf).some(readsOuter)) return subquery;

  const aggregates = gathers ? relation.aggregates : [countOfRows()];
  const hasOnlyKeys = conjunctsOf(match.condition).filter(readsOuter).every(keyMatchOf);
  if (hasOnlyKeys) joinByKeys(subquery, match, aggregates, outer, strategy);
  else if (strategy.byValues && canBeReadTwice(outer.relation)) joinByValues(subquery, match, aggregates, outer);
  else return subquery;
  const found = { ...aggregates[0]!.column, nullable: true };
  return found.type.kind === "list" ? coalesce(found, emptyList(found.type)) : isNotNull(found);
}

export function subqueriesAsJoins(step: Step, strategy: Strategy): Step {
  // A join's condition reads both sides, so there is no place before it for another join.
  if ("right" in step) return step;
  const outer = new Extender(step.input);
  const replace = (given: Subquery): Expr => {
    if (!strategy.joins(given)) return given;
    const subquery = step.kind === "filter" && step.guard.length ? withGuardedLimits(given, step.guard) : given;
    return subquery.args.length ? joined(subquery, outer, strategy) : joinedOnce(subquery, outer);
  };
  const rewritten = mapExprs(step, (expr) => mapSubqueries(expr, replace));
  return { ...rewritten, input: outer.relation };
}

/** Whether a look-up can stop at the first row that it finds. */
const isPlainExists = ({ query }: Subquery): boolean =>
  !query.value && spineOf(query.relation).steps.every(({ kind }) => kind === "filter" || kind === "extend");

/** Joins the subqueries of a relation that keeps every row of its table. With no index, look-ups would be quadratic. */
export function joinsForAllRows(relation: Relation): Relation {
  const { base, steps } = spineOf(relation);
  const isWhole = base.kind === "scan" && base.source.kind !== "inline" && base.source.kind !== "constants";
  const keepsRows = (step: Step): boolean =>
    step.kind === "group" || (step.kind === "extend" && step.expr.kind !== "choice");
  if (!isWhole || !steps.every(keepsRows)) return relation;
  const strategy: Strategy = { joins: (each) => each.args.length > 0 && !isPlainExists(each), visit: joinsForAllRows };
  return steps.reduce<Relation>((input, step) => subqueriesAsJoins({ ...step, input }, strategy), base);
}
