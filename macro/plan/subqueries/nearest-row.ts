// Where a declared key rules out ties, a rolling join fetches the nearest row in one step, and not two:
//
//     a JOIN b ON b.k = a.k AND b.at = (SELECT MAX(at) FROM b WHERE k = a.k AND a.at >= at)
//     a JOIN LATERAL (SELECT * FROM b WHERE k = a.k AND a.at >= at ORDER BY at DESC LIMIT 1) AS b ON TRUE
//
// An engine with ASOF JOIN gets that alone. The rows stay the same, as only one row of b has those keys and that value.
import { and, integer, isNotNull, TRUE } from "../build.js";
import type { Capabilities } from "../capabilities.js";
import { columnsIn, conjunctsOf, type Subquery } from "../expr.js";
import { isMovable } from "../optimize/conditions.js";
import {
  exprsOf,
  extend,
  filter,
  type Group,
  type Join,
  type Relation,
  spineOf,
  stack,
  type Step,
} from "../relation.js";
import { isUnique } from "../unique.js";
import { hasIndex, joinTo, nearestFirst, type Search, searchOf } from "./nearest-search.js";

function hasNoTies({ rows, keys, value }: Search): boolean {
  const columns = keys.map(({ inner }) => inner).filter((key) => key.kind === "column");
  return isUnique(rows, [...columns, value], { skipNulls: true });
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

/** In these two, `join` is from the rows before the search, and on what the search has not tested. */
function byLateralJoin(join: Join, search: Search, { query, args }: Subquery): Relation | undefined {
  const matches = (query.relation as Group).input;
  const first: Relation = { kind: "limit", input: matches, order: nearestFirst(search), count: integer(1), guard: [] };
  const right = hasIndex(search) ? readingFrom(first, join.right) : undefined;
  return right && { ...join, right, lateral: { outer: query.outer, args } };
}

function byAsOfJoin({ how, input, right: table, condition }: Join, search: Search): Relation | undefined {
  const right = readingFrom(search.rows, table);
  // An ASOF JOIN takes no other condition. Only that of an inner join can be a filter after it.
  if (!right || search.further.length || (how === "left" && condition !== TRUE)) return undefined;
  const joined: Join = { ...joinTo(search, input), right, asOf: true };
  if (how === "left") return joined;
  const found = isNotNull({ ...search.value, nullable: true });
  return filter(joined, condition === TRUE ? found : and([found, condition]));
}

export function joinedToNearestRow(step: Step, engine: Capabilities): Relation {
  if (step.kind !== "join" || step.input.kind !== "extend" || step.input.expr.kind !== "subquery") return step;
  const { input, column: nearest, expr: subquery } = step.input;
  const search = searchOf(subquery);
  const parts = conjunctsOf(step.condition);
  const last = parts.findIndex((part) => columnsIn([part]).some(({ id }) => id === nearest.id));
  if (!search || last < 0 || !hasNoTies(search)) return step;

  // The parts up to the test for the nearest value repeat the search. Left in, they cost half as much time again.
  const join = { ...step, input, condition: and(parts.slice(last + 1)) };
  if (engine.nearest === "lateralJoin") return byLateralJoin(join, search, subquery) ?? step;
  if (engine.nearest === "asOfJoin") return byAsOfJoin(join, search) ?? step;
  return step;
}
