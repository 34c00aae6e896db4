// Where a declared key rules out ties, a rolling join fetches the nearest row in one step into the index, and not two:
//
//     a JOIN b ON b.k = a.k AND b.at = (SELECT MAX(at) FROM b WHERE k = a.k AND a.at >= at)
//     a JOIN LATERAL (SELECT * FROM b WHERE k = a.k AND a.at >= at ORDER BY at DESC LIMIT 1) AS b ON TRUE
//
// The rows stay the same, as only one row of b has those keys and that value.
import { and, integer } from "../build.js";
import { type Column, columnsIn, conjunctsOf } from "../expr.js";
import { isMovable } from "../optimize/conditions.js";
import { exprsOf, extend, type Group, type Relation, spineOf, stack, type Step } from "../relation.js";
import { isUnique } from "../unique.js";
import { hasIndex, nearestFirst, type Search, searchOf } from "./nearest-search.js";

function hasNoTies({ rows, keys, value }: Search): boolean {
  // `hasIndex` has found each key to be a column.
  const columns = [...keys.map(({ inner }) => inner as Column), value];
  return isUnique(rows, columns, { skipNulls: true });
}

/** `right` with the row that was found in the place of its table, if the two are readings of one table. */
function readingFrom(found: Relation, right: Relation): Relation | undefined {
  const searched = spineOf(found).base;
  const { base, steps } = spineOf(right);
  if (searched.kind !== "scan" || base.kind !== "scan" || base.source !== searched.source) return undefined;
  if (!steps.every((step) => step.kind === "extend" && exprsOf(step).every(isMovable))) return undefined;
  const row = base.fields.reduce((input, { column }, i) => extend(input, column, searched.fields[i]!.column), found);
  return stack(row, steps);
}

export function joinedToNearestRow(join: Step): Relation {
  if (join.kind !== "join" || join.input.kind !== "extend" || join.input.expr.kind !== "subquery") return join;
  const { input, column: nearest, expr: subquery } = join.input;
  const search = searchOf(subquery);
  const parts = conjunctsOf(join.condition);
  const last = parts.findIndex((part) => columnsIn([part]).some(({ id }) => id === nearest.id));
  if (!search || last < 0 || !hasIndex(search) || !hasNoTies(search)) return join;

  const matches = (subquery.query.relation as Group).input;
  const first: Relation = { kind: "limit", input: matches, order: nearestFirst(search), count: integer(1), guard: [] };
  const right = readingFrom(first, join.right);
  if (!right) return join;
  // The parts up to the test for the nearest value repeat the search. Left in, they cost half as much time again.
  const condition = and(parts.slice(last + 1));
  return { ...join, input, right, condition, lateral: { outer: subquery.query.outer, args: subquery.args } };
}
