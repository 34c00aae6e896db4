// WITH ROLLUP reads the finest groups once, where MariaDB would work them out again for each arm of a union.
//
//     SELECT a, total FROM (SELECT 1) AS one LEFT JOIN (SELECT a, SUM(x) AS total FROM finest GROUP BY a WITH ROLLUP) ON TRUE
//
// It gives nothing for no rows, and the join then makes the grand total, all of nulls.
import { isNull, TRUE } from "../../plan/build.js";
import type { Column } from "../../plan/expr.js";
import type { Hooks } from "../../plan/hooks.js";
import { columnsOf, type Definition, extend, type Relation } from "../../plan/relation.js";
import type { Dialect } from "../../sql/dialect.js";
import { joined, pieces } from "../../sql/text.js";
import { ones } from "../rewrites.js";

/** What is null over no rows, and is all that totals of the finest groups need. */
const ROLLED_UP = ["keyOrNull", "sum", "min", "max"];

const keyIn = ({ expr }: Definition, fn: "isTotal" | "keyOrNull"): Column | undefined =>
  expr.kind === "aggregate" && expr.fn === fn ? (expr.args[0] as Column) : undefined;

const testedKey = (aggregate: Definition): Column | undefined => keyIn(aggregate, "isTotal");

function fits(aggregate: Definition): boolean {
  const key = testedKey(aggregate);
  // MariaDB has no GROUPING, so only a key that is never null shows where it is summed over.
  if (key) return !key.nullable;
  return aggregate.expr.kind === "aggregate" && ROLLED_UP.includes(aggregate.expr.fn);
}

/**
 * MySQL 8.4 reads only the first row of a ROLLUP whose input it knows to be one row. This loses the total:
 *
 *     SELECT * FROM (SELECT k FROM (SELECT MAX(k) AS k FROM a) AS b GROUP BY k WITH ROLLUP) AS c
 *
 * It cannot know that of a join with `SELECT DISTINCT` of two ones, which leaves the rows as they are.
 */
function ofUnknownSize(input: Relation): Relation {
  const two = ones(2);
  const right: Relation = { kind: "group", input: two, keys: columnsOf(two), aggregates: [] };
  return { kind: "join", how: "cross", input, right, condition: TRUE };
}

export const totals: Hooks["totals"] = (group) => {
  // Neither engine has CUBE. zeros.ts groups by a copy of a real, and the real itself would not be made null.
  if (group.totals === "cube" && group.keys.length > 1) return undefined;
  if (group.keys.some(({ type }) => type.kind === "real") || !group.aggregates.every(fits)) return undefined;

  const aggregates = group.aggregates.filter((each) => !testedKey(each));
  // MariaDB 10.11 makes a key null only in the first column that selects it, so there must be no second.
  const keyOrNull = (key: Column): Column => aggregates.find((each) => keyIn(each, "keyOrNull")?.id === key.id)!.column;
  const tests = group.aggregates
    .filter(testedKey)
    .map((each): Definition => ({ column: each.column, expr: isNull(keyOrNull(testedKey(each)!)) }));
  const right: Relation = { ...group, input: ofUnknownSize(group.input), totals: "rollup", aggregates };
  const rows: Relation = { kind: "join", how: "left", input: ones(1), right, condition: TRUE };
  return tests.reduce<Relation>((input, { column, expr }) => extend(input, column, expr), rows);
};

export const totalsKeys: Dialect["totalsKeys"] = (_, keys) => pieces([joined(keys), " WITH ROLLUP"]);
